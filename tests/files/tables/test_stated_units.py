import pytest

from tests.files.lists import HEADER, notices, places, read, refused, rows, text

IN_KG = "product,rate (kg/h),demand (kg),outlet limit (kg),stock limit (kg)"


@pytest.mark.parametrize(
    "lines",
    [
        [IN_KG.replace("demand (kg)", "demand [t]"), "A,60,2,3,4"],
        [IN_KG.replace("kg/h", "grams per hour"), "A,60000,2000,3,4"],
        [IN_KG, "A,1 kg/min,2t,3000 g,4 KG", "B,1,1,1,1"],
        [HEADER, ",kg/h,t,kg,kg", "A,60,2,3,4"],
        [",kg/h,t,kg,kg", HEADER, "A,60,2,3,4"],
        ["Rates in g/h; quantities in kg", HEADER, "A,60000,2000,3,4"],
        [HEADER, "A,60000,2000,3,4", "", "Quantities in kg. Rates in grams per hour."],
        ["product,rate,,demand,,outlet limit,,stock limit,", "A,60,kg/h,2,t,3,kg,4,kg"],
        ["product,rate,UM,demand,UM,outlets (kg),stock (kg)", "A,60,kg/h,2,t,3,4"],
        [f"{HEADER},unit", "A,1,2000,3,4,kg/min", "B,1,1,1,1,kg/h"],
        [HEADER.replace("rate", "rate,rate unit"), "A,1,kg/min,2000,3,4", "B,1,kg/h,1,1,1"],
        [f"UM,{HEADER.replace('rate', 'rate/h')}", "T,A,0.06,2,0.003,0.004", "KG,B,1,1,1,1"],
        ["Produto;Taxa;Demanda;Limite (kg);", ";(kg/h);(t);Lojas;Estoque", "A;60;2;3;4"],
    ],
)
def test_a_unit_is_converted_wherever_it_is_stated(lines):
    found = read(*lines)
    assert rows(found)[0] == ["A", 60, 2000, 3, 4]
    assert found.settings == {"unit": "kg", "rate_per": "hour"}
    assert "converted" in [notice.kind for notice in found.notices]


def test_grams_pounds_and_tonnes_become_kg_without_binary_noise():
    assert rows(read(IN_KG, "A,21600 g/h,100 lb,1.1 t,4")) == [["A", 21.6, 45.359237, 1100, 4]]


def test_a_column_without_a_unit_is_said_to_take_the_others():
    found = read("product,rate (g/min),demand (g),outlet limit (g),stock limit", "A,1,2,3,4")
    assert found.settings == {"unit": "g", "rate_per": "minute"}
    assert notices(found) == ["The stock limit states no unit, and is taken to be in g."]


@pytest.mark.parametrize("title", ["Extruder 2: 0.2 t/h", ",,Unidade:,Recife"])
def test_a_title_about_something_else_sets_no_unit(title):
    assert read(title, HEADER, "A,1,2,3,4").settings == {}


def test_a_business_unit_is_no_unit():
    found = read(f"{HEADER},Unidade", "A,1,2,3,4,Recife")
    assert rows(found) == [["A", 1, 2, 3, 4]]
    assert found.settings == {}


@pytest.mark.parametrize(
    ("lines", "place"),
    [
        (
            [IN_KG.replace("/h", "/day"), "A,1,2,3,4"],
            ("unit_period", None, "rate", "rate (kg/day)"),
        ),
        ([IN_KG, "A,1,2 boxes,3,4"], ("unit_clash", 2, "demand", "2 boxes")),
        ([HEADER, "A,1,1.2 t,3,4", "B,1,900,3,4"], ("unit_alone", 2, "demand", "1.2 t")),
    ],
)
def test_a_unit_that_cannot_be_converted_is_never_dropped(lines, place):
    assert places(refused(text(*lines))) == [place]


@pytest.mark.parametrize(
    "lines",
    [
        ["product,rate (un/h),demand (mil un)", "A,6000,20"],
        ["product,rate (MIL/h),demand (x1000 pcs)", "A,6,20"],
        ["Quantidades em milheiros", "product,rate,demand", "A,6,20"],
        ["product,U.M.,rate,demand", "A,MI,6,20"],
        ["product,rate,demand", "A,6 mil,20 milheiros"],
    ],
)
def test_thousands_become_pieces(lines):
    found = read(*lines)
    assert found.products[["rate", "demand"]].to_numpy().tolist() == [[6000, 20_000]]
    assert found.settings["unit"] == "units"
