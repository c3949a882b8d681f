import pytest

from tests.files.lists import formatted, plant_with, read, refused, rows, table_of, text

A = "Sacola 30x40"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Item,Qty,Ship date", f"2026-12-01,{A},100,2027-01-13"),
        ("Order date,Item,Qty,Required by", f"2026-12-01,{A},100,2027-01-13"),
        ("Fecha;Fecha de entrega;Producto;Cantidad", f"01/12/2026;13/01/2027;{A};100"),
        ("Dt. Emissão;Dt. Entrega;Produto;Qtd.", f"01/12/2026;13/01/2027;{A};100"),
        ("Data;Entrega;Produto;Qtde", f"13/01/2027;Retira;{A};100"),
        ("Date,Created at,Item,Qty", f"2027-01-13,2026-12-01,{A},100"),
        ("No.,Date,Item,Qty", f"46001,2027-01-13,{A},100"),
        ("Item,Due,Qty,Delivered qty,Qty to deliver", f"{A},2027-01-13,300,200,100"),
        ("Item,Due,Ordered,Open qty", f"{A},2027-01-13,300,100"),
        ("Item,Due,Quantity,Outstanding quantity", f"{A},2027-01-13,300,100"),
        ("Item,Due,Qty ordered,Qty shipped", f"{A},2027-01-13,300.1,200.1"),
        ("Produto;Entrega;Qtde;Qtde faturada;Saldo", f"{A};13/01/2027;300;200;100"),
        ("Produto;Entrega;Qtde;Saldo", f"{A};13/01/2027;100;950,00"),
        ("Item,Due,Qty,Rate,Amount", f"{A},2027-01-13,100,9.5,950"),
        ("Item,Due,Qty,Price,Open amount", f"{A},2027-01-13,100,9.5,950"),
        ("Item,Due,Qty,Order amount", f"{A},2027-01-13,100,950"),
        ("Item,Due,Amount,Price", f"{A},2027-01-13,100,9.5"),
        ("Código;Nome;Descrição;Entrega;Qtde", f"17;Mercado;{A};13/01/2027;100"),
        ("Produto;Entrega;Qtde;Un. Med.", f"{A};13/01/2027;0,1;TON"),
        ("Produto;Entrega;Qtde;UM", f"{A};13/01/2027;0,1;TO"),
        ("Produto;Entrega;Qtde;Vl Unit;A Faturar", f"{A};13/01/2027;100;12,50;1.250,00"),
        (
            "Produto;Entrega;Qtde Ped.;Qtde Entr.;Qtde Cancelada;% Atendido",
            f"{A};13/01/2027;150;40;10;27",
        ),
        ("Produto;Entrega;Qtde;Emb", f"{A};13/01/2027;0,1;TON"),
    ],
)
def test_the_right_column_of_an_order_is_taken(header, row):
    assert table_of(plant_with(orders=[header, row]), "orders") == [[A, 13, 100]]


@pytest.mark.parametrize(
    ("header", "row", "named"),
    [
        ("Data;Produto;Qtde;Quando", f"01/12/2026;{A};100;13/01/2027", '"Quando" (D)'),
        ("Produto;Entrega;Qtde;Saldo", f"{A};13/01/2027;300;100", '"Saldo" (D)'),
        ("Name,Item,Due,Qty", "Shop,Unknown,2027-01-13,1", '"Name" (A), "Item" (B)'),
    ],
)
def test_two_columns_that_fit_are_asked_about(header, row, named):
    [problem] = plant_with(orders=[header, row]).problems
    assert problem.kind == "columns_tie"
    assert named in str(problem)


def test_an_amount_formatted_as_money_is_no_quantity():
    orders = formatted(["Item", "Due", "Amount"], [A, "2027-01-13", (950, '"R$" #,##0.00')])
    assert [each.column for each in plant_with(orders=orders).problems] == ["demand"]


def test_a_bare_stock_is_a_limit_only_beside_a_bare_outlets():
    assert rows(read("product,rate,demand,outlets,stock", "A,1,2,3,4")) == [["A", 1, 2, 3, 4]]
    lone = text("product,rate,demand,outlet limit,inventory", "A,1,2,3,4")
    assert '"inventory" (E), but that may as well be' in str(refused(lone))


def test_a_minimum_is_no_limit():
    header = "Produto;Taxa;Demanda;Lojas (kg) mín;Lojas (kg) máx;Estoque mínimo;Estoque máximo"
    assert rows(read(header, "A;1;2;0;3;0;4")) == [["A", 1, 2, 3, 4]]


@pytest.mark.parametrize(
    ("status", "open_orders"),
    [
        ("CANCELADO", 1),
        ("9 - Faturado total", 1),
        ("Cancelado - sem crédito", 1),
        ("Faturado parcial", 2),
        ("To deliver", 2),
        ("Not delivered", 2),
        ("", 2),
    ],
)
def test_only_orders_that_need_no_more_goods_are_left_out(status, open_orders):
    orders = ["Item;Due;Qty;Situação", f"{A};2027-01-13;1;Aberto", f"{A};2027-01-14;2;{status}"]
    assert len(table_of(plant_with(orders=orders), "orders")) == open_orders


def test_a_header_of_two_rows_gives_the_due_date_and_the_balance():
    cells = [
        ["Produto", "Data", None, "Quantidade"],
        [None, "Emissão", "Entrega", "Pedida", "Saldo em aberto"],
    ]
    orders = formatted(*cells, [A, "2026-12-01", "2027-01-13", 300, 100], merges=["B1:C1", "D1:E1"])
    assert table_of(plant_with(orders=orders), "orders") == [[A, 13, 100]]


def test_a_balance_without_results_is_not_passed_over():
    orders = formatted(
        ["Produto", "Entrega", "Qtde", "Em aberto"], [A, "2027-01-13", 300, "=C2-40"]
    )
    assert "never been calculated" in str(plant_with(orders=orders).problems[0])


def test_an_unknown_unit_is_not_taken_for_kg():
    found = plant_with(orders=["Produto;Entrega;Qtde;U.M.", f"{A};13/01/2027;2;FD"])
    assert [each.kind for each in found.problems] == ["unit_clash"]
