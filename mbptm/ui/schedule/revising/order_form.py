"""The fields for a new order of one line or several."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

import pandas as pd
import streamlit as st

from mbptm.base.problems import InputError, Problem
from mbptm.planning.draft import Draft, typed_amount
from mbptm.schedule.plant.codes import CodeAndName
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.revising.promising.order import Line, NewOrder
from mbptm.words.amounts import date_pattern
from mbptm.words.catalogue import _
from mbptm.words.labels import heading, label

_LINES = "new-order-lines"
"""The session's key for a number for each line. A line keeps its number when another goes."""
_PRODUCT_PIXELS = 440
"""On a phone, this gives the product a row of its own, so that its name can be read."""


class _TypedLine(NamedTuple):
    product: str | None
    amount: str


class TypedOrder(NamedTuple):
    """The new order as it stands in the fields."""

    lines: list[_TypedLine]
    wanted: date
    names: dict[str, str]
    """Its order number and its customer under their columns, as far as they are filled in."""

    def checked(self, draft: Draft[Plant]) -> NewOrder:
        """Returns the order without its empty lines, or raises `InputError` for the faulty ones."""
        lines = []
        problems: list[Problem] = []
        for row, (product, amount) in enumerate(self.lines, start=1):
            if product:
                try:
                    lines.append(Line(product, typed_amount(draft, product, amount)))
                except InputError as error:
                    problems += [
                        replace(found, column="amount", row=row) for found in error.problems
                    ]
            elif amount.strip() or row == 1:
                problems.append(Problem("empty", "product", row))
        if problems:
            raise InputError(problems)
        return NewOrder(lines, pd.Timestamp(self.wanted), self.names)


def start_with_one_line() -> None:
    """Forgets the lines of the order that was asked about before."""
    st.session_state[_LINES] = [0]


def order_fields(plant: Plant) -> TypedOrder:
    """Shows the lines, and under them what the whole order shares."""
    products = plant.tables["products"]
    names = products["product"].tolist()
    codes = products["code"].tolist() if "code" in products else [""] * len(names)
    titles = {name: str(CodeAndName(code, name)) for code, name in zip(codes, names, strict=True)}
    lines = [_line_fields(number, titles, plant.unit) for number in st.session_state[_LINES]]
    st.button(_("Another product"), type="tertiary", icon=":material/add:", on_click=_add_line)
    with st.grid(3, min_column_width=130):
        last_day = plant.tables["calendar"]["date"].max()
        wanted = st.date_input(_("Wanted by"), last_day, format=date_pattern().upper())
        typed = {
            column: st.text_input(
                heading(column), placeholder=_("Optional"), live=True, autocomplete="off"
            )
            for column in ("order", "customer")
        }
    filled = {column: text.strip() for column, text in typed.items() if text.strip()}
    return TypedOrder(lines, wanted, filled)


def _line_fields(number: int, titles: dict[str, str], unit: str) -> _TypedLine:
    """Shows a line's product and amount. `titles` has the text of each product in the list."""
    numbers = st.session_state[_LINES]
    is_on_top = number == numbers[0]
    amount_title = _("Amount ({unit})", unit=label(unit))
    with st.container(
        horizontal=True, vertical_alignment="bottom", gap="xsmall", key=f"{_LINES}-{number}"
    ):
        product = st.selectbox(
            heading("product"),
            list(titles),
            index=0 if number == 0 else None,
            format_func=titles.__getitem__,
            key=f"{_LINES}-product-{number}",
            placeholder=_("Type a name or a code"),
            label_visibility="visible" if is_on_top else "collapsed",
            filter_mode="contains",
            width=_PRODUCT_PIXELS,
        )
        amount = st.text_input(
            amount_title,
            key=f"{_LINES}-amount-{number}",
            help=_("With a piece weight, also in pieces: 20 thousand."),
            placeholder=None if is_on_top else amount_title,
            label_visibility="visible" if is_on_top else "collapsed",
            live=True,
            autocomplete="off",
        )
        if len(numbers) > 1:
            st.button(
                _("Remove"),
                key=f"{_LINES}-remove-{number}",
                type="tertiary",
                icon=":material/close:",
                on_click=_remove_line,
                args=(number,),
            )
    return _TypedLine(product, amount)


def _add_line() -> None:
    numbers = st.session_state[_LINES]
    st.session_state[_LINES] = [*numbers, max(numbers) + 1]


def _remove_line(number: int) -> None:
    others = [other for other in st.session_state[_LINES] if other != number]
    # Two quick presses may ask for the last two lines to go.
    st.session_state[_LINES] = others or [number]
