from dataclasses import replace

import pytest

from mbptm import Batch
from mbptm.files.products import BATCH
from mbptm.planning.batch.differences import differences
from mbptm.planning.batch.inputs import inputs_of
from mbptm.planning.draft import draft_of
from tests.batches import table
from tests.files.lists import catalogue, typed

FOURTH = "T-shirt bag 45x60 white"


def between(first, second):
    return list(differences(inputs_of(first), inputs_of(second)))


def test_products_are_matched_by_name_and_no_limit_equals_no_limit():
    first = Batch(table((1, 5, None, 7), (2, 5, None, 7), (3, 0, 0, 0)), max_time=10)
    second = Batch(table((2, 5, 9, 7), (1, 5, None, 7), (3, 0, 0, 0), product=["P2", "P1", "P4"]))
    assert between(draft_of(BATCH, first), draft_of(BATCH, second)) == [
        (None, "max_time", 10, None),
        ("P2", "outlet_limit", None, 9),
        ("P3", "product", True, False),
        ("P4", "product", False, True),
        ("P1", "row", 1, 2),
        ("P2", "row", 2, 1),
    ]


@pytest.mark.parametrize(
    ("column", "cell", "first", "second"),
    [
        ("film", "LD black", "HD white 26", "LD black"),
        ("width", "46 cm", 450, 460),
        ("width", "30o", 450, "30o"),
        ("grammage", "", 26, None),
        ("code", "110", "0110", "110"),
    ],
)
def test_the_details_of_a_product_that_is_not_ticked_count(column, cell, first, second):
    changed = catalogue(**{column: {4: cell}})
    assert between(catalogue(), changed) == [(FOURTH, column, first, second)]


def test_the_extruder_counts():
    draft = catalogue()
    changed = replace(draft, extruder={**draft.extruder, "trim": "30"})
    assert between(draft, changed) == [(None, "trim", 20, 30)]


def test_other_spellings_of_the_same_values_do_not_count():
    first = typed(("A", "1,5", "2 t", "", "0"), max_time="8h")
    second = typed(("A ", "1.5", "2000", " ", "0.0"), max_time="480")
    assert between(first, second) == []
