"""Two plans side by side."""

from collections.abc import Callable
from functools import partial
from itertools import islice

import pandas as pd
import streamlit as st

from mbptm.batch.data import Batch
from mbptm.batch.differences import Difference, differences
from mbptm.batch.solver import Plan
from mbptm.files.drafts.draft import Draft
from mbptm.files.drafts.samples import sample, sample_titles
from mbptm.files.notation.units import Unit
from mbptm.store.shelf import Saved
from mbptm.ui.frame.saving import saved_draft
from mbptm.ui.frame.work import Work
from mbptm.ui.parts import charts
from mbptm.ui.parts.tables import show_table
from mbptm.words.catalogue import _
from mbptm.words.labels import heading
from mbptm.words.plans import limit_value

_LISTED = 1000
Choices = dict[str, Callable[[], Draft[Batch]]]


def choices(work: Work[Batch], saved: list[Saved]) -> Choices:
    """By title: the working batch, and then what it is most likely held against."""
    found: Choices = {_("The working batch"): lambda: work.draft}
    for version in saved:
        title = _("Saved: {name}, version {number}", name=version.name, number=version.number)
        found[title] = partial(saved_draft, version)
    if work.earlier:
        found[_("Before the last change")] = lambda: work.earlier[-1]
        found[_("Before all changes in this tab")] = lambda: work.earlier[0]
    return found | {
        _("Sample: {name}", name=_(name)): partial(sample, name) for name in sample_titles()
    }


def pick_draft(label: str, offered: Choices, start: int) -> Draft[Batch]:
    return offered[st.selectbox(label, list(offered), start)]()


def show_differences(first: Batch, second: Batch) -> None:
    found = list(islice(differences(first, second), _LISTED + 1))
    if not found:
        st.write(_("The inputs are the same."))
        return
    rows = [
        {
            "input": _("In the list") if each.name == "product" else heading(each.name),
            "product": each.product,
            "A": _shown(each, each.first, first),
            "B": _shown(each, each.second, second),
        }
        for each in found[:_LISTED]
    ]
    show_table(pd.DataFrame(rows))
    if len(found) > _LISTED:
        st.caption(_("These are the first {count:,} differences.", count=_LISTED))


def _shown(difference: Difference, value: float | str | None, batch: Batch) -> str:
    if value is None or isinstance(value, bool):
        return {None: _("no limit"), True: _("yes"), False: _("no")}[value]
    if isinstance(value, str) or difference.name == "lanes":
        return str(value)
    unit = str(Unit(batch.unit, batch.rate_per if difference.name == "rate" else None))
    return limit_value(difference.name, value, unit)


def chart_of_both(first: Plan, second: Plan) -> None:
    plans = {"A": first, "B": second}
    if first.batch.unit != second.batch.unit:
        for letter, plan in plans.items():
            st.caption(_("Plan {letter}", letter=letter))
            charts.distribution_chart(plan)
        return
    names = pd.concat([charts.that_matter(plan)["product"] for plan in plans.values()]).unique()
    place = {name: at for at, name in enumerate(names)}
    both = pd.concat(
        plan.distribution[plan.distribution["product"].isin(names)].assign(plan=letter)
        for letter, plan in plans.items()
    ).sort_values("product", key=lambda column: column.map(place), kind="stable")
    charts.bars(both.assign(product=both["product"] + " · " + both["plan"]), first.batch.unit)
    everything = pd.concat([plan.distribution["product"] for plan in plans.values()])
    charts.left_out(len(names), everything.nunique())
