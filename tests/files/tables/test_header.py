import pytest

from mbptm import InputError, read_products
from tests.files.lists import HEADER, kinds, notices, places, read, refused, rows, text

PRODUCT_A = [["A", 1, 2, 3, 4]]


@pytest.mark.parametrize(
    "header",
    [
        "PRODUCT NAME;ProductionRate;open  orders;outletlimit;Warehouse capacity",
        "Descrição;Produção (kg/h);Pedidos em aberto;Cap. lojas;Estoque máximo",
        "Desc. Produto;Prod./h;Qtde. Pedida;Lim. Loja;Lim. Estoq.",
        "Artículo;Tasa de producción;Demanda;Límite de tiendas;Límite de almacén",
        ";p_i;UD_i;UO_i;UI_i",
        'product;"rate\n(kg/h)";demand;outlet limit;stock limit',
        "Produto;Taxa;Demanda;Limite;\n;;;Lojas;Estoque",
    ],
)
def test_headers_in_common_words_of_three_languages_are_known(header):
    assert rows(read(header, "A;1;2;3;4")) == PRODUCT_A


def test_a_sure_header_beats_a_likely_one():
    found = read("Código;Produto;Taxa;Demanda;Lojas;Estoque;Limite de estoque", "7;A;1;2;3;9;4")
    assert rows(found) == PRODUCT_A
    assert notices(found) == [
        'Taken as: "Lojas" (E) = outlet limit.',
        'Column not used: "Estoque" (F).',
    ]


def test_two_columns_that_fit_are_asked_about():
    lines = [f"{HEADER},Demand", "A,1,9,3,4,2"]
    assert places(refused(text(*lines))) == [("columns_tie", None, "demand", None)]
    assert rows(read(*lines, columns={"demand": "f"})) == PRODUCT_A


def test_an_unknown_column_of_numbers_may_be_the_missing_limit():
    lines = ["product,rate,demand,outlet limit,min stock", "A,1,2,3,4"]
    assert places(refused(text(*lines))) == [("column_perhaps", None, "stock_limit", None)]
    assert rows(read(*lines, columns={"stock_limit": "Min Stock"})) == PRODUCT_A
    assert rows(read(*lines, columns={"stock_limit": None})) == [["A", 1, 2, 3, None]]


@pytest.mark.parametrize("header", ["demand ($)", "demand (R$)"])
def test_money_is_not_taken_for_a_quantity(header):
    assert "column_unknown" in kinds(refused(text(HEADER.replace("demand", header), "A,1,2,3,4")))


def test_a_block_without_a_header_is_matched_by_letters_and_keeps_its_first_row():
    columns = dict(zip(HEADER.split(","), "ABCDE", strict=True))
    assert rows(read("A\t1\t2\t3\t4", columns=columns)) == PRODUCT_A


@pytest.mark.parametrize(
    ("columns", "kind"),
    [
        ({"rate": "K9"}, "no_such_column"),
        ({"speed": "B"}, "not_a_choice"),
        ({"rate": "B", "demand": "B"}, "column_used_twice"),
    ],
)
def test_a_choice_of_columns_that_cannot_be_is_refused(columns, kind):
    assert kinds(refused(text(HEADER, "A,1,2,3,4"), columns=columns))[0] == kind


def test_a_problem_in_products_across_names_the_files_own_cell():
    error = refused(text("i,A,B,A", "p,1,x,1", "UD,2,2,2", "UO,3,3,3", "UI,4,4,4"))
    assert str(error).splitlines() == [
        'Row 1, column D, product: "A" is already in column B.',
        'Row 2, column C, rate: "x" is not a number.',
    ]


def test_an_orders_number_is_not_taken_for_its_demand():
    with pytest.raises(InputError, match="Demand: no header"):
        read_products(b"Produto;Taxa;Pedido;Qtde\nSacola;21;1001;300")
