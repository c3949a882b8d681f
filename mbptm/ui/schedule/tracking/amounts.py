"""The fields in which a planner says what really happened. An empty one means "as planned"."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any
from uuid import uuid4

import streamlit as st

from mbptm.base.problems import InputError, Problem
from mbptm.planning.draft import Draft, typed_amount
from mbptm.planning.plant.reporting import Output, floor_facts
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.record.entries import Entry
from mbptm.schedule.tracking.notices import odd_figure_notices
from mbptm.schedule.tracking.projecting import with_entries
from mbptm.ui.frame.shown import answer_to, remember
from mbptm.ui.internals import Container
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.parts.tables import show_problems
from mbptm.words.amounts import clock, decimals_for, number
from mbptm.words.catalogue import _
from mbptm.words.labels import heading, label
from mbptm.words.record import weight

_FIELD_WIDTH = 92


class Amounts:
    """The fields of one dialog, and what is typed in them.

    Attributes:
        problems: What is wrong with the fields that have been shown so far.
    """

    def __init__(self, draft: Draft[Plant], dialog: str) -> None:
        """Starts empty fields for each new draft, so nothing is entered twice or for another."""
        self.problems: list[Problem] = []
        self._draft = draft
        self._typed: dict[str, dict[Any, float]] = {}
        if not answer_to(dialog, draft):
            remember(dialog, draft, uuid4().hex)
        self.key: str = answer_to(dialog, draft)

    def of(self, kind: str) -> dict[Any, float]:
        """Returns the amounts that are typed in the fields of one kind, by what they are about."""
        return self._typed.get(kind, {})

    def are_right(self, plant: Plant, facts: Sequence[Entry]) -> bool:
        """Says whether all can be recorded. It shows what is wrong, and asks about odd figures."""
        if self.problems:
            show_problems(_("Mend this first."), self.problems)
        from_the_floor = floor_facts(with_entries(plant, facts))
        return not self.problems and are_confirmed(plant, [*facts, *from_the_floor], self.key)

    def field(
        self, kind: str, about: Hashable, product: str, assumed: Decimal | None = None
    ) -> None:
        """Shows a field for an amount of a product, with what is assumed while it is empty."""
        text = st.text_input(
            heading(kind),
            key=f"{self.key}-{kind}-{hash(about)}",
            placeholder=""
            if assumed is None
            else number(float(assumed), decimals_for(float(assumed))),
            label_visibility="collapsed",
            autocomplete="off",
            persist_state="session",
            width=_FIELD_WIDTH,
        )
        if not text.strip():
            return
        try:
            amount = typed_amount(self._draft, product, text, may_be_zero=True)
        except InputError as error:
            self.problems += [replace(problem, column=product) for problem in error.problems]
        else:
            self._typed.setdefault(kind, {})[about] = amount


def are_confirmed(plant: Plant, facts: Sequence[Entry], key: str) -> bool:
    """Says whether the facts are plausible, or the planner has ticked that they are right."""
    doubts = [str(notice) for notice in odd_figure_notices(with_entries(plant, facts), facts)]
    if not doubts:
        return True
    with labelled(badge("orange", _("Check this"), "warning"), doubts):
        return st.checkbox(_("It is right"), key=f"{key}-right-{hash(tuple(doubts))}")


def row(text: str) -> Container:
    """Shows a user's text, and returns its row, which has room for fields."""
    container = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    container.text(text, width="stretch")
    return container


def headings(title: str, *columns: str) -> None:
    """Shows a title of our own, and the heading of each column of fields."""
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.markdown(f"**{title}**", width="stretch")
        for column in columns:
            st.caption(column, width=_FIELD_WIDTH)


def output_fields(amounts: Amounts, outputs: Sequence[Output], unit: str) -> None:
    """Shows a row for each run and product, with fields of the kinds "production" and "scrap"."""
    headings(
        _("Good film"),
        _("Made ({unit})", unit=label(unit)),
        _("Scrap ({unit})", unit=label(unit)),
    )
    if not outputs:
        st.caption(_("No run was planned to make anything."))
    for output in outputs:
        text = f"{output.extruder} · {output.product}"
        batches = [other.batch for other in outputs if other.extruder == output.extruder]
        runs = list(dict.fromkeys(batches))
        if len(runs) > 1:
            run = _("run {number}", number=runs.index(output.batch) + 1)
            text = f"{output.extruder} · {run} · {output.product}"
        if output.since:
            earlier = weight(output.earlier, unit)
            text += "\n" + _(
                "Since {time}, after {amount}", time=clock(output.since), amount=earlier
            )
        if output.planned is not None:
            in_all = weight(output.earlier + output.amount, unit)
            planned = weight(output.planned, unit)
            text += "\n" + _(
                "From the floor: {made} in all, of {planned}", made=in_all, planned=planned
            )
        with row(text):
            about = output.batch, output.product
            amounts.field("production", about, output.product, output.amount)
            amounts.field("scrap", about, output.product, output.scrap or None)


def job_fields(amounts: Amounts, jobs: Mapping[tuple[str, str], Decimal], unit: str) -> None:
    """Shows a field of the kind "worked" for each planned job, and offers the other steps."""
    if not jobs:
        return
    headings(_("At the centres"), _("Worked ({unit})", unit=label(unit)))
    planned = [job for job in jobs if jobs[job]]
    rows = st.container(gap="xsmall")
    chosen = st.multiselect(
        _("Other jobs"),
        [job for job in jobs if job not in planned],
        format_func=" · ".join,
        key=f"{amounts.key}-other-jobs",
        placeholder=_("Add another job that was done"),
        label_visibility="collapsed",
        persist_state="session",
    )
    for centre, product in (*planned, *chosen):
        with rows, row(f"{centre} · {product}"):
            amounts.field("worked", (centre, product), product, jobs[centre, product])
