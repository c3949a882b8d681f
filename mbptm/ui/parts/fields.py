"""The limits and settings of a draft."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from mbptm.base.problems import InputError, Notice
from mbptm.base.settings import RATE_PERIODS, UNITS
from mbptm.files.notation.local import number_meant, number_shown
from mbptm.files.notation.typed import Range, limit_text, typed_number
from mbptm.ui.frame.work import Work
from mbptm.words.catalogue import _
from mbptm.words.labels import HELP, heading, label, limit_unit


def text_field(
    work: Work[Any], name: str, title: str, start: str, keep: Callable[[str], None], **rest: Any
) -> None:
    """For a number."""
    start = number_shown(start)
    key = work.watch(name, start, lambda text: keep(number_meant(text)))
    st.text_input(title, start, key=key, autocomplete="off", on_change=work.catch_up, **rest)


def number_field(title: str, start: float | None, allowed: Range, **rest: Any) -> float | None:
    """Shows a field that reads the planner's notation, which Streamlit's own does not.

    Returns its number. If there is none, it returns None and says why under the field.
    """
    with st.container(gap="xsmall"):
        text = st.text_input(title, number_shown(limit_text(start)), autocomplete="off", **rest)
        try:
            return typed_number(text, allowed)
        except InputError as error:
            st.badge(_("Check this number"), color="red", icon=":material/error:")
            st.text(str(error))
            return None


def choice_field(
    work: Work[Any],
    name: str,
    title: str,
    options: Mapping[str, str],
    keep: Callable[[str], None] | None = None,
    default: str = "",
    **rest: Any,
) -> None:
    """For the draft's field `name`."""
    current = getattr(work.draft, name) or default
    st.selectbox(
        title,
        list(options),
        list(options).index(current),
        format_func=lambda option: _(options[option]),
        key=work.watch(name, current, keep or (lambda value: work.edit(**{name: value}))),
        on_change=work.catch_up,
        **rest,
    )


def limit_fields(work: Work[Any]) -> None:
    def keep(name: str, text: str) -> None:
        work.edit(limits={**work.draft.limits, name: text})

    for name in work.draft.kind.limits:
        title = heading(name, limit_unit(name, work.base.unit))
        hints = {
            "help": _(HELP[name]),
            "placeholder": "0" if name == "tolerance" else _("No limit"),
        }
        text_field(work, name, title, work.base.limits.get(name, ""), partial(keep, name), **hints)


def unit_fields(work: Work[Any], **rest: Any) -> None:
    def keep(name: str, value: str) -> None:
        assumed = str(Notice("rate_period", {"period": work.draft.rate_per}))
        note = work.draft.note
        if name == "rate_per":
            note = re.sub(rf"\s{re.escape(assumed)}", "", note)
        work.edit(**{name: value}, note=note)
        work.rebase()  # The headings change.

    explained = _("Says what the numbers mean. It does not convert them.")
    fields = {"unit": (_("Unit"), UNITS), "rate_per": (_("Rates per"), RATE_PERIODS)}
    for name, (title, options) in fields.items():
        named = {option: label(option) for option in options}
        choice_field(work, name, title, named, partial(keep, name), help=explained, **rest)
