"""The product table and the limits of the batch being planned."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from mbptm import words
from mbptm.base.problems import Notice
from mbptm.base.settings import RATE_PERIODS, UNITS
from mbptm.files.conversion import unit_name
from mbptm.files.draft import Draft
from mbptm.files.units import Unit
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.grid import grid

HELP = {
    "in_batch": "Only ticked products run.",
    "rate": "What one lane makes.",
    "lanes": "How many lanes make this product.",
    "demand": "Open orders. Empty counts as 0.",
    "outlet_limit": "The most of this product that the outlets can take. Empty is no limit.",
    "stock_limit": "The most of this product that the factory can store. Empty is no limit.",
    "outlet_total": "What the outlets can take, over all products.",
    "stock_total": "What the factory can store, over all products.",
    "max_time": "The minutes for which the extruder is available.",
}


def number_column(name: str, unit: str | None = None, **options: Any) -> Any:
    return st.column_config.TextColumn(words.heading(name, unit), alignment="right", **options)


def product_grid(work: Work[Draft]) -> None:
    base = work.base
    # Sized to a long name, its column would push the limits out of view.
    long_names = base.table["product"].str.len().max() > 28
    units = {"rate": unit_name(Unit(base.unit, base.rate_per)), "lanes": None}
    columns = {
        "in_batch": st.column_config.CheckboxColumn(
            words.heading("in_batch"), help=HELP["in_batch"], default=True
        ),
        "product": st.column_config.TextColumn(
            words.heading("product"), width=200 if long_names else None
        ),
        **{
            name: number_column(name, units.get(name, base.unit), help=HELP[name])
            for name in ("rate", "lanes", "demand", "outlet_limit", "stock_limit")
        },
    }
    grid(base.table, columns, work.key("products"), lambda table: work.edit(table=table))


def limit_fields(work: Work[Any], names: Sequence[str]) -> None:
    def keep(name: str, key: str) -> None:
        work.edit(limits={**work.draft.limits, name: st.session_state[key]})

    for name in names:
        key = work.key(name)
        st.text_input(
            words.heading(name, "min" if name == "max_time" else work.base.unit),
            work.base.limits.get(name, ""),
            key=key,
            help=HELP[name],
            placeholder="No limit",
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

    fields = {"unit": ("Unit", UNITS), "rate_per": ("Rates per", RATE_PERIODS)}
    with st.container(horizontal=True):
        for name, (label, options) in fields.items():
            key = work.key(name)
            st.selectbox(
                label,
                options,
                options.index(getattr(work.base, name)),
                key=key,
                help="Says what the numbers mean. It does not convert them.",
                on_change=partial(keep, name, key),
            )


def choice_field(
    work: Work[Any], name: str, label: str, options: dict[str, str], **rest: Any
) -> None:
    """A setting of the draft that leaves the grid alone."""
    key = work.key(name)
    st.selectbox(
        label,
        list(options),
        list(options).index(getattr(work.draft, name)),
        format_func=options.__getitem__,
        key=key,
        on_change=lambda: work.edit(**{name: st.session_state[key]}),
        **rest,
    )
