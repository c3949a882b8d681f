"""The mark by which a browser finds its drafts again, and shows that it has signed in."""

import re
from collections.abc import Mapping
from uuid import uuid4

_NAME = "mbptm_browser"
LANGUAGE_COOKIE = "mbptm_language"
_SECONDS = 365 * 86400

SIGNED_IN = set[str]()


def mark_in(cookies: Mapping[str, str]) -> str:
    """A new one, if the browser has none."""
    sent = str(cookies.get(_NAME))
    return sent if re.fullmatch("[0-9a-f]{32}", sent) else uuid4().hex


def cookie(value: str, name: str = _NAME) -> str:
    return f"{name}={value}; max-age={_SECONDS}; path=/; samesite=lax"
