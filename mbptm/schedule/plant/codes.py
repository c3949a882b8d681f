"""Finds the product that a cell means, by its code or by its name."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self, TypeVar

import pandas as pd

from mbptm.base.checks import loosely

Key = TypeVar("Key")

_CODE_IN_BRACKETS = r"\[(?P<code>[^\]]+)\]\s*(?P<name>.*)"
_CODE_THEN_NAME = (_CODE_IN_BRACKETS, r"(?P<code>\S+)(?: [-–|] |: )(?P<name>.+)")
"""The ways to write both in one cell that leave no doubt which part is the code."""
_PERHAPS_BOTH = (
    r"(?P<code>[^\s/-]+)[\s/-]+(?P<name>.+)",
    r"(?P<code>\S+) (?P<name>.+)",
    r"(?P<name>.+?)\s*[(\[](?P<code>[^()\[\]]+)[)\]]",
    r"(?P<name>.+) [-–] (?P<code>\S+)",
)
"""The ways in which the code may be a size or a count, so the name must be its product's too."""
_NUMBER = re.compile(r"0*(?P<digits>\d+?)(?:[.,]0+)?")


class CodeAndName(NamedTuple):
    """What a file says of a product. Either part may be empty."""

    code: str
    name: str

    @classmethod
    def in_cell(cls, text: str) -> Self:
        """Returns the parts of a cell like "[1001] Bag". Any other text is a name."""
        match = re.fullmatch(_CODE_IN_BRACKETS, text.strip())
        return cls(match["code"].strip(), match["name"]) if match else cls("", text.strip())

    def __str__(self) -> str:
        if self.code and self.name:
            return f"[{self.code}] {self.name}"
        return self.code or self.name


def same_code(code: str) -> str:
    """Returns the same text for 1001, 1001.0 and 000001001, whatever the case and spacing."""
    loose = loosely(code)
    number = _NUMBER.fullmatch(loose)
    return number["digits"] if number else loose


class ProductIndex:
    """A plant's products, by their names and their codes."""

    def __init__(self, names: Iterable[str] = (), codes: Mapping[str, str] | None = None) -> None:
        """Indexes the products, whose `codes` are by name.

        A name may also hold its code, or be nothing but a code.
        """
        self.names = {*names} - {""}
        codes = codes or {}
        parts = {name: CodeAndName.in_cell(name) for name in self.names}
        self._codes = {name: codes.get(name) or parts[name].code for name in self.names}
        code_or_name = {name: code or name for name, code in self._codes.items()}
        self._by_exact_code = _grouped(code_or_name, str)
        self._by_code = _grouped(code_or_name, same_code)
        self._by_name = _grouped({name: part.name for name, part in parts.items()}, loosely)

    @staticmethod
    def of(products: pd.DataFrame | Mapping[str, Any]) -> "ProductIndex":
        """Returns the index of a products table, which need not have codes."""
        codes = products["code"].tolist() if "code" in products else []
        return _index_of(tuple(products["product"].tolist()), tuple(codes))

    @cached_property
    def labels(self) -> Mapping[str, CodeAndName]:
        """The code and the name of each product, by that name."""
        return {name: CodeAndName(code, name) for name, code in sorted(self._codes.items())}

    def followed_by(self, earlier: "ProductIndex") -> Self:
        """Returns the index with those products of an earlier one that it lacks."""
        still_there = same_products(earlier.labels, self)
        gone = {name: code for name, code in earlier._codes.items() if name not in still_there}
        codes = gone | self._codes
        return type(self)(codes, codes)

    def with_code(self, code: str) -> str | None:
        """Returns the only product with this code, or None.

        An exact match comes first, so leading zeros count where they tell two products apart.
        """
        return _only(self._by_exact_code.get(code) or self._by_code.get(same_code(code)))

    def named(self, name: str) -> str | None:
        """Returns the only product with this name, whatever the case and spacing."""
        return name if name in self.names else _only(self._by_name.get(loosely(name)))

    def find(self, text: str) -> str | None:
        """Returns the product that a cell means by a name, a code or both, if there is one."""
        if product := self.named(text) or self.with_code(text):
            return product
        for pattern in _CODE_THEN_NAME:
            if match := re.fullmatch(pattern, text):
                product = self.find_both(CodeAndName(match["code"], match["name"]))
                if product:
                    return product
        for pattern in _PERHAPS_BOTH:
            if match := re.fullmatch(pattern, text):
                product = self.named(match["name"])
                if product and self.with_code(match["code"]) == product:
                    return product
        return None

    def find_both(self, said: CodeAndName) -> str | None:
        """Returns the product by its code. The name counts only where the code cannot decide."""
        if product := self.with_code(said.code):
            return product
        product = self.named(said.name)
        if not product:
            return None
        its_code = self._codes[product]
        has_another_code = its_code and same_code(its_code) != same_code(said.code)
        return None if has_another_code else product


@lru_cache(maxsize=4)
def _index_of(names: tuple[str, ...], codes: tuple[str, ...]) -> ProductIndex:
    """Returns an index from a cache, since each step asks for that of a long list many times."""
    stripped = [name.strip() for name in names]
    return ProductIndex(stripped, dict(zip(stripped, map(str.strip, codes), strict=False)))


def _grouped(texts: Mapping[str, str], key: Callable[[str], str]) -> dict[str, list[str]]:
    """Returns the products under the key of each one's text."""
    products: dict[str, list[str]] = {}
    for product, text in texts.items():
        products.setdefault(key(text), []).append(product)
    return products


def _only(products: list[str] | None) -> str | None:
    return products[0] if products and len(products) == 1 else None


def codes_as_names(cells: "pd.Series[str]", products: pd.DataFrame) -> "pd.Series[str]":
    """Returns the cells with the product's name in place of each code."""
    unknown = {*cells.unique().tolist()} - {*products["product"].tolist(), ""}
    if not unknown:
        return cells
    index = ProductIndex.of(products)
    # A name in other capitals stays, and is a problem: a program's names must match exactly.
    meant = {text: index.find(text) for text in unknown if not index.named(text)}
    return cells.map(lambda text: meant.get(text) or text).astype("str")


def with_codes(table: pd.DataFrame, products: pd.DataFrame) -> pd.DataFrame:
    """Returns the table with each product's code before its name, if the plant has codes."""
    if "product" not in table or "code" in table or "code" not in products:
        return table
    codes = table["product"].map(products.set_index("product")["code"])
    coded = table.copy(deep=False)
    coded.insert(list(table.columns).index("product"), "code", codes.fillna("").astype("str"))
    return coded


def same_products(known: Mapping[Key, CodeAndName], index: ProductIndex) -> dict[Key, str]:
    """Returns the name that each known product has in an index, if it is there.

    A product is its code. Its name counts only where the code finds nothing.
    """
    labels = set(index.labels.values())
    look_ups: list[Callable[[CodeAndName], str | None]] = [
        lambda label: label.name if label in labels else None,
        lambda label: index.with_code(label.code),
        lambda label: index.named(label.name),
    ]
    key_of: dict[str, Key] = {}
    for look_up in look_ups:
        found = set(key_of.values())
        for key, label in known.items():
            if key not in found and (name := look_up(label)):
                key_of.setdefault(name, key)
    return {key: name for name, key in key_of.items()}
