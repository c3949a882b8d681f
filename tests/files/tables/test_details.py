import pytest

from mbptm import Extruder, InputError, read_products, solve
from mbptm.files.exports.csv import distribution_of
from mbptm.planning.batch.csv import products_csv
from mbptm.planning.batch.planned import planned
from mbptm.planning.batch.printable import batch_sheet
from mbptm.planning.batch.workbook import plan_workbook
from tests.files.lists import catalogue, kinds, read

EXTRUDER = Extruder(400, 360, speed=10)


def lane(found):
    [best] = found.propose(EXTRUDER, max_time=60).batches
    _product, width, rate = best.lanes.iloc[0]
    return best.film, width, rate


@pytest.mark.parametrize(
    ("lines", "options", "film"),
    [
        (["Product,Demand,Film,Width,GSM", "A,9,f,381,38"], {}, "f"),
        (["Produto;Demanda;Filme;Largura (cm);Gramatura (g/m²)", "A;9;f;38,1;38"], {}, "f"),
        (["Producto;Demanda;Película;Ancho (m);Gramaje", "A;9;f;0,381;38 g/m²"], {}, "f"),
        (["Product,Demand,Film,Lane width (in),Grammage", "A,9,f,15,38"], {}, "f"),
        (["Product;Demand;Film;Width;Grammage", 'A;9;f;15";38'], {}, "f"),
        (
            ["Produto;Demanda;Material;Cor;Espessura (µm);Largura", "A;9;PEAD;azul;20;381"],
            {"walls": "one"},
            "PEAD azul 20 µm",
        ),
        (
            ["Produto;Demanda;Resina;Espessura parede dupla;Largura", "A;9;PEAD;0,04;381"],
            {},
            "PEAD 40 µm",
        ),
        (
            ["Product,Demand,Film,Thickness (mm),Width", "A,9,bio,0.04,381"],
            {"walls": "both", "density": 0.95},
            "bio",
        ),
    ],
)
def test_a_film_gives_the_same_lane_however_it_is_described(lines, options, film):
    assert lane(read(*lines, **options)) == (film, 381, 8.686)


def test_walls_and_density_are_asked_only_where_they_matter():
    found = read("Product,Rate,Demand,Film,Thickness,Width", "A,1,9,bio,20,381")
    assert solve(found.batch(max_time=5)).time == 5
    assert found.propose(Extruder(400, throughput=9), max_time=5).batches
    with pytest.raises(InputError) as caught:
        lane(found)
    assert kinds(caught.value) == ["walls_unknown", "density_unknown"]


@pytest.mark.parametrize(
    ("row", "kind", "words"),
    [
        ("B,1,9,f,30x40,38", "not_a_number", "30x40"),
        ("B,1,9,f,381,40", "two_grammages", "differs from row 3"),
    ],
)
def test_problems_of_lanes_have_the_files_rows_and_spare_the_batch(row, kind, words):
    found = read("Title", "Product,Rate,Demand,Film,Width,Grammage", "A,1,9,f,381,38", row)
    assert len(found.batch().products) == 2
    with pytest.raises(InputError, match=words) as caught:
        lane(found)
    problem = caught.value.problems[0]
    assert (problem.kind, problem.row) == (kind, 4)


def test_a_list_without_rates_is_no_batch():
    with pytest.raises(InputError, match="Row 2, rate: the cell is empty"):
        read("Product,Demand,Film,Width", "A,9,f,381").batch()


def test_codes_and_widths_reach_the_exports_and_come_back():
    draft = catalogue()
    plan = planned(draft)
    assert distribution_of(plan.run).iloc[0, :2].tolist() == ["T-shirt bag 25x35 white", "0101"]
    sheet = batch_sheet(plan).decode()
    assert all(part in sheet for part in ("white (0101)", "<b>380 mm</b>", "trim: 950 mm"))
    for exported in (plan_workbook(plan), products_csv(draft, "comma")):
        assert read_products(exported).batch().catalogue.equals(draft.model.catalogue)
