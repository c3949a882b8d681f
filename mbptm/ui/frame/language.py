"""Each tab speaks its browser's language."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mbptm.base.language import also_ask
from mbptm.words.catalogue import _

also_ask(lambda: st.context.locale if get_script_run_ctx(suppress_warning=True) else None)


def dialog(title: str, **options: Any) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Like `st.dialog`, which would keep the title that it got at import."""
    return lambda show: lambda *given: st.dialog(_(title), **options)(show)(*given)
