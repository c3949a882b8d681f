"""Each tab speaks the language that was chosen in its browser, or else the browser's own."""

import json
import os
from collections.abc import Callable

import streamlit as st

from mbptm.base.cookie import LANGUAGE_COOKIE, cookie
from mbptm.base.language import (
    DEFAULT_VARIABLE,
    SPANISH_STYLES,
    add_language_source,
    current_language,
    is_english,
    locale_of,
)
from mbptm.ui.frame.tab import this_tab
from mbptm.ui.internals import OWN_WORDS, is_drawing
from mbptm.words.catalogue import _, languages, spoken


def browser_language() -> str:
    """Returns the language that the browser is set to, such as "pt-BR"."""
    return str(st.context.locale or "en")


def _chosen_language() -> str | None:
    """Returns the language that was chosen in this tab, or else earlier in its browser."""
    offered = [*languages(), *SPANISH_STYLES]
    for language in (this_tab().chosen_language, st.context.cookies.get(LANGUAGE_COOKIE)):
        if language in offered:
            return language
    return None


def _language_of_this_tab() -> str | None:
    """Returns the language to speak, or None if no page is being drawn."""
    if not is_drawing():
        return None
    tab = this_tab()
    if not tab.language:
        wanted = _chosen_language() or os.environ.get(DEFAULT_VARIABLE)
        tab.language = spoken(wanted, browser_language())
    return tab.language


add_language_source(_language_of_this_tab)


def choose_language(language: str) -> None:
    """Makes this tab speak a language, which its browser then remembers."""
    tab = this_tab()
    tab.chosen_language = language
    tab.language = ""


def language_button(before: Callable[[], None], after: Callable[[], None]) -> None:
    """Shows the menu of languages. In Spanish it offers both ways to write numbers.

    `before` and `after` are called around a switch, in the old language and in the new.
    """

    def switch() -> None:
        before()
        choose_language(st.session_state["language-menu"])
        after()

    language, _dash, _country = current_language().partition("-")
    offered = languages()
    if language == "es":
        offered = sorted({*offered, *SPANISH_STYLES} - {"es"})
    st.menu_button(
        language.upper(),
        offered,
        format_func=_native_name,
        key="language-menu",
        icon=":material/language:",
        type="tertiary",
        on_click=switch,
    )


def _native_name(language: str) -> str:
    name = str(locale_of(language).get_language_name()).capitalize()
    if language in SPANISH_STYLES:
        return f"{name} ({SPANISH_STYLES[language]})"
    return name


def page_script() -> str:
    """Returns JavaScript that remembers the language, and translates Streamlit's own words."""
    remember = ""
    if chosen := _chosen_language():
        remember = f"document.cookie = {json.dumps(cookie(chosen, LANGUAGE_COOKIE))};"
    skip = json.dumps(_("Skip to main content"))
    return f"""{remember}
        document.documentElement.lang = {json.dumps(current_language())};
        window.streamlitPage.setSkipLink({skip});
        window.ownWords ??= document.head.appendChild(document.createElement("style"));
        window.ownWords.textContent = {json.dumps(_uploader_style())};"""


def _uploader_style() -> str:
    """Returns the CSS that puts our words in place of the English ones in the box for uploads."""
    if is_english():
        return ""
    words = {"--choose": _("Choose a file"), "--drop": _("Or drop it here. At most 100 MB.")}
    variables = "".join(
        f"{name}: {json.dumps(text, ensure_ascii=False)};" for name, text in words.items()
    )
    return f":root {{ {variables} }} {OWN_WORDS}"
