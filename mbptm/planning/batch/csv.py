"""A batch's product list and its distribution as CSV."""

from mbptm.batch.data import PRODUCTS, Batch
from mbptm.files.exports.csv import distribution_of, table_csv, with_doubts_marked
from mbptm.files.notation.units import Unit, heading_units
from mbptm.planning.batch.inputs import inputs_of
from mbptm.planning.batch.planned import PlannedBatch
from mbptm.planning.draft import Draft
from mbptm.words.lanes import objection


def products_csv(draft: Draft[Batch], decimal: str) -> bytes:
    """Returns the product list as CSV, with units in its headers. Bad cells go out as typed."""
    units = heading_units(PRODUCTS, Unit(draft.unit, draft.rate_per))
    return table_csv(with_doubts_marked(inputs_of(draft).products), decimal, units)


def distribution_csv(batch: PlannedBatch, decimal: str) -> bytes:
    """Returns the chosen run's distribution as CSV. Any objection to it is on every row."""
    table = distribution_of(batch.run)
    if warning := objection(batch.fit):
        table = table.assign(warning=str(warning))
    return table_csv(table, decimal)
