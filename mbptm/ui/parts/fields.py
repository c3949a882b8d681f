"""The product table and the limits of the batch being planned."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from mbptm.base.problems import Notice
from mbptm.base.settings import RATE_PERIODS, UNITS
from mbptm.files.conversion import unit_name
from mbptm.files.draft import Draft
from mbptm.files.units import Unit
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.grid import grid
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading

HELP = {
    "in_batch": N_("Only ticked products run."),
    "rate": N_("What one lane makes."),
    "lanes": N_("How many lanes make this product."),
    "demand": N_("Open orders. Empty counts as 0."),
    "outlet_limit": N_("The most of this product that the outlets can take. Empty is no limit."),
    "stock_limit": N_("The most of this product that the factory can store. Empty is no limit."),
    "outlet_total": N_("What the outlets can take, over all products."),
    "stock_total": N_("What the factory can store, over all products."),
    "max_time": N_("The minutes for which the extruder is available."),
}


def number_column(name: str, unit: str | None = None, **options: Any) -> Any:
    return st.column_config.TextColumn(heading(name, unit), alignment="right", **options)


def product_grid(work: Work[Draft]) -> None:
    base = work.base
    # Sized to a long name, its column would push the limits out of view.
    long_names = base.table["product"].str.len().max() > 28
    units = {"rate": unit_name(Unit(base.unit, base.rate_per)), "lanes": None}
    columns = {
        "in_batch": st.column_config.CheckboxColumn(
            heading("in_batch"), help=_(HELP["in_batch"]), default=True
        ),
        "product": st.column_config.TextColumn(
            heading("product"), width=200 if long_names else None
        ),
        **{
            name: number_column(name, units.get(name, base.unit), help=_(HELP[name]))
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
        for name, (label, options) in fields.items():
            key = work.key(name)
            st.selectbox(
                label,
                options,
                options.index(getattr(work.base, name)),
                key=key,
                help=_("Says what the numbers mean. It does not convert them."),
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
        format_func=lambda option: _(options[option]),
        key=key,
        on_change=lambda: work.edit(**{name: st.session_state[key]}),
        **rest,
    )
