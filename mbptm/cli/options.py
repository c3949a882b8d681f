"""Declares commands and the options that they share, with help in the current language."""

from collections.abc import Callable
from functools import partial
from typing import Any

import click

from mbptm.base.language import speaking
from mbptm.base.settings import RATE_PERIODS
from mbptm.cli.region import system_tag
from mbptm.files.notation.numbers import MARKS
from mbptm.files.tables.values.films import WALLS
from mbptm.words.catalogue import N_, _, languages, spoken

Command = Callable[..., Any]
"""The function behind a command."""
Decorator = Callable[[Command], Command]
"""Something that adds one or more options to a command's function."""


class _Translated:
    """A mixin for help that is written at import, and translated when it is shown."""

    @property
    def help(self) -> str | None:
        return self._help and _(self._help)

    @help.setter
    def help(self, text: str | None) -> None:
        self._help = text


class _Option(_Translated, click.Option):
    """An option whose help is translated when it is shown."""


class TranslatedCommand(_Translated, click.Command):
    """A command whose help is translated when it is shown."""


option = partial(click.option, cls=_Option)
"""Declares an option as `click.option` does, with help that is translated."""


def _speak(context: click.Context, flag: click.Parameter, language: str | None) -> None:
    """Switches to the language of --language, with the system's region if it speaks it too."""
    if not language:
        return
    system = system_tag()
    home = system if system.startswith(language) else ""
    # The outermost context still lives when an error is put into words.
    context.find_root().with_resource(speaking(spoken(language, home)))
    context.meta["language"] = language


language_option = option(
    "--language",
    type=click.Choice(languages()),
    is_eager=True,
    expose_value=False,
    callback=_speak,
    help=N_("The language of messages, tables and files. Default: en."),
)


def command(name: str, purpose: str) -> Callable[[Command], click.Command]:
    """Returns a decorator that makes a command with --language. `purpose` is its help."""
    as_command = click.command(name, cls=TranslatedCommand, help=purpose)
    return lambda function: as_command(language_option(function))


def stacked(*decorators: Decorator) -> Decorator:
    """Returns one decorator that does what these do when written one above the other."""

    def decorate(function: Command) -> Command:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _headers_by_column(
    context: click.Context, flag: click.Parameter, matches: tuple[str, ...]
) -> dict[str, str | None]:
    """Returns the header that each --column names, or None where it says that there is none."""
    headers = {}
    for match in matches:
        if "=" not in match:
            raise click.BadParameter(_("write it as NAME=HEADER, for example rate=K1."))
        name, header = match.split("=", 1)
        headers[name.strip().replace("-", "_")] = header or None
    return headers


def column_option(name: str) -> Decorator:
    """Returns the option --column. `name` is how its help spells one of our columns."""
    return option(
        "--column",
        "columns",
        metavar=f"{name}=HEADER",
        multiple=True,
        callback=_headers_by_column,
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
    option(
        "--walls",
        type=click.Choice(list(WALLS)),
        help=N_("Whether a thickness is of one wall or of both."),
    ),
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
