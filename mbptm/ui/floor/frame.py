"""What the Floor page has around its content: large controls, and a timer that follows the plan."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from importlib.resources import files

import jinja2
import streamlit as st

from mbptm.store.database import StoreError
from mbptm.ui.frame.autosave import floor
from mbptm.ui.frame.tab import this_tab

_SECONDS_BETWEEN_LOOKS = 10
_STYLE = (files(__package__) / "gloves.css").read_text(encoding="utf-8")
_SCRIPT = (files(__package__) / "keypad.js").read_text(encoding="utf-8")
_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)
CardItem = tuple[str, str, Sequence[str]]
"""A name, its amount, and lines of detail."""


def prepare() -> None:
    """Puts the style and the timer on the page. It must come before anything is read."""
    st.html(f"<style>{_STYLE}</style>")
    st.html(f"<script>{_SCRIPT}</script>", width=1, unsafe_allow_javascript=True)
    _follow(_state())


def card(heading: str, detail: str, items: Sequence[CardItem], *, is_large: bool = False) -> None:
    """Shows users' texts in large type."""
    template = _TEMPLATES.get_template("card.html")
    st.html(template.render(heading=heading, detail=detail, items=items, is_large=is_large))


def _state() -> object:
    """Returns something that changes whenever the page would: with the store, and each minute."""
    news = None
    with suppress(StoreError):  # The page says so itself.
        news = floor().news()
    return news, datetime.now().replace(second=0, microsecond=0)


@st.fragment(run_every=_SECONDS_BETWEEN_LOOKS)
def _follow(shown: object) -> None:
    if _state() != shown and not this_tab().has_box_open:
        st.rerun()
