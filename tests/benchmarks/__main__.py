"""python -m tests.benchmarks [PART ...] prints the figures of docs/performance.md."""

import sys

from tests.benchmarks import dashboard, floor, limits, plants, solver

PARTS = {
    "layouts": solver.layouts,
    "solver": solver.against_highs,
    "advice": solver.advice,
    "scaling": solver.scaling,
    "csv": solver.csv_to_csv,
    "edit": dashboard.edit_to_answer,
    "suggest": dashboard.suggestion,
    "drafts": dashboard.cost_of_drafts,
    "crowd": dashboard.twenty_at_once,
    "floor": floor.twenty_pages,
    "year": floor.a_year,
    "on-time": plants.on_three_shifts,
    "centres": plants.with_centres_and_widths,
    "seeds": plants.five_seeds,
    "finishing": plants.with_lead_and_waste,
    "stop": plants.stopped_early,
    "one-engine": plants.annealer_on_listed_batches,
    "schedules": plants.known,
    "order-books": plants.order_books,
    "again": plants.planning_again,
    "schedule-edit": dashboard.schedule_edits,
    "limits": limits.time_and_memory,
    "limits-edit": limits.edits,
    "published": plants.published,
    "other-schedules": plants.others,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"No such part: {', '.join(unknown)}. The parts are: {', '.join(PARTS)}.")
for part in sys.argv[1:] or PARTS:
    PARTS[part]()
