"""Shows two batches side by side, with the inputs in which they differ."""

from collections.abc import Callable
from functools import partial
from itertools import islice

import pandas as pd
import streamlit as st

from mbptm.base.exact import DECIMALS
from mbptm.base.settings import LIMITS
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.batch.solver import Plan
from mbptm.files.notation.units import Unit, heading_units
from mbptm.planning.batch.differences import Difference, differences
from mbptm.planning.batch.inputs import Value, inputs_of
from mbptm.planning.draft import Draft
from mbptm.planning.samples import sample, sample_titles
from mbptm.planning.saving import saved_draft
from mbptm.store.shelf import Saved
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.work import Work
from mbptm.ui.parts import charts
from mbptm.ui.parts.answer import labelled_above, plan_or_problems, show_figures, show_objection
from mbptm.ui.parts.fields import kept_choice
from mbptm.ui.parts.tables import show_table
from mbptm.words.amounts import number
from mbptm.words.catalogue import _
from mbptm.words.labels import SPLITS, heading, label, setting_title
from mbptm.words.plans import figures, limit_value, reasons

_FIGURES_SHOWN = 3
_DIFFERENCES_SHOWN = 1000
_Choices = dict[str, Callable[[], Draft[Batch]]]


def side_by_side(work: Work[Batch], saved: list[Saved]) -> None:
    """Shows two cards that each choose a batch, and under them how the two differ."""
    offered = _choices(work, saved)
    # B starts on the working batch, and A on what that is most likely held against.
    starts = {"A": 1, "B": 0}
    batches = []
    for column, letter in zip(st.columns(2, border=True), starts, strict=True):
        with column, st.container(key=f"plan-{letter}"), reported(_("It cannot be opened.")):
            label_of_choice = _("Plan {letter}", letter=letter)
            title = kept_choice(label_of_choice, f"batch-{letter}", list(offered), starts[letter])
            if batch := plan_or_problems(offered[title]()):
                show_figures(figures(batch.run)[:_FIGURES_SHOWN])
                show_objection(batch.fit, labelled_above)
                st.text("\n".join(reasons(batch.run)))
                batches.append(batch)
    if len(batches) < len(starts):
        return
    first, second = batches
    inputs, output = st.columns(2, border=True)
    with inputs:
        st.subheader(_("Inputs that differ"), anchor=False)
        _show_differences(first.draft, second.draft)
    with output:
        st.subheader(_("Where the output goes"), anchor=False)
        _chart_of_both(first.run, second.run)


def _choices(work: Work[Batch], saved: list[Saved]) -> _Choices:
    """Returns the function that gives each draft, under its title. The working batch is first."""
    offered: _Choices = {_("The working batch"): lambda: work.draft}
    for version in saved:
        title = _("Saved: {name}, version {number}", name=version.name, number=version.number)
        offered[title] = partial(saved_draft, shelf(), version)
    if work.earlier:
        offered[_("Before the last change")] = lambda: work.earlier[-1]
        offered[_("Before all changes in this tab")] = lambda: work.earlier[0]
    for name in sample_titles():
        offered[_("Sample: {name}", name=_(name))] = partial(sample, name)
    return offered


def _show_differences(first: Draft[Batch], second: Draft[Batch]) -> None:
    found = differences(inputs_of(first), inputs_of(second))
    # One more than is shown tells whether there are more.
    listed = list(islice(found, _DIFFERENCES_SHOWN + 1))
    if not listed:
        st.write(_("The inputs are the same."))
        return
    rows = [
        {
            "input": _title(difference),
            "product": difference.product,
            "A": _in_words(difference, difference.first, first),
            "B": _in_words(difference, difference.second, second),
        }
        for difference in listed[:_DIFFERENCES_SHOWN]
    ]
    show_table(pd.DataFrame(rows))
    if len(listed) > _DIFFERENCES_SHOWN:
        st.caption(_("These are the first {count:,} differences.", count=_DIFFERENCES_SHOWN))


def _title(difference: Difference) -> str:
    name = difference.name
    if name == "product":
        return _("In the list")
    if difference.product or name in LIMITS:
        return heading(name)
    return setting_title(name, unit="")


def _in_words(difference: Difference, value: Value, draft: Draft[Batch]) -> str:
    """Returns one side of a difference, with its unit unless its title has that."""
    name = difference.name
    if value is None:
        is_limit = name in LIMITS or name.endswith("_limit")
        return _("no limit") if is_limit else "–"
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if name == "split":
        return _(SPLITS[str(value)])
    if isinstance(value, str):
        return label(value) if name in ("unit", "rate_per") else value
    units = heading_units(PRODUCTS, Unit(draft.unit, draft.rate_per))
    units |= dict.fromkeys(LIMITS, draft.unit)
    return limit_value(name, value, units[name]) if name in units else number(value, DECIMALS)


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
