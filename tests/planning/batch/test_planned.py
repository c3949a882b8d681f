"""Whether a batch can run is worked out once, and every answer about it says so."""

import io
from dataclasses import replace

import pytest
from click.testing import CliRunner
from python_calamine import CalamineWorkbook

from mbptm.batch.changes import Change
from mbptm.cli import main
from mbptm.lanes.proposals import proposals
from mbptm.planning.batch.choosing import (
    catalogue_of,
    extruder_of,
    with_batch,
    with_extruders_rates,
)
from mbptm.planning.batch.csv import distribution_csv
from mbptm.planning.batch.planned import best_changes, planned, with_changes
from mbptm.planning.batch.printable import batch_sheet
from mbptm.planning.batch.workbook import plan_workbook
from mbptm.words.lanes import objection
from tests.files.lists import catalogue

TOO_NARROW = {"in_batch": {3: False}}
"""Leaves lanes of 250 and 300 mm, where the extruder needs 800."""


def first_suggestion(**fields):
    draft = replace(catalogue(), **fields)
    [best] = proposals(catalogue_of(draft), extruder_of(draft), 1, (), (), varied=True).batches
    return with_batch(draft, best.plan.batch)


def removals(draft):
    levers = best_changes(planned(draft), most=100)
    return [lever for lever in levers if lever.change.limit == "in_batch"]


def title_of_objection(draft):
    found = objection(planned(draft).fit)
    return found and found.title


def test_no_lane_is_taken_out_that_leaves_the_tube_too_narrow():
    draft = first_suggestion()
    assert removals(replace(draft, extruder={}))
    for lever in removals(draft):
        assert title_of_objection(with_changes(draft, [lever.change])) is None
    assert removals(catalogue()) == []


def test_taking_a_lane_out_is_promised_at_the_rates_of_the_narrower_tube():
    # At 200 m/min the throughput binds, so the two lanes that stay share all 90 kg/h.
    draft = catalogue(demand={1: "900", 2: "900"})
    draft = replace(draft, extruder={**draft.extruder, "min_width": "", "speed": "200"})
    draft = with_extruders_rates(draft)
    [lever] = removals(draft)
    assert lever.change == Change("in_batch", "T-shirt bag 38x48 white", True, False)
    after = planned(with_changes(draft, [lever.change]))
    rates = after.longest.batch.products.query("in_batch")["rate"]
    assert rates.tolist() == pytest.approx([90 * 250 / 570, 90 * 300 / 570], abs=0.001)
    assert (lever.time, lever.to_demand) == (after.longest.time, after.longest.totals["to_demand"])


def test_no_lane_is_taken_out_while_the_rates_are_not_the_extruders():
    draft = catalogue(rate={1: "30"})
    draft = replace(draft, extruder={**draft.extruder, "min_width": ""})
    assert removals(with_extruders_rates(draft))
    assert removals(draft) == []


def test_a_suggested_batch_runs_as_long_as_its_card_says():
    assert not planned(first_suggestion(run="1h")).is_shortened


def test_nothing_is_suggested_for_a_batch_that_cannot_run():
    assert best_changes(planned(catalogue()), most=12)
    assert best_changes(planned(catalogue(**TOO_NARROW)), most=12) == []


def texts_of_exports(draft):
    plan = planned(draft)
    book = CalamineWorkbook.from_filelike(io.BytesIO(plan_workbook(plan)))
    sheets = [
        str(book.get_sheet_by_name(name, load_merged_cells=False).to_python())
        for name in ("Summary", "Distribution")
    ]
    return [*sheets, batch_sheet(plan).decode(), distribution_csv(plan, "point").decode()]


def test_every_export_says_that_a_batch_cannot_run_and_why():
    for text in texts_of_exports(catalogue(**TOO_NARROW)):
        assert "Cannot run" in text
        assert "Lanes and trim are 570 mm wide" in text
        assert "Run for" not in text
    for text in texts_of_exports(catalogue()):
        assert "Cannot run" not in text


@pytest.mark.parametrize("command", [["solve"], ["advise", "--target", "480"]])
def test_the_commands_say_it_of_a_workbook(command, tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(plan_workbook(planned(catalogue(**TOO_NARROW))))
    result = CliRunner().invoke(main, [*command, str(path)])
    assert result.exit_code == 0
    assert "Cannot run: Lanes and trim are 570 mm wide" in result.stderr


@pytest.mark.parametrize(
    ("cells", "title"),
    [
        ({}, None),
        ({"width": {4: "30o"}}, None),
        ({"width": {4: "30o"}, **TOO_NARROW}, "Cannot run"),
        ({"width": {4: "-5"}, **TOO_NARROW}, "Cannot run"),
        ({"width": {1: "30o"}}, "Not checked"),
        ({"width": {1: ""}}, "Not checked"),
        ({"width": {1: "30o", 2: "1300"}}, "Cannot run"),
        ({"width": {1: "30o"}, "film": {2: "LD black"}}, "Cannot run"),
        ({"grammage": {1: "1.200"}}, "Not checked"),
        ({"rate": {1: "30"}}, "Check rates"),
    ],
)
def test_a_bad_cell_switches_off_no_more_of_the_check_than_depends_on_it(cells, title):
    assert title_of_objection(catalogue(**cells)) == title


def test_an_extruder_that_cannot_be_read_is_named():
    draft = catalogue()
    draft = replace(draft, extruder={**draft.extruder, "trim": "2o"})
    found = objection(planned(draft).fit)
    assert found.title == "Not checked"
    assert '"2o"' in found.reasons


def test_a_shorter_run_has_its_own_amounts_and_a_wrong_one_gives_the_longest():
    shorter = planned(replace(catalogue(), run="1h"))
    assert shorter.is_shortened
    assert shorter.run.totals["production"] == pytest.approx(15.6 + 18.72 + 23.712)

    too_long = planned(replace(catalogue(), run="9999"))
    assert too_long.run is too_long.longest
    assert len(too_long.run_problems) == 1
