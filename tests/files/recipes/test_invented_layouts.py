"""A known order book, written with headers and statuses in no language, is never silently wrong."""

from random import Random
from typing import NamedTuple

import pytest

from mbptm import InputError, read_plant
from mbptm.files.recipes.recipe import Filter, Recipe, RecipeFile
from tests.files.exported import BIN, EXPORTS, LARGE, SMALL

KNOWN = {
    "order": "Order",
    "product": "Product",
    "date": "Due date",
    "ordered": "Quantity",
    "open": "Open qty",
    "delivered": "Delivered qty",
    "status": "Status",
    "price": "Price",
    "branch": "Branch",
}


class Export(NamedTuple):
    text: str
    book: list
    recipe: Recipe
    deciding: list
    """The headers of the columns without which the amounts are wrong."""


def invented_word(random):
    return "".join(random.choice("kvzxj") + random.choice("yuw") for _ in range(3)).title()


def invented_export(seed):
    random = Random(seed)
    part = random.choice([None, "delivered", "open"])
    has_status = part is None or random.random() < 0.6
    columns = [
        "order",
        "product",
        "date",
        "ordered",
        *filter(None, [part]),
        *["status"] * has_status,
    ]
    columns += random.sample(["price", "branch"], random.randrange(3))
    random.shuffle(columns)
    is_known = {
        name: random.random() < (0.2 if name in ("status", part) else 0.85) for name in columns
    }
    headers = {name: KNOWN[name] if is_known[name] else invented_word(random) for name in columns}
    statuses = [invented_word(random) for _ in range(random.randint(2, 4))]
    if random.random() < 0.3:
        statuses = [str(number) for number in range(1, len(statuses) + 1)]
    counted = statuses[: len(statuses) // 2]
    separator, mark = random.choice([(",", "."), (";", ","), ("\t", ".")])
    decimals = random.choice([0, 2, 3] if separator != "\t" else [0, 2])

    def written(number):
        return f"{number:.{decimals}f}".replace(".", mark)

    lines = [[headers[name] for name in columns]]
    book = []
    for number in range(random.randint(6, 40)):
        ordered = random.randrange(50, 900)
        delivered = random.choice([0, random.randrange(1, ordered)]) if part else 0
        status = statuses[number % len(statuses)]
        product, day = random.choice([SMALL, LARGE, BIN]), random.randint(11, 15)
        cells = {
            "order": f"SO{500 + number}",
            "product": product,
            "date": f"2027-01-{day}",
            "ordered": written(ordered),
            "open": written(ordered - delivered),
            "delivered": written(delivered),
            "status": status,
            "price": written(random.randint(7, 12)),
            "branch": random.choice(["01", "02"]),
        }
        lines.append([cells[name] for name in columns])
        if status in counted or not has_status:
            book.append([product, day, ordered - delivered])

    ours = {
        name: headers[name] for name in ("order", "product", "date", "delivered") if name in headers
    }
    ours["demand"] = headers.get("open", headers["ordered"])
    filters = (
        [Filter(headers["status"], (*counted,), (*statuses[len(counted) :],))] if has_status else []
    )
    recipe = Recipe(
        "orders", "", (*lines[0],), columns=ours, filters=(*filters,), ignored=(*lines[0],)
    )
    title = [["Report " + invented_word(random)], []] * random.randrange(2)
    text = "\n".join(separator.join(line) for line in [*title, *lines])
    return Export(
        text, book, recipe, [headers[name] for name in (part, "status") if name in headers]
    )


@pytest.fixture
def folder(export, tmp_path):
    for path in (EXPORTS / "plant").iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    (tmp_path / "orders.csv").write_text(export.text, encoding="utf-8")
    return tmp_path


@pytest.fixture(params=range(60))
def export(request):
    return invented_export(request.param)


def book_in(files):
    orders = files.plant().tables["orders"]
    return [[order.product, order.date.day, order.demand] for order in orders.itertuples()]


def test_it_is_read_right_or_asked_about_or_a_doubt_names_the_column(export, folder):
    try:
        files = read_plant(folder)
    except InputError as error:
        kinds = {problem.kind for problem in error.problems}
        assert kinds <= {"column_unknown", "columns_tie", "part_perhaps"}
        return
    doubts = [
        str(notice)
        for notice in files.notices
        if notice.details.get("notice", notice).kind in ("values_counted", "part_unused")
    ]
    is_named = any(header in doubt for header in export.deciding for doubt in doubts)
    assert book_in(files) == export.book or is_named


def test_with_its_recipe_it_is_read_right(export, folder):
    assert (
        book_in(read_plant(folder, recipes=RecipeFile((export.recipe,)).as_json())) == export.book
    )
