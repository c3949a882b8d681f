import json
from datetime import date

import pytest
from click.testing import CliRunner

from mbptm import read_plant, read_products
from mbptm.base.language import speaking
from mbptm.cli import main
from mbptm.files.exports.schedule import schedule_workbook
from mbptm.files.exports.web import film_colour
from mbptm.files.notation.local import date_meant, number_meant, number_shown
from mbptm.files.notation.typed import typed_limit
from mbptm.files.notation.units import Unit
from mbptm.planning.batch.csv import products_csv
from mbptm.planning.batch.workbook import plan_workbook
from mbptm.planning.plant.template import plant_template
from mbptm.planning.samples import FOLDER, sample, sample_plant, sample_titles
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.edits import lock_of, with_locks
from mbptm.schedule.tracking.closing import close_day
from mbptm.words.amounts import amount, day, duration
from mbptm.words.catalogue import languages, spoken
from tests.files.lists import plan_of
from tests.schedule.schedules import first_schedule

each_language = pytest.mark.parametrize("language", languages())


@pytest.mark.parametrize(
    ("chosen", "browser", "weight", "monday", "hours"),
    [
        (None, "pt-BR", "1.234,5 kg", "seg., 4 de jan.", "1.000 h"),
        (None, "pt-PT", "1.234,5 kg", "seg., 4 de jan.", "1.000 h"),
        (None, "es-AR", "1.234,5 kg", "lun, 4 ene", "1.000 h"),
        (None, "es-MX", "1,234.5 kg", "lun 4 de ene", "1,000 h"),
        ("es", "pt-BR", "1.234,5 kg", "lun, 4 ene", "1.000 h"),
        ("en", "pt-BR", "1,234.5 kg", "Mon 4 Jan", "1,000 h"),
        (None, "de-DE", "1,234.5 kg", "Mon 4 Jan", "1,000 h"),
        (None, "no such thing", "1,234.5 kg", "Mon 4 Jan", "1,000 h"),
    ],
)
def test_numbers_and_dates_are_written_in_the_local_way(chosen, browser, weight, monday, hours):
    with speaking(spoken(chosen, browser)):
        assert amount(1234.5, "kg") == weight
        assert day(date(2027, 1, 4)) == monday
        assert duration(60_000) == hours


def value_of(cell):
    value, _problems = typed_limit("stock_total", cell, Unit("kg"))
    return value


@pytest.mark.parametrize(
    ("language", "typed", "value"),
    [
        ("pt", "1.500", 1500),
        ("pt", "1,500", 1.5),
        ("pt", "1.500 g", 1.5),
        ("pt", "0.500", 0.5),
        ("es-MX", "1.500", 1.5),
        ("es-MX", "1,500", 1500),
        ("en", "1.500", None),
        ("es-419", "1.500", None),
        ("es", "1,500", None),
        ("es-ES", "1,500", 1.5),
    ],
)
def test_what_is_typed_in_one_language_means_the_same_in_all(language, typed, value):
    with speaking(language):
        cell = number_meant(typed)
    for other in ("en", "pt", "es-MX"):
        with speaking(other):
            assert value_of(cell) == value
            if value:
                typed_again = number_meant(number_shown(cell))
                assert value_of(typed_again) == value


def test_a_typed_date_has_its_day_first():
    with speaking("pt"):
        assert date_meant("04/01/2027") == "2027-01-04"


@each_language
def test_every_export_of_a_batch_opens_again(language):
    with speaking(language):
        for title in sample_titles()[:3]:
            draft = sample(title)
            for batch in (draft.model, draft.model.replace(unit="units")):
                workbook = plan_workbook(plan_of(batch))
                with speaking("en"):
                    assert read_products(workbook).batch() == batch
            opened = read_products(products_csv(draft, draft.decimal))
            assert opened.batch().catalogue.equals(draft.model.catalogue)


@each_language
def test_every_export_of_a_plant_opens_again(language):
    schedule = close_day(first_schedule("small with priorities"))
    schedule = with_locks(schedule, {lock_of(outline_of(schedule).runs[0])})
    tables = schedule.plant.tables
    plant = schedule.plant.replace(
        products=tables["products"].assign(piece_weight=4.5),
        orders=tables["orders"].assign(order="A1", customer="Zé"),
        calendar=tables["calendar"].assign(start="06:00"),
    )
    with speaking(language):
        workbook = schedule_workbook(replay_outline(plant, outline_of(schedule)))
    opened = read_plant(workbook)
    assert opened.plant(rate_per="hour") == plant
    assert [notice for notice in opened.notices if "unused" in repr(notice)] == []


@each_language
def test_the_template_opens_as_six_tables_of_three_rows(language):
    with speaking(language):
        template = plant_template()
    tables = read_plant(template).plant().tables
    assert [len(table) for table in tables.values()] == [3, 3, 3, 3, 3, 3]


@each_language
def test_a_translated_sample_is_the_same_plant_in_the_same_colours(language):
    english = sample_plant().model.tables["products"]
    with speaking(language):
        products = sample_plant().model.tables["products"]
        assert len(sample_plant(1).model.tables["batches"]) == 23
    assert products["film"].map(film_colour).equals(english["film"].map(film_colour))
    assert (products["product"] == english["product"]).all() == (language == "en")


SOLVE = ("solve", str(FOLDER / "shift.csv"))


def run(*arguments, env=None):
    return CliRunner(env=env).invoke(main, arguments)


def test_the_flag_may_come_before_or_after_the_command():
    before = run("--language=pt", *SOLVE, "--stock-total=1.500")
    after = run(*SOLVE, "--stock-total=1.500", "--language=pt")
    assert before.output == after.output


def test_the_flag_settles_what_a_typed_number_means():
    assert "de 1.500 kg" in run(*SOLVE, "--stock-total=1.500", "--language=pt").output
    assert "could be 1.5 or 1500" in run(*SOLVE, "--stock-total=1.500").output


def test_the_flag_translates_csv_headers_and_help():
    assert "Produto;" in run(*SOLVE, "--stock-total=1.500", "--language=pt", "--format=csv").output
    assert "minutos" in run("advise", "--language=es", "--help").output


@each_language
def test_json_is_the_same_in_every_language(language):
    english = run(*SOLVE, "--format=json", "--language=en")
    translated = run(*SOLVE, "--format=json", f"--language={language}")
    assert json.loads(translated.stdout) == json.loads(english.stdout)


def test_a_command_in_spanish_asks_for_the_mark_where_the_system_has_no_region():
    no_region = dict.fromkeys(["LANGUAGE", "LC_ALL", "LC_CTYPE", "LC_NUMERIC", "LANG"])
    result = run(*SOLVE, "--stock-total=1,500", "--language=es", env=no_region)
    assert result.exit_code == 2
    assert '"1,500"' in result.output
