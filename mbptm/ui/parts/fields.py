"""The fields for numbers and choices, and for a draft's limits and units."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from mbptm.base.problems import InputError, Notice
from mbptm.base.settings import RATE_PERIODS, UNITS
from mbptm.files.notation.local import number_meant, number_shown
from mbptm.files.notation.typed import Range, number_text, typed_number
from mbptm.files.notation.vocabulary import plain
from mbptm.ui.frame.work import Work
from mbptm.words.catalogue import _
from mbptm.words.labels import HELP, heading, label, limit_unit


def text_field(
    work: Work[Any], name: str, title: str, start: str, keep: Callable[[str], None], **rest: Any
) -> None:
    """Shows a field for a number that the draft holds as text, right or wrong.

    The planner sees the local notation. `start`, and what `keep` gets, are in the stored one.
    """
    shown = number_shown(start)
    key = work.watch(name, shown, lambda text: keep(number_meant(text)))
    st.text_input(title, shown, key=key, autocomplete="off", on_change=work.catch_up, **rest)


def number_field(title: str, start: float | None, allowed: Range, **rest: Any) -> float | None:
    """Shows a field that reads the planner's notation, which Streamlit's own does not.

    Returns its number. If there is none, it returns None and says why under the field.
    """
    with st.container(gap="xsmall"):
        text = st.text_input(title, number_shown(number_text(start)), autocomplete="off", **rest)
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
    """Shows a list to choose from for one of the draft's fields.

    Args:
        work: The work whose draft it edits.
        name: The name of the draft's field.
        title: The label above the list.
        options: The label of each value, which is translated here.
        keep: What to do with a new value, if not simply to put it in the draft.
        default: The value to show while the draft has none.
        **rest: Further arguments for `st.selectbox`.
    """

    def put_in_draft(value: str) -> None:
        work.edit(**{name: value})

    current = getattr(work.draft, name) or default
    values = list(options)
    st.selectbox(
        title,
        values,
        index=values.index(current),
        format_func=lambda value: _(options[value]),
        key=work.watch(name, current, keep or put_in_draft),
        on_change=work.catch_up,
        **rest,
    )


def select(
    title: str, options: Mapping[Any, str], current: Any, key: str, keep: Callable[[Any], None]
) -> None:
    """Shows a list to choose from, and hands each choice to `keep`.

    `options` holds the label of each value. If `current` is none of them, nothing is chosen yet.
    """
    # One choice can change the value of another such field, so the key follows the value.
    key = f"{key}-{current}"
    values = list(options)
    st.selectbox(
        title,
        values,
        index=values.index(current) if current in options else None,
        format_func=lambda value: options[value],
        key=key,
        placeholder=_("Choose one"),
        on_change=lambda: keep(st.session_state[key]),
    )


def kept_choice(title: str, name: str, options: list[str], start: int) -> str:
    """Shows a list to choose from, whose choice outlives a reload in the page's address."""
    return st.selectbox(title, options, start, key=name, bind="query-params")


def has_words(search: str, text: str) -> bool:
    """Says whether the text has every word of a search field, whatever the case and accents."""
    plain_text = plain(text)
    return all(word in plain_text for word in plain(search).split())


def limit_fields(work: Work[Any]) -> None:
    """Shows a field for each limit that holds for the whole batch or plant."""

    def keep(name: str, text: str) -> None:
        work.edit(limits={**work.draft.limits, name: text})

    for name in work.draft.kind.limits:
        text_field(
            work,
            name,
            title=heading(name, limit_unit(name, work.base.unit)),
            start=work.base.limits.get(name, ""),
            keep=partial(keep, name),
            help=_(HELP[name]),
            placeholder="0" if name == "tolerance" else _("No limit"),
        )


def unit_fields(work: Work[Any], **rest: Any) -> None:
    """Shows the choice of the amounts' unit, and of the period that rates are for."""

    def keep(name: str, value: str) -> None:
        note = work.draft.note
        if name == "rate_per":
            # The note no longer needs to say which period was assumed.
            assumed = str(Notice("rate_period", {"period": work.draft.rate_per}))
            note = re.sub(rf"\s{re.escape(assumed)}", "", note)
        work.edit(**{name: value}, note=note)
        work.rebase()  # The headings change.

    hint = _("Says what the numbers mean. It does not convert them.")
    fields = {"unit": (_("Unit"), UNITS), "rate_per": (_("Rates per"), RATE_PERIODS)}
    for name, (title, values) in fields.items():
        options = {value: label(value) for value in values}
        choice_field(work, name, title, options, partial(keep, name), help=hint, **rest)
