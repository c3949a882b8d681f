"""What a changed list of products means for the rest of a plant's draft."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from mbptm.base.checks import is_among
from mbptm.planning.draft import Draft, numbered
from mbptm.schedule.outline import Outline
from mbptm.schedule.plant.codes import CodeAndName, ProductIndex, same_products
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.setups import lanes_named, layout_name
from mbptm.schedule.record.entries import OPENING, Named
from mbptm.schedule.record.ledger import ledger_of

_BY_FILM = ("lead_days", "waste")
"""The columns in which a new product gets the usual figure of its film."""
_UNKNOWN_PRODUCT = ("unknown_product", "misspelt")
_NAMING_PRODUCTS = ("orders", "batches", "arrivals")
"""The tables that keep a product in use."""
_NAMING_LAYOUTS = {"fixed_runs": "batch", "extruders": "opening_batch"}


def new_names(old: pd.DataFrame, new: pd.DataFrame) -> dict[str, str]:
    """Returns the name in the new products table of each product of the old that it has."""
    return same_products(ProductIndex.of(old).labels, ProductIndex.of(new))


def renamed(draft: Draft[Plant], names: Mapping[str, str], but_in: set[str]) -> Draft[Plant]:
    """Returns the draft with new names in its runs and tables, apart from those `but_in`.

    `names` has the new name of every product, by its old one.
    """
    order = {name.strip(): row for row, name in enumerate(draft.tables["products"]["product"])}

    def new_name(cell: str) -> str:
        return names.get(cell.strip(), cell)

    def new_batch(batch: str, extruder: str) -> str:
        lanes = lanes_named(batch, extruder, names)
        if not lanes or batch in listed:
            return batch
        return layout_name(extruder, sorted(map(new_name, lanes), key=order.__getitem__))

    def new_outline(stored: Mapping[str, Any] | None) -> dict[str, Any] | None:
        return Outline.stored(stored).renamed(new_name, new_batch)._asdict() if stored else None

    listed = set(draft.tables["batches"]["batch"])
    tables = dict(draft.tables)
    for name in {*_NAMING_PRODUCTS, "steps"} - but_in:
        tables[name] = tables[name].assign(
            product=tables[name]["product"].map(new_name).astype("str")
        )
    for name, column in _NAMING_LAYOUTS.items():
        batches = map(new_batch, tables[name][column], tables[name]["extruder"])
        tables[name] = tables[name].assign(**{column: pd.array(list(batches), dtype="str")})
    return replace(
        draft,
        tables=tables,
        schedule=new_outline(draft.schedule),
        schedule_before=new_outline(draft.schedule_before),
    )


def renamed_in_the_grid(earlier: Sequence[Draft[Plant]], draft: Draft[Plant]) -> dict[str, str]:
    """Returns each product's new name by its old, if other tables still use an old one.

    The old names are those of the latest of the `earlier` drafts that knew all those tables use.
    A product without a code is taken as renamed if its row now has a name that is new.
    """
    unknown = {problem.value for problem in draft.problems if problem.kind in _UNKNOWN_PRODUCT}
    lists = [each.tables["products"] for each in earlier if each.lineage == draft.lineage]
    knowing = [products for products in lists if unknown and unknown <= set(products["product"])]
    if not knowing:
        return {}
    old, new = knowing[-1], draft.tables["products"]
    names = new_names(old, new)
    for row in old.index.intersection(new.index):
        old_name, name = old["product"][row].strip(), new["product"][row].strip()
        if old_name and name and old_name not in names and name not in names.values():
            names[old_name] = name
    return names


def renamed_everywhere(draft: Draft[Plant], names: Mapping[str, str]) -> Draft[Plant]:
    """Returns the draft with the new names in all tables, in its runs and in its record."""
    record = draft.memory.record
    ledger = ledger_of(record)
    labels = {
        product: (code, names[name])
        for product, (code, name) in ledger.products.items()
        if names.get(name, name) != name
    }
    if labels:
        record += [Named(at=ledger.now, source="planner", products=labels)]
    return replace(renamed(draft, names, set()), memory=draft.memory._replace(record=record))


def with_those_in_use(
    draft: Draft[Plant], old: pd.DataFrame, stock: Mapping[str, float]
) -> tuple[Draft[Plant], list[str]]:
    """Returns the draft with the old products that its list lacks, if they have goods or orders.

    Their names come second.
    """
    products = draft.tables["products"]
    in_use = {name for name, level in stock.items() if level}
    in_use |= {name for table in _NAMING_PRODUCTS for name in draft.tables[table]["product"]}
    names = old["product"].str.strip()
    kept = old[is_among(names, in_use) & ~is_among(names, list(new_names(old, products)))]
    longer = pd.concat([products, kept]).fillna("").astype("str")
    return draft.with_tables(products=numbered(longer)), kept["product"].tolist()


def with_usual_figures(draft: Draft[Plant], names: list[str]) -> Draft[Plant]:
    """Returns the draft in which these products have their film's usual lead days and waste.

    Only empty cells are filled. For a new film, the figure is the whole plant's most usual.
    """
    products = draft.tables["products"].copy()
    films = products.get("film", pd.Series("", products.index)).str.strip()
    is_new = is_among(products["product"], names)
    for column in set(_BY_FILM) & set(products):
        cells = products[column].str.strip()
        known = cells[~is_new & products["product"].ne("")].replace("", "0")
        for row in products.index[is_new & cells.eq("")]:
            of_its_film = known[films == films[row]]
            usual = (known if of_its_film.empty else of_its_film).mode()
            if len(usual) and usual.iloc[-1] != "0":
                products.loc[row, column] = usual.iloc[-1]
    return draft.with_tables(products=products)


def lacking_usual_figures(draft: Draft[Plant], names: list[str]) -> list[str]:
    """Returns those of the products that `with_usual_figures` would change."""
    products = draft.tables["products"]
    differs = with_usual_figures(draft, names).tables["products"].ne(products).any(axis=1)
    return products["product"][differs].tolist()


def without_usual_figures(draft: Draft[Plant], names: list[str]) -> Draft[Plant]:
    """Returns the draft in which these products have a 0 where lead days or waste are empty."""
    products = draft.tables["products"].copy()
    for column in set(_BY_FILM) & set(products):
        is_empty = is_among(products["product"], names) & products[column].str.strip().eq("")
        products.loc[is_empty, column] = "0"
    return draft.with_tables(products=products)


def added_since_the_start(draft: Draft[Plant]) -> list[str]:
    """Returns the products with a film that the plant did not have when its record began."""
    entries = draft.memory.record.entries
    products = draft.tables["products"]
    first = [entry for entry in entries if isinstance(entry, Named) and entry.at == OPENING]
    if not first or "film" not in products:
        return []
    present = ledger_of(draft.memory.record).products
    labels = {
        key: CodeAndName(*present.get(key, label)) for key, label in first[-1].products.items()
    }
    old = set(same_products(labels, ProductIndex.of(products)).values())
    has_film = products["film"].str.strip().ne("")
    return [name for name in products["product"][has_film].tolist() if name.strip() not in old]
