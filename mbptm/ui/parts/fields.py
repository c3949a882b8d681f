"""The limits and settings of a draft."""

from functools import partial
from typing import Any

import streamlit as st

from mbptm.base.problems import Notice
from mbptm.base.settings import RATE_PERIODS, UNITS
from mbptm.ui.frame.work import Work
from mbptm.words.catalogue import _
from mbptm.words.labels import HELP, heading, label


def limit_fields(work: Work[Any]) -> None:
    def keep(name: str, key: str) -> None:
        work.edit(limits={**work.draft.limits, name: st.session_state[key]})

    for name in work.draft.kind.limits:
        key = work.key(name)
        st.text_input(
            heading(name, "min" if name == "max_time" else work.base.unit),
            work.base.limits.get(name, ""),
            key=key,
            help=_(HELP[name]),
            placeholder=_("No limit"),
            autocomplete="off",
            on_change=partial(keep, name, key),
        )


def unit_fields(work: Work[Any]) -> None:
    def keep(name: str, key: str) -> None:
        assumed = str(Notice("rate_period", {"period": work.draft.rate_per}))
        note = work.draft.note.replace(f" {assumed}", "") if name == "rate_per" else work.draft.note
        work.edit(**{name: st.session_state[key]}, note=note)
        # The grid's headings change, and with them it would drop its edits.
        work.rebase()

    fields = {"unit": (_("Unit"), UNITS), "rate_per": (_("Rates per"), RATE_PERIODS)}
    with st.container(horizontal=True):
        for name, (title, options) in fields.items():
            key = work.key(name)
            st.selectbox(
                title,
                options,
                options.index(getattr(work.base, name)),
                format_func=label,
                key=key,
                help=_("Says what the numbers mean. It does not convert them."),
                on_change=partial(keep, name, key),
            )


def choice_field(
    work: Work[Any], name: str, title: str, options: dict[str, str], **rest: Any
) -> None:
    """A setting of the draft that leaves the grid alone."""
    key = work.key(name)
    st.selectbox(
        title,
        list(options),
        list(options).index(getattr(work.draft, name)),
        format_func=lambda option: _(options[option]),
        key=key,
        on_change=lambda: work.edit(**{name: st.session_state[key]}),
        **rest,
    )
