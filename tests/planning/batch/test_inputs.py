"""Save, the workbook, Apply and Compare each take the whole of a plan."""

from dataclasses import replace

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from mbptm.base.language import speaking
from mbptm.base.settings import UNITS
from mbptm.batch.data import PRODUCTS
from mbptm.files.products import BATCH
from mbptm.planning.batch.csv import products_csv
from mbptm.planning.batch.differences import differences
from mbptm.planning.batch.inputs import SETTING_FIELDS, inputs_of
from mbptm.planning.batch.planned import best_changes, planned, with_changes
from mbptm.planning.batch.workbook import plan_workbook
from mbptm.planning.draft import draft_of
from mbptm.planning.saving import save, saved_draft
from mbptm.ui.frame.autosave import shelf
from mbptm.words.catalogue import languages
from mbptm.words.labels import SPLITS
from tests.batches import batches
from tests.files.lists import catalogue, opened_into, typed

DETAILS = {
    "code": ["0017", "A-1", "=1+1", "7"],
    "film": ["HD white", "HD white", "HD white", "LD black; thin", ""],
    "width": ["250", "38 cm", "300,5", "410", "30o", ""],
    "grammage": ["26", "26", "26", "12.5", "thick", ""],
}
EXTRUDER = {
    "max_width": ["3000", "1,3 m", "wide"],
    "min_width": ["", "200"],
    "lanes": ["", "12"],
    "trim": ["", "20"],
    "throughput": ["", "90"],
    "speed": ["", "40"],
    "films": ["", "HD white"],
}
OTHER_SETTINGS = {
    "unit": st.sampled_from(UNITS),
    "split": st.sampled_from(list(SPLITS)),
    "run": st.sampled_from(["", "1", "1h30", "soon"]),
    "extruder": st.just({})
    | st.fixed_dictionaries({name: st.sampled_from(texts) for name, texts in EXTRUDER.items()}),
}
FROM_THE_BATCH = ("limits", "rate_per")
# Shrinking a whole draft takes minutes. One shelf may serve all examples.
few = settings(
    max_examples=25,
    phases=[Phase.generate],
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)


@st.composite
def drafts(draw):
    """Drafts that have a plan, with something in every input, and some of it unreadable."""
    chosen = draw(st.fixed_dictionaries(OTHER_SETTINGS))
    draft = replace(draft_of(BATCH, draw(batches())), **chosen)
    grid = draft.tables["table"]
    for column, texts in DETAILS.items():
        grid = grid.assign(**{column: [draw(st.sampled_from(texts)) for _ in grid.index]})
    grid = grid.assign(code=grid["code"] + grid.index.astype(str))
    return draft.with_tables(table=grid)


def between(first, second):
    return list(differences(inputs_of(first), inputs_of(second)))


def saved_and_opened(draft):
    name = shelf().free_name(BATCH.name, "Plan")
    save(shelf(), draft, name, note="")
    return saved_draft(shelf(), shelf().named(BATCH.name, name))


def test_the_drafts_of_these_tests_have_every_input():
    assert {*OTHER_SETTINGS, *FROM_THE_BATCH} == set(SETTING_FIELDS)
    assert set(DETAILS) == set(PRODUCTS.rare)


@few
@given(drafts())
def test_a_saved_plan_comes_back_as_it_was_typed(draft):
    again = saved_and_opened(draft)
    assert again.tables["table"].to_dict() == draft.tables["table"].to_dict()
    for name in SETTING_FIELDS:
        assert getattr(again, name) == getattr(draft, name)


@few
@given(drafts(), st.sampled_from(languages()))
def test_a_workbook_restores_all_inputs_over_those_of_another_plan(draft, language):
    with speaking(language):
        workbook = plan_workbook(planned(draft))
    another = replace(catalogue(), run="17", split=list(SPLITS)[-1])
    assert between(draft, opened_into(another, workbook)) == []


@few
@given(drafts())
def test_a_change_gives_the_time_that_it_promised_and_changes_nothing_else(draft):
    plan = planned(draft)
    for lever in best_changes(plan, most=3):
        change = lever.change
        after = with_changes(draft, [change])
        found = between(draft, after)
        if change.limit == "in_batch" and plan.fit.rates:
            assert planned(after).fit.has_other_rates is False
            found = [each for each in found if each.name not in ("rate", "rate_per")]
        assert found == [(change.product, change.limit, change.old, change.new)]
        assert planned(after).longest.time == lever.time
        assert not planned(after).fit.faults


@pytest.mark.parametrize("name", SETTING_FIELDS)
@settings(few, max_examples=8)
@given(drafts(), drafts())
def test_compare_notices_each_setting_that_is_taken_from_another_plan(name, first, second):
    mixed = replace(first, **{name: getattr(second, name)})
    is_same = getattr(first, name) == getattr(second, name)
    assert (between(first, mixed) == []) == is_same


@pytest.mark.parametrize("column", PRODUCTS.names)
def test_compare_notices_a_change_in_each_column(column):
    changed = catalogue(**{column: {1: False if column == "in_batch" else "98765"}})
    assert {each.name for each in between(catalogue(), changed)} == {column}


@pytest.mark.parametrize("text", ["1.200", "30o"])
@pytest.mark.parametrize("column", ["width", "grammage"])
def test_a_detail_that_cannot_be_read_outlives_save_apply_and_the_exports(column, text):
    draft = catalogue(**{column: {40: text}})
    [best] = best_changes(planned(draft), most=1)
    for kept in (saved_and_opened(draft), with_changes(draft, [best.change])):
        assert kept.tables["table"].loc[40, column] == text

    for file in (plan_workbook(planned(draft)), products_csv(draft, "point")):
        again = opened_into(typed(), file)
        assert again.tables["table"].loc[40, column].rstrip("?") == text
        assert [(each.row, each.column) for each in again.given.problems] == [(40, column)]
