"""Reads what a command was given, and tells the user what was assumed on the way."""

import sys
from typing import Any, BinaryIO

import click

from mbptm.base.problems import InputError, Notice, Problem
from mbptm.base.settings import LIMITS, TOTALS
from mbptm.batch.data import Batch
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.typed import typed_limit
from mbptm.files.notation.units import Unit
from mbptm.files.products import ProductList, books_of, read_products
from mbptm.files.reading import is_about_hidden_rows
from mbptm.planning.batch.inputs import stated_choices
from mbptm.words.catalogue import _


def source_of(argument: str) -> str | BinaryIO:
    """Returns standard input for "-", and else the path as it is."""
    return sys.stdin.buffer if argument == "-" else argument


def read_list(file: str, **options: Any) -> tuple[ProductList, dict[str, Any]]:
    """Returns the file's product list, and the limits that the flags give."""
    typed = {name: options.pop(name) for name in LIMITS}
    products = read_products(source_of(file), **options)
    return products, read_limits(typed, products.settings.get("unit"))


def read_batch(rate_per: str | None, **options: Any) -> tuple[Batch, str, dict[str, Any]]:
    """Returns the batch, its file's decimal mark, and the split and extruder of a workbook.

    It prints what was assumed.
    """
    products, limits = read_list(**options)
    batch = products.batch(**limits, rate_per=rate_per or "minute")
    choices, notices = stated_choices(books_of(products))
    if choices.pop("run", ""):
        notices.append(Notice("run_not_used"))
    tell(*products.notices, *notices, *unit_notices(products.settings, rate_per, limits, "minute"))
    return batch, products.decimal, choices


def read_limits(typed: dict[str, str | None], unit: str | None) -> dict[str, Any]:
    """Returns the limits whose flags were given, read like the dashboard's fields.

    Raises `InputError` with the problems of all that cannot be read.
    """
    limits = {}
    problems: list[Problem] = []
    for name, text in typed.items():
        if text is not None:
            limits[name], limit_problems = typed_limit(name, number_meant(text), Unit(unit))
            problems += limit_problems
    if problems:
        raise InputError(problems)
    return limits


def unit_notices(
    stated: dict[str, Any], rate_per: str | None, limits: dict[str, Any], assumed: str | None
) -> list[Notice]:
    """Returns notices of the units that were assumed, or in which a file overrules a flag.

    Args:
        stated: The settings that the files state.
        rate_per: The value of --rate-per, if it was given.
        limits: The limits that the flags give.
        assumed: The period of rates that state none, or None if no rate of the files counts.
    """
    notices = []
    stated_period = stated.get("rate_per")
    if assumed and not stated_period and not rate_per:
        notices.append(Notice("rate_period", {"period": assumed}))
    if stated_period and rate_per and stated_period != rate_per:
        notices.append(Notice("rate_period_stated", {"period": stated_period}))
    has_totals = any(name in limits for name in TOTALS)
    if has_totals and stated.get("unit", "kg") != "kg":
        notices.append(Notice("totals_unit", {"unit": stated["unit"]}))
    return notices


def tell(*notices: Notice) -> None:
    """Prints the notices on standard error, with the flag that leaves hidden rows out."""
    for notice in notices:
        click.echo(_("Note: {notice}", notice=notice), err=True)
    if any(map(is_about_hidden_rows, notices)):
        click.echo(_("Add --skip-hidden to leave hidden rows out."), err=True)
