import json
from datetime import date

import pytest
from click.testing import CliRunner

from mbptm import read_plant, read_products, solve
from mbptm.base.language import speaking
from mbptm.cli import main
from mbptm.files.drafts.samples import FOLDER, sample, sample_plant, sample_titles
from mbptm.files.exports.csv import products_csv
from mbptm.files.exports.schedule import schedule_workbook
from mbptm.files.exports.template import plant_template
from mbptm.files.exports.web import film_colour
from mbptm.files.exports.workbook import plan_workbook
from mbptm.files.notation.local import date_meant, number_meant, number_shown
from mbptm.files.notation.typed import typed_limit
from mbptm.files.notation.units import Unit
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.closing import close_day
from mbptm.schedule.revising.edits import lock_of, with_locks
from mbptm.schedule.search.running import replayed
from mbptm.words.amounts import amount, day, duration
from mbptm.words.catalogue import languages, spoken
from tests.schedule.test_revising import first_schedule

each_language = pytest.mark.parametrize("language", languages())


@pytest.mark.parametrize(
    ("chosen", "browser", "said"),
    [
        (None, "pt-BR", "1.234,5 kg; seg., 4 de jan."),
        (None, "pt-PT", "1.234,5 kg; seg., 4 de jan."),
        (None, "es-AR", "1.234,5 kg; lun, 4 ene"),
        (None, "es-MX", "1,234.5 kg; lun 4 de ene"),
        ("es", "pt-BR", "1.234,5 kg; lun, 4 ene"),
        ("en", "pt-BR", "1,234.5 kg; Mon 4 Jan"),
        (None, "de-DE", "1,234.5 kg; Mon 4 Jan"),
        (None, "no such thing", "1,234.5 kg; Mon 4 Jan"),
    ],
)
def test_numbers_and_dates_are_written_in_the_local_way(chosen, browser, said):
    with speaking(spoken(chosen, browser)):
        assert f"{amount(1234.5, 'kg')}; {day(date(2027, 1, 4))}" == said
        assert duration(60_000) == f"1{said[1]}000 h"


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
            assert typed_limit("stock_total", cell, Unit("kg"))[0] == value
            if value:
                assert (
                    typed_limit("stock_total", number_meant(number_shown(cell)), Unit("kg"))[0]
                    == value
                )


def test_a_typed_date_has_its_day_first():
    with speaking("pt"):
        assert date_meant("04/01/2027") == "2027-01-04"


@each_language
def test_every_export_of_a_batch_opens_again(language):
    with speaking(language):
        for title in sample_titles()[:3]:
            draft = sample(title)
            for batch in (draft.model, draft.model.replace(unit="units")):
                workbook = plan_workbook(solve(batch))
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
        workbook, template = (
            schedule_workbook(replayed(plant, outline_of(schedule))),
            plant_template(),
        )
    assert read_plant(workbook).plant() == plant
    assert [each for each in read_plant(workbook).notices if "unused" in repr(each)] == []
    assert [len(table) for table in read_plant(template).plant().tables.values()] == [3] * 6


@each_language
def test_a_translated_sample_is_the_same_plant_in_the_same_colours(language):
    english = sample_plant().model.tables["products"]
    with speaking(language):
        products = sample_plant().model.tables["products"]
        assert len(sample_plant(1).model.tables["batches"]) == 23
    assert products["film"].map(film_colour).equals(english["film"].map(film_colour))
    assert (products["product"] == english["product"]).all() == (language == "en")


def test_the_flag_chooses_before_or_after_the_command_and_json_stays():
    def run(*arguments):
        return CliRunner().invoke(main, arguments).output

    solving = "solve", str(FOLDER / "shift.csv"), "--stock-total=1.500"
    assert run("--language=pt", *solving) == run(*solving, "--language=pt")
    assert "de 1.500 kg" in run(*solving, "--language=pt")
    assert "could be 1.5 or 1500" in run(*solving)
    assert "Produto;" in run(*solving, "--language=pt", "--format=csv")
    assert "minutos" in run("advise", "--language=es", "--help")
    as_json = "solve", str(FOLDER / "shift.csv"), "--format=json"
    results = [
        json.loads(CliRunner().invoke(main, [*as_json, f"--language={each}"]).stdout)
        for each in languages()
    ]
    assert results == results[:1] * len(languages())


def test_a_command_in_spanish_asks_for_the_mark_where_the_system_has_no_region():
    arguments = "solve", str(FOLDER / "shift.csv"), "--stock-total=1,500", "--language=es"
    no_region = dict.fromkeys(["LANGUAGE", "LC_ALL", "LC_CTYPE", "LC_NUMERIC", "LANG"])
    result = CliRunner(env=no_region).invoke(main, arguments)
    assert result.exit_code == 2
    assert '"1,500"' in result.output
