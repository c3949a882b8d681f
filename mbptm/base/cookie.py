"""The mark by which a browser finds its drafts again, and shows that it has signed in."""

import re
from collections.abc import Mapping
from uuid import uuid4

_MARK_COOKIE = "mbptm_browser"
LANGUAGE_COOKIE = "mbptm_language"
"""The name of the cookie that holds the language chosen in a browser."""
_SECONDS_A_YEAR = 365 * 24 * 60 * 60

SIGNED_IN = set[str]()
"""The marks of the browsers that have given the planner's password since the dashboard started."""


def browser_mark(cookies: Mapping[str, str]) -> str:
    """Returns the browser's mark from its cookies, or a new one if it has no valid mark."""
    sent = str(cookies.get(_MARK_COOKIE))
    return sent if re.fullmatch("[0-9a-f]{32}", sent) else uuid4().hex


def cookie(value: str, name: str = _MARK_COOKIE) -> str:
    """Returns the text that sets a cookie for a year. By default it is the browser's mark."""
    return f"{name}={value}; max-age={_SECONDS_A_YEAR}; path=/; samesite=lax"
