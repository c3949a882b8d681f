"""All that the dashboard takes from Streamlit beyond its public interface.

A new Streamlit may rename any of it. Each use then does without, and the pages go on working.
`page.js` and `own_words.css` do the same for what is in the browser.
"""

from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import streamlit as st
from streamlit.typing import UploadedFile

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

    Container = DeltaGenerator
else:
    Container = Any

SCRIPT = (files(__package__) / "page.js").read_text(encoding="utf-8")
"""JavaScript that gives our other scripts `window.streamlitPage`."""
OWN_WORDS = (files(__package__) / "own_words.css").read_text(encoding="utf-8")
"""CSS that hides or replaces Streamlit's own English."""
_RENAMED = (ImportError, AttributeError, TypeError)


def is_drawing() -> bool:
    """Says whether this thread is drawing a page."""
    try:
        return _run_context() is not None
    except _RENAMED:
        return bool(st.context.headers)


def connection_id() -> str | None:
    """Returns an id of the tab being drawn without reading `st.session_state`, or else None."""
    with suppress(*_RENAMED):
        return str(_run_context().session_id)
    return None


def release(uploads: Iterable[UploadedFile]) -> None:
    """Frees uploaded files, which Streamlit would hold in memory until their tab is closed."""
    with suppress(*_RENAMED):
        context = _run_context()
        for upload in uploads:
            context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)


def _run_context() -> Any:
    runner = import_module("streamlit.runtime.scriptrunner")
    return runner.get_script_run_ctx(suppress_warning=True)
