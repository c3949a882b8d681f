"""What the server knows of one browser tab."""

from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4
from weakref import WeakValueDictionary

import streamlit as st

from mbptm.base.cookie import browser_mark
from mbptm.ui.internals import connection_id


@dataclass
class Tab:
    """A browser tab, from the loading of its page until a few minutes after it is left."""

    browser: str
    """The mark that all tabs of its browser share."""
    mark: str = field(default_factory=lambda: uuid4().hex)
    """The mark of this tab alone, by which the page that follows a refresh finds it."""
    language: str = ""
    """The language that it speaks. It is empty until the first sentence is said."""
    chosen_language: str | None = None
    """The language that the planner has chosen in this tab, if any."""
    works: dict[str, Any] = field(default_factory=dict)
    """What `work` keeps of the batch and the plant that it has open, by their kinds."""
    has_box_open: bool = False
    """Whether a dialog or the box for uploads is open, which a rerun of the page would disturb."""
    buttons: dict[str, Any] = field(default_factory=dict)
    """What `shown` knows of each button that acts, by its name."""
    answers: dict[str, tuple[object, object]] = field(default_factory=dict)
    """The question and the answer that `shown` remembers under each name."""


TABS: WeakValueDictionary[str, Tab] = WeakValueDictionary()
"""The tabs by Streamlit's id for their connection."""


def this_tab() -> Tab:
    """Returns the tab that the page is being drawn for.

    Streamlit may break a run off wherever it reads `st.session_state`. Every sentence needs the
    tab's language, so the tab is looked up elsewhere, or an edit could be broken off halfway.
    """
    connection = connection_id()
    if connection and (known := TABS.get(connection)):
        return known
    if "tab" not in st.session_state:
        st.session_state["tab"] = Tab(browser_mark(st.context.cookies))  # This keeps it alive.
    tab: Tab = st.session_state["tab"]
    if connection:
        TABS[connection] = tab
    return tab
