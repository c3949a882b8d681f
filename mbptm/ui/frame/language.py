"""Each tab speaks the language that was chosen in its browser, or else the browser's own."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mbptm.base.cookie import LANGUAGE_COOKIE, cookie
from mbptm.base.language import (
    DEFAULT_VARIABLE,
    SPANISH_STYLES,
    also_ask,
    current_language,
    is_english,
    locale_of,
)
from mbptm.ui.frame.tab import this_tab
from mbptm.words.catalogue import _, languages, spoken

_OWN_WORDS = Path(__file__).with_name("own_words.css").read_text(encoding="utf-8")


def browser_language() -> str:
    return str(st.context.locale or "en")


def _chosen() -> str | None:
    said = (this_tab().chosen_language, st.context.cookies.get(LANGUAGE_COOKIE))
    return next((each for each in said if each in [*languages(), *SPANISH_STYLES]), None)


def _of_this_tab() -> str | None:
    if not get_script_run_ctx(suppress_warning=True):
        return None
    tab = this_tab()
    if not tab.language:
        tab.language = spoken(_chosen() or os.environ.get(DEFAULT_VARIABLE), browser_language())
    return tab.language


also_ask(_of_this_tab)


def choose_language(language: str) -> None:
    """Makes this tab speak a language, which its browser then remembers."""
    this_tab().chosen_language = language
    this_tab().language = ""


def language_button(before: Callable[[], None], after: Callable[[], None]) -> None:
    """Shows the menu of languages. In Spanish it offers both ways to write numbers."""

    def switch() -> None:
        before()
        choose_language(st.session_state["language-menu"])
        after()

    def own_name(language: str) -> str:
        name = str(locale_of(language).get_language_name()).capitalize()
        return f"{name} ({SPANISH_STYLES[language]})" if language in SPANISH_STYLES else name

    now = current_language().partition("-")[0]
    offered = languages()
    if now == "es":
        offered = sorted({*offered, *SPANISH_STYLES} - {"es"})
    st.menu_button(
        now.upper(),
        offered,
        format_func=own_name,
        key="language-menu",
        icon=":material/language:",
        type="tertiary",
        on_click=switch,
    )


def page_script() -> str:
    """It remembers the choice, and puts our words in place of Streamlit's own."""
    words = {"--choose": _("Choose a file"), "--drop": _("Or drop it here. At most 100 MB.")}
    names = "".join(
        f"{name}: {json.dumps(text, ensure_ascii=False)};" for name, text in words.items()
    )
    style = "" if is_english() else f":root {{ {names} }} {_OWN_WORDS}"
    remembered = (
        f"document.cookie = {json.dumps(cookie(chosen, LANGUAGE_COOKIE))};"
        if (chosen := _chosen())
        else ""
    )
    skip = json.dumps(_("Skip to main content"))
    return f"""{remembered}
        document.documentElement.lang = {json.dumps(current_language())};
        document.querySelector("[data-testid=stSkipToContent]")?.replaceChildren({skip});
        window.ownWords ??= document.head.appendChild(document.createElement("style"));
        window.ownWords.textContent = {json.dumps(style)};"""


def dialog(title: str, **options: Any) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Like `st.dialog`, which would keep the title that it got at import.

    Closing it reruns the page, or its fields would keep their values for the next one.
    """
    options = {"on_dismiss": "rerun", **options}

    def as_dialog(show: Callable[..., None]) -> Callable[..., None]:
        def open_dialog(*given: Any) -> None:
            this_tab().has_box_open = True
            st.dialog(_(title), **options)(show)(*given)

        return open_dialog

    return as_dialog
