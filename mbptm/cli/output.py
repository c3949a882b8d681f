"""Results and errors, as the command line writes them."""

import codecs
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import pandas as pd
import pyarrow.compute as pc

from mbptm.base.language import marks
from mbptm.base.problems import InputError, Problem, refusal
from mbptm.cli.options import Command, option, stacked
from mbptm.files.exports.csv import joined
from mbptm.files.notation.numbers import MARKS, written
from mbptm.files.sheets.text import text_array
from mbptm.words.catalogue import N_, _

_COLUMN_QUESTIONS = (
    "column_unknown",
    "column_perhaps",
    "columns_tie",
    "column_hidden",
    "limit_or_on_hand",
)
_FLAG_HINTS = {
    "unbounded": N_("The flags are --max-time (max_time), --outlet-total and --stock-total."),
    "date_order_unknown": N_("Add --date-order day-first or --date-order month-first."),
    "unknown_product": N_("Add --skip-unknown to leave out orders for what is no product."),
    "walls_unknown": N_("Add --walls one or --walls both."),
    "density_unknown": N_("Add --density, for example --density 0.95."),
    "style_unknown": N_("Add --decimal point or --decimal comma."),
}
_CONTROLS = r"[\x00-\x1f\x7f-\x{9f}]"


def output_options(*formats: str) -> Callable[[Command], Command]:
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
    ending = Path(output or "").suffix.lower().removeprefix(".")
    form = form or (ending if ending in formats else "table")
    if form == "xlsx" and output is None and sys.stdout.isatty():
        raise click.UsageError(_("A workbook cannot be shown here; add --output PATH."))
    return form


def emit(content: bytes, output: str | None) -> None:
    if output is None:
        # The mark is for Excel; in a pipe it would become part of the first header.
        click.echo(content.removeprefix(codecs.BOM_UTF8), nl=False)
        return
    try:
        Path(output).write_bytes(content)
    except OSError as error:
        raise refusal("cannot_write", path=output, reason=error.strerror) from error


def as_json(result: dict[str, Any]) -> bytes:
    return json.dumps(result, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def as_lines(*lines: str) -> bytes:
    """Lines for a terminal, which must not obey control codes in a product's name."""
    return joined([pc.replace_substring_regex(text_array(lines), _CONTROLS, " ")], "", "\n")


def as_table(table: pd.DataFrame) -> bytes:
    """Aligned columns: text to the left, numbers to the right."""
    columns = []
    for name, column in table.items():
        numeric = column.dtype.kind in "if"
        cells = written(column.to_numpy()) if numeric else text_array(column.astype("str"))
        cells = pc.replace_substring(cells, ".", marks()[0]) if numeric else cells
        cells = text_array([name, *pc.replace_substring_regex(cells, _CONTROLS, " ").to_pylist()])
        width = pc.max(pc.utf8_length(cells)).as_py()
        columns.append((pc.utf8_lpad if numeric else pc.utf8_rpad)(cells, width))
    return joined(columns, "  ", "\n")


def explained(error: InputError) -> str:
    """The problems, and the flags that would settle them."""
    hints = dict.fromkeys(filter(None, map(_hint, error.problems)))
    return "\n".join([str(error), *map(_, hints)])


def _hint(problem: Problem) -> str | None:
    if problem.kind not in _COLUMN_QUESTIONS:
        return _FLAG_HINTS.get(problem.kind)
    if problem.table:
        return N_(
            "Match columns with --column TABLE.NAME=HEADER, for example --column orders.demand=C."
        )
    return N_(
        "Match columns with --column NAME=HEADER, for example --column rate=B; "
        "--column stock_limit= says that there is none."
    )
