"""The options that commands share, and the batch that they describe."""

import sys
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import click
from babel import default_locale

from mbptm.base.language import speaking
from mbptm.base.problems import InputError, Notice, Problem
from mbptm.base.settings import LIMITS, RATE_PERIODS
from mbptm.batch.data import Batch
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.numbers import MARKS
from mbptm.files.notation.typed import typed_limit
from mbptm.files.notation.units import Unit
from mbptm.files.products import ProductList, read_products
from mbptm.files.reading import is_about_hidden_rows
from mbptm.files.tables.values.details import WALLS
from mbptm.words.catalogue import N_, _, languages, spoken

Command = Callable[..., Any]


class _Translated:
    """Help is written at import, and looked up when it is shown."""

    @property
    def help(self) -> str | None:
        return self._help and _(self._help)

    @help.setter
    def help(self, text: str | None) -> None:
        self._help = text


class _Option(_Translated, click.Option):
    pass


class TranslatedCommand(_Translated, click.Command):
    pass


option = partial(click.option, cls=_Option)


def _speak(context: click.Context, flag: click.Parameter, language: str | None) -> None:
    if language:
        home = (default_locale("LC_NUMERIC") or "").replace("_", "-")
        # The outermost context still lives when an error is put into words.
        context.find_root().with_resource(
            speaking(spoken(language, home if home.startswith(language) else ""))
        )
        context.meta["language"] = language


language_option = option(
    "--language",
    type=click.Choice(languages()),
    is_eager=True,
    expose_value=False,
    callback=_speak,
    help=N_("Of messages, tables and files. Default: en."),
)


def command(name: str, purpose: str) -> Callable[[Command], click.Command]:
    made = click.command(name, cls=TranslatedCommand, help=purpose)
    return lambda function: made(language_option(function))


def stacked(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda function: reduce(lambda inner, each: each(inner), reversed(options), function)


def _matches(
    context: click.Context, flag: click.Parameter, given: tuple[str, ...]
) -> dict[str, Any]:
    if not all("=" in match for match in given):
        raise click.BadParameter(_("write it as NAME=HEADER, for example rate=K1."))
    pairs = (match.split("=", 1) for match in given)
    return {name.strip().replace("-", "_"): header or None for name, header in pairs}


def column_option(name: str) -> Callable[[Command], Command]:
    return option(
        "--column",
        "columns",
        metavar=f"{name}=HEADER",
        multiple=True,
        callback=_matches,
        help=N_(
            "Match one of our columns to a header or a letter; nothing after = says there is none."
        ),
    )


totals_options = stacked(
    option("--outlet-total", metavar="Q", help=N_("Room in all outlets. Default: no limit.")),
    option("--stock-total", metavar="Q", help=N_("Room in factory stock. Default: no limit.")),
    option(
        "--rate-per",
        type=click.Choice(RATE_PERIODS),
        help=N_("The period of rates, if the file does not say. Default: minute."),
    ),
)
reading_options = stacked(
    option(
        "--decimal",
        type=click.Choice(list(MARKS)),
        help=N_("The file's decimal mark, if in doubt."),
    ),
    option("--encoding", metavar="NAME", help=N_("A text file's encoding, if in doubt.")),
    option(
        "--skip-hidden", is_flag=True, help=N_("Leave out a workbook's hidden and filtered rows.")
    ),
)
film_options = stacked(
    option("--walls", type=click.Choice(list(WALLS)), help=N_("What a thickness is of.")),
    option("--density", type=float, help=N_("In g/cm³, where the resin does not tell.")),
)
batch_options = stacked(
    click.argument("file"),
    totals_options,
    option("--max-time", metavar="MIN", help=N_("Minutes available. Default: no limit.")),
    option("--sheet", metavar="NAME", help=N_("The workbook's sheet. Default: the best fit.")),
    column_option("NAME"),
    reading_options,
)


def list_from(file: str, **options: Any) -> tuple[ProductList, dict[str, Any]]:
    """The list, and the limits that were given."""
    typed = {name: options.pop(name) for name in LIMITS}
    found = read_products(sys.stdin.buffer if file == "-" else file, **options)
    return found, limits_from(typed, found.settings.get("unit"))


def batch_from(rate_per: str | None, **options: Any) -> tuple[Batch, str]:
    """The batch, and its file's number style. Tells what was assumed on the way."""
    found, limits = list_from(**options)
    batch = found.batch(**limits, rate_per=rate_per or "minute")
    tell(*found.notices, *unit_notices(found.settings, rate_per, limits))
    return batch, found.decimal


def limits_from(typed: dict[str, str | None], unit: str | None) -> dict[str, Any]:
    """The limits that were given, read like the dashboard's fields."""
    limits, problems = {}, list[Problem]()
    for name, text in typed.items():
        if text is not None:
            limits[name], found = typed_limit(name, number_meant(text), Unit(unit))
            problems += found
    if problems:
        raise InputError(problems)
    return limits


def unit_notices(
    stated: dict[str, Any], rate_per: str | None, limits: dict[str, Any]
) -> list[Notice]:
    notices = []
    if "rate_per" not in stated and rate_per is None:
        notices.append(Notice("rate_period", {"period": "minute"}))
    if rate_per not in (None, stated.get("rate_per", rate_per)):
        notices.append(Notice("rate_period_stated", {"period": stated["rate_per"]}))
    if stated.get("unit", "kg") != "kg" and {"outlet_total", "stock_total"} & set(limits):
        notices.append(Notice("totals_unit", {"unit": stated["unit"]}))
    return notices


def tell(*notices: Notice) -> None:
    for notice in notices:
        click.echo(_("Note: {notice}", notice=notice), err=True)
    if any(map(is_about_hidden_rows, notices)):
        click.echo(_("Add --skip-hidden to leave hidden rows out."), err=True)
