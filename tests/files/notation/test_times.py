from datetime import date

import pytest

from tests.files.lists import formatted, notices, places, plant_with, table_of

BAG = "Sacola 30x40"


@pytest.mark.parametrize(
    "lines",
    [
        *(
            ["Máquina;Data;Horas", f"E1;13/01/2027;{time}"]
            for time in ("07:30", "7:30:00", "7h30", "7 h 30 min", "7,5h", "7,5", "450 min")
        ),
        ["Machine,Date,Minutes,Overtime", "E1,2027-01-13,420,30"],
        ["Machine,Date,Regular hours,OT", "E1,2027-01-13,7,0.5"],
        ["Máquina;Data;Início;Fim;Intervalo", "E1;13/01/2027;22:00;06:00;00:30"],
        ["Máquina;Data;Início;Fim", "E1;13/01/2027;06.30;1400"],
        [
            "Máquina;Data;Início;Fim;Início almoço;Fim almoço",
            "E1;13/01/2027;8:00;16:30;12:00;13:00",
        ],
        ["Máquina;Data;Tempo disponível", "E1;13/01/2027;7,5"],
        ["Machine,Date,From,Until", "E1,2027-01-13,8:30 AM,4 PM"],
        ["Machine,Date,Start,End,Hours", "E1,2027-01-13,08:00,17:00,7.5"],
        ["Máquina;qua 13/01/2027;qui 14/01/2027", "E1;7,5;"],
        ["Máquina;13/jan/27;Total", "E1;07:30;07:30"],
        formatted(["Machine", "Date", "Hours"], ["E1", "2027-01-13", (7.5 / 24, "hh:mm")]),
    ],
)
def test_a_working_day_is_450_minutes_however_it_is_written(lines):
    assert table_of(plant_with(calendar=lines), "calendar") == [["E1", 13, 450]]


def test_shifts_keep_their_starts():
    shifts = ["Máquina;Data;Turno;Início;Fim", "E1;13/01/2027;A;6h;10h", ";;B;22h30;2h"]
    calendar = plant_with(calendar=shifts).model.tables["calendar"]
    assert calendar[["start", "minutes"]].to_numpy().tolist() == [["06:00", 240], ["22:30", 210]]


def test_a_shift_with_a_break_within_loses_its_start():
    with_break = ["Máquina;Data;Início;Fim;Intervalo", "E1;13/01/2027;22:00;06:00;00:30"]
    assert "start" not in plant_with(calendar=with_break).model.tables["calendar"]


def test_a_bad_part_of_a_day_is_named_and_stays_bad_in_the_grid():
    plant = plant_with(calendar=["Machine,Date,Hours,Overtime", "E1,2027-01-13,8,some"])
    assert places(plant) == [("not_a_number", 2, "overtime", "some")]
    assert plant.values["calendar"].as_text()["minutes"].tolist() == ["some?"]


def test_a_shift_without_an_end_has_no_minutes():
    plant = plant_with(calendar=["Machine,Date,Start,End", "E1,2027-01-13,08:00,"])
    assert places(plant) == [("empty", 2, "minutes", "")]


@pytest.mark.parametrize("text", ["12/01", "01/12/2027", "12/01/27 14h30", "ter, 12-jan", "Jan 12"])
def test_the_calendar_settles_a_date(text):
    plant = plant_with(orders=["Item;Due;Qty", f"{BAG};{text};1"])
    assert table_of(plant, "orders") == [[BAG, 12, 1]]


def test_a_date_that_the_calendar_does_not_settle_is_asked_about():
    plant = plant_with(orders=["Item;Due;Qty", f"{BAG};03/04/2027;1"])
    assert places(plant) == [("date_order_unknown", 2, "date", "03/04/2027")]


def test_dates_that_excel_swapped_are_swapped_back():
    swapped = (date(2027, 12, 1), "mm/dd/yyyy")
    plant = plant_with(
        orders=formatted(["Item", "Due", "Qty"], [BAG, swapped, 1], [BAG, "13/01/2027", 2])
    )
    assert table_of(plant, "orders") == [[BAG, 12, 1], [BAG, 13, 2]]
    expected = "swapped back: 2027-12-01 was read as 2027-01-12"
    assert any(expected in notice for notice in notices(plant))
