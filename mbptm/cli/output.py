"""Chooses the format of a command's result, and writes it to a file or the terminal."""

import codecs
import io
import json
import sys
from pathlib import Path
from typing import Any

import click
import pandas as pd
import pyarrow.compute as pc

from mbptm.base.problems import refusal
from mbptm.cli.options import Decorator, option, stacked
from mbptm.files.exports.csv import joined_lines
from mbptm.files.notation.numbers import MARKS, written
from mbptm.files.sheets.text import Text, text_array
from mbptm.words.catalogue import N_, _, decimal_mark

_CONTROL_CODES = r"[\x00-\x1f\x7f-\x{9f}]"


def output_options(*formats: str) -> Decorator:
    """Returns the options --format, with these choices, --output and --csv-decimal."""
    return stacked(
        option(
            "--format",
            "form",
            type=click.Choice(formats),
            help=N_("Default: by the ending of --output, or else table."),
        ),
        option("--output", metavar="PATH", help=N_("Write to this file.")),
        option(
            "--csv-decimal",
            type=click.Choice(list(MARKS)),
            help=N_(
                "The CSV's decimal mark; comma comes with ; between cells. Default: the input's."
            ),
        ),
    )


def chosen_format(form: str | None, output: str | None, formats: tuple[str, ...]) -> str:
    """Returns the format that --format names, else the ending of --output, else "table".

    Raises `click.UsageError` if a workbook would be written to a terminal.
    """
    ending = Path(output or "").suffix.lower().removeprefix(".")
    form = form or (ending if ending in formats else "table")
    if form == "xlsx" and output is None and sys.stdout.isatty():
        raise click.UsageError(_("A workbook cannot be shown here; add --output PATH."))
    return form


def title_from(source: str) -> str:
    """Returns a title for exports: the input's name without its ending, or "" for a pipe."""
    return Path(source).stem.strip("-")


def write_any_letter() -> None:
    """Makes redirected messages UTF-8, as results are, and lets no letter end in an error.

    Windows would write them in its code page, which lacks most of the world's letters.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def emit(content: bytes, output: str | None) -> None:
    """Writes to the path `output`, or else to standard output. Raises `InputError` on failure."""
    if output is None:
        # The byte order mark is for Excel; in a pipe it would become part of the first header.
        click.echo(content.removeprefix(codecs.BOM_UTF8), nl=False)
        return
    try:
        Path(output).write_bytes(content)
    except OSError as error:
        raise refusal("cannot_write", path=output, reason=error.strerror) from error


def as_json(result: dict[str, Any]) -> bytes:
    """Returns the result as one line of strict JSON, in UTF-8."""
    return json.dumps(result, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def as_lines(*lines: str) -> bytes:
    """Returns the lines as text that is safe to show in a terminal."""
    return joined_lines([_without_control_codes(text_array(lines))], "", "\n")


def as_table(table: pd.DataFrame) -> bytes:
    """Returns the table in aligned columns: text to the left, numbers to the right."""
    columns = [_aligned(str(title), column) for title, column in table.items()]
    return joined_lines(columns, "  ", "\n")


def _aligned(title: str, column: "pd.Series[Any]") -> Text:
    """Returns the title and the cells under it, all padded to one width."""
    if column.dtype.kind in "if":
        cells = pc.replace_substring(written(column.to_numpy()), ".", decimal_mark())
        pad = pc.utf8_lpad
    else:
        cells = text_array(column.astype("str"))
        pad = pc.utf8_rpad
    titled = text_array([title, *_without_control_codes(cells).to_pylist()])
    width = pc.max(pc.utf8_length(titled)).as_py()
    return pad(titled, width)


def _without_control_codes(cells: Text) -> Text:
    """Returns the text with spaces for control codes, which a terminal would obey."""
    return pc.replace_substring_regex(cells, _CONTROL_CODES, " ")
