import pytest
from hypothesis import given, settings

from mbptm.files.products import BATCH
from mbptm.planning.draft import draft_of
from tests.batches import batches
from tests.files.lists import problems, rows, typed


@pytest.mark.parametrize(
    ("cell", "value"),
    [("1,5", 1.5), (".07", 0.07), ("1.234,56", 1234.56), (" 1 500 ", 1500), ("1.2 t", 1200)],
)
def test_a_typed_number_means_the_same_in_a_cell_and_in_a_limit(cell, value):
    batch = typed(("A", "2.5", cell, "", ""), stock_total=cell).model
    assert rows(batch) == [["A", 2.5, value, None, None]]
    assert batch.stock_total == value


@pytest.mark.parametrize(
    ("cell", "kind"),
    [
        ("1.500", "two_readings"),
        ("1,500", "two_readings"),
        ("ten", "not_a_number"),
        ("-1,5", "negative"),
        ("2 boxes", "unit_clash"),
    ],
)
def test_a_doubtful_number_gets_one_message_and_never_another_value(cell, kind):
    draft = typed(("A", "1", cell, "", ""), stock_total=cell)
    assert problems(draft) == [(kind, None, "stock_total", cell), (kind, 1, "demand", cell)]


def test_blank_rows_are_passed_over_but_keep_their_numbers():
    blank = ("", " ", "", "", "")
    row = ("A", "1", "", "", "")
    assert rows(typed(blank, row).model) == [["A", 1, 0, None, None]]
    assert problems(typed(blank, row, blank, row)) == [("twice", 4, "product", "A")]


def with_time_limit(text):
    return typed(("A", "1", "", "", ""), max_time=text)


@pytest.mark.parametrize(("text", "minutes"), [("480 min", 480), ("7h30", 450)])
def test_the_time_limit_is_typed_in_minutes_or_hours(text, minutes):
    assert with_time_limit(text).model.max_time == minutes


@pytest.mark.parametrize(("text", "kind"), [("7,5", "not_whole"), ("8 kg", "not_a_number")])
def test_the_time_limit_must_be_whole_minutes(text, kind):
    assert problems(with_time_limit(text)) == [(kind, None, "max_time", text)]


@settings(max_examples=25)
@given(batches())
def test_a_batch_comes_back_from_its_draft(batch):
    assert draft_of(BATCH, batch).model == batch
