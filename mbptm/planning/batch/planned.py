"""The plan that a batch's draft gives, and the changes that are suggested for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from mbptm.base.problems import InputError, Problem
from mbptm.batch.changes import Change
from mbptm.batch.data import PRODUCTS, QUANTITIES, Batch
from mbptm.batch.levers import Lever, raises, removals
from mbptm.batch.solver import Plan, shortened, solve
from mbptm.files.notation.typed import number_text, typed_minutes
from mbptm.lanes.fit import Fit
from mbptm.lanes.levers import removals_on
from mbptm.planning.batch.choosing import extruder_of, fit_of, with_extruders_rates, with_numbers
from mbptm.planning.draft import Draft
from mbptm.words.amounts import rounded_up


@dataclass(frozen=True, eq=False)
class PlannedBatch:
    """A batch with all its inputs and all its answers. Pages and exports take the whole of it."""

    draft: Draft[Batch]
    longest: Plan
    run: Plan
    """The shorter run that the planner chose, or else the longest."""
    run_problems: Sequence[Problem]
    """Why the shorter run that was typed cannot be used."""
    fit: Fit

    @property
    def is_shortened(self) -> bool:
        """Says whether the chosen run stops before the longest would."""
        return self.run.time < self.longest.time


def planned(draft: Draft[Batch]) -> PlannedBatch:
    """Returns the draft with its answers. Raises `InputError` if it has no plan."""
    longest = solve(draft.model, split=draft.split)
    run = longest
    problems: Sequence[Problem] = ()
    if draft.run.strip():
        try:
            run = shortened(longest, typed_minutes("run", draft.run), draft.split)
        except InputError as error:
            problems = error.problems
    return PlannedBatch(draft, longest, run, problems, fit_of(draft))


def best_changes(batch: PlannedBatch, most: int) -> list[Lever]:
    """Returns up to `most` single changes after which the batch can run, the best first."""
    if batch.fit.faults:
        return []
    found = raises(batch.longest, most) + _removals(batch, most)
    best = sorted(found, key=lambda lever: -lever.gain)[:most]
    return [replace(lever, change=in_round_numbers(lever.change)) for lever in best]


def _removals(batch: PlannedBatch, most: int) -> list[Lever]:
    if batch.fit.doubts:
        return []  # Nobody can tell whether the other lanes would fit.
    if batch.fit.has_other_rates:
        return []  # The gain would include that of correcting the rates.
    if extruder := extruder_of(batch.draft):
        return removals_on(extruder, batch.longest)
    return removals(batch.longest, most)


def in_round_numbers(change: Change) -> Change:
    """Returns the change with its new amount rounded up, since nobody finds 47.213 kg of room."""
    if change.limit == "in_batch":
        return change
    return replace(change, new=rounded_up(change.new))


def with_changes(draft: Draft[Batch], changes: Sequence[Change]) -> Draft[Batch]:
    """Returns the draft with the changes typed in. All else stays as it was typed.

    Taking a product out changes the tube, so the other lanes get the extruder's rates for that.
    """
    limits = {change.limit: number_text(change.new) for change in changes if not change.product}
    table = draft.tables[PRODUCTS.name]
    for column in QUANTITIES:
        if new := {change.product: change.new for change in changes if change.limit == column}:
            table = with_numbers(table, column, pd.Series(new))
    taken_out = [change.product for change in changes if change.limit == "in_batch"]
    is_taken_out = table["product"].str.strip().isin(taken_out)
    table = table.assign(in_batch=table["in_batch"] & ~is_taken_out)
    changed = replace(draft, tables={PRODUCTS.name: table}, limits={**draft.limits, **limits})
    return with_extruders_rates(changed) if taken_out else changed
