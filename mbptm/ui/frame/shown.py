"""Ties buttons and answers to the question that the screen showed.

A question is any value that can be compared, and holds all that an answer was worked out from:
usually the draft, and what is typed in the fields beside it. An answer goes when its question
changes, and a button acts once, for the question that it was drawn with. `shown.js` keeps the
second click of a double click from whatever is drawn next.
"""

from collections.abc import Callable
from typing import Any, NamedTuple
from uuid import uuid4

import streamlit as st

from mbptm.ui.frame.tab import this_tab
from mbptm.words.catalogue import _


class _Button(NamedTuple):
    question: object
    key: str
    """It is new after each press and with each question, so that a late press finds no button."""


def pressed(label: str, question: object = None, *, name: str = "", **options: Any) -> bool:
    """Shows a button that changes something, and says whether to do that now.

    Args:
        label: The button's text.
        question: What the answer that it acts on depends on. Without one, it acts on whatever has
            been typed, as Undo does.
        name: What tells it from other buttons of the page with the same label.
        **options: Further arguments for `st.button`.
    """
    return _once(st.button, label, question, name or label, options)


def submitted(label: str, question: object = None) -> bool:
    """Does what `pressed` does, with the button that sends a form."""
    return _once(st.form_submit_button, label, question, label, {"type": "primary"})


def _once(
    draw: Callable[..., bool], label: str, question: object, name: str, options: dict[str, Any]
) -> bool:
    buttons = this_tab().buttons
    last: _Button | None = buttons.get(name)
    is_pressed = last is not None and bool(st.session_state.get(last.key))
    is_current = last is not None and last.question == question
    if last and is_current and not is_pressed:
        draw(label, key=last.key, **options)
        return False

    button = _Button(question, f"{name}-{uuid4().hex}")
    draw(label, key=button.key, **options)
    if is_pressed and not is_current:
        warning = _("The page changed as you pressed, so nothing was done. Look, and press again.")
        st.toast(warning, icon=":material/update:")
    # Two runs of a page can overlap, and only the one that takes the old button out may act.
    is_first = buttons.pop(name, None) is last
    buttons[name] = button
    return is_pressed and is_current and is_first


def remember(name: str, question: object, answer: object) -> None:
    """Keeps an answer that is too slow to work out again, or that cannot be."""
    this_tab().answers[name] = question, answer


def answer_to(name: str, question: object) -> Any:
    """Returns the answer that is kept under this name, or None if it is to another question."""
    asked, answer = this_tab().answers.get(name, (None, None))
    return answer if asked == question else None
