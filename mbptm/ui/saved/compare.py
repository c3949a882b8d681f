"""Shows two batches side by side, with the inputs in which they differ."""

from collections.abc import Callable
from functools import partial
from itertools import islice

import pandas as pd
import streamlit as st

from mbptm.batch.data import Batch
from mbptm.batch.differences import differences
from mbptm.batch.solver import Plan
from mbptm.files.drafts.draft import Draft
from mbptm.files.drafts.samples import sample, sample_titles
from mbptm.files.notation.units import Unit
from mbptm.store.shelf import Saved
from mbptm.ui.frame.saving import reported, saved_draft
from mbptm.ui.frame.work import Work
from mbptm.ui.parts import charts
from mbptm.ui.parts.answer import plan_or_problems, show_figures
from mbptm.ui.parts.tables import show_table
from mbptm.words.catalogue import _
from mbptm.words.labels import heading
from mbptm.words.plans import figures, limit_value, reasons

_FIGURES_SHOWN = 3
_DIFFERENCES_SHOWN = 1000
_Choices = dict[str, Callable[[], Draft[Batch]]]


def side_by_side(work: Work[Batch], saved: list[Saved]) -> None:
    """Shows two cards that each choose a batch, and under them how the two differ."""
    offered = _choices(work, saved)
    # B starts on the working batch, and A on what that is most likely held against.
    starts = {"A": 1, "B": 0}
    plans = []
    for column, letter in zip(st.columns(2, border=True), starts, strict=True):
        with column, st.container(key=f"plan-{letter}"), reported(_("It cannot be opened.")):
            title = st.selectbox(_("Plan {letter}", letter=letter), list(offered), starts[letter])
            if plan := plan_or_problems(offered[title]()):
                show_figures(figures(plan)[:_FIGURES_SHOWN])
                st.text("\n".join(reasons(plan)))
                plans.append(plan)
    if len(plans) < len(starts):
        return
    first, second = plans
    inputs, output = st.columns(2, border=True)
    with inputs:
        st.subheader(_("Inputs that differ"), anchor=False)
        _show_differences(first.batch, second.batch)
    with output:
        st.subheader(_("Where the output goes"), anchor=False)
        _chart_of_both(first, second)


def _choices(work: Work[Batch], saved: list[Saved]) -> _Choices:
    """Returns the function that gives each draft, under its title. The working batch is first."""
    offered: _Choices = {_("The working batch"): lambda: work.draft}
    for version in saved:
        title = _("Saved: {name}, version {number}", name=version.name, number=version.number)
        offered[title] = partial(saved_draft, version)
    if work.earlier:
        offered[_("Before the last change")] = lambda: work.earlier[-1]
        offered[_("Before all changes in this tab")] = lambda: work.earlier[0]
    for name in sample_titles():
        offered[_("Sample: {name}", name=_(name))] = partial(sample, name)
    return offered


def _show_differences(first: Batch, second: Batch) -> None:
    # One more than is shown tells whether there are more.
    listed = list(islice(differences(first, second), _DIFFERENCES_SHOWN + 1))
    if not listed:
        st.write(_("The inputs are the same."))
        return
    rows = [
        {
            "input": _("In the list") if difference.name == "product" else heading(difference.name),
            "product": difference.product,
            "A": _in_words(difference.name, difference.first, first),
            "B": _in_words(difference.name, difference.second, second),
        }
        for difference in listed[:_DIFFERENCES_SHOWN]
    ]
    show_table(pd.DataFrame(rows))
    if len(listed) > _DIFFERENCES_SHOWN:
        st.caption(_("These are the first {count:,} differences.", count=_DIFFERENCES_SHOWN))


def _in_words(name: str, value: float | str | None, batch: Batch) -> str:
    """Returns the value of a batch's setting or column, with its unit."""
    if value is None:
        return _("no limit")
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, str) or name == "lanes":
        return str(value)
    period = batch.rate_per if name == "rate" else None
    return limit_value(name, value, str(Unit(batch.unit, period)))


def _chart_of_both(first: Plan, second: Plan) -> None:
    """Draws one chart with a pair of bars for each product, or two if the units differ."""
    plans = {"A": first, "B": second}
    if first.batch.unit != second.batch.unit:
        for letter, plan in plans.items():
            st.caption(_("Plan {letter}", letter=letter))
            charts.distribution_chart(plan)
        return
    that_matter = [charts.products_that_matter(plan)["product"] for plan in plans.values()]
    names = pd.concat(that_matter).unique()
    places = {name: place for place, name in enumerate(names)}
    both = pd.concat(
        plan.distribution[plan.distribution["product"].isin(names)].assign(plan=letter)
        for letter, plan in plans.items()
    )
    both = both.sort_values("product", key=lambda column: column.map(places), kind="stable")
    both = both.assign(product=both["product"] + " · " + both["plan"])
    charts.product_bars(both, first.batch.unit)
    all_products = pd.concat([plan.distribution["product"] for plan in plans.values()])
    charts.note_left_out(len(names), all_products.nunique())
