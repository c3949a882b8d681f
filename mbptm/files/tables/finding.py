"""Which sheet or file holds which table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mbptm.base.problems import InputError, Notice, Problem, quoted, refusal
from mbptm.files.notation.vocabulary import VOCABULARY, plain, words
from mbptm.files.sheets.sheet import Sheet
from mbptm.files.sheets.source import Book
from mbptm.files.tables.columns.header import find_header
from mbptm.files.tables.columns.matching import match_columns
from mbptm.files.tables.table import Layout
from mbptm.words.catalogue import N_, in_every_language

_OUR_SHEETS = (
    N_("Summary"),
    N_("Runs"),
    N_("Daily flows"),
    N_("Late"),
    N_("Lanes"),
    N_("Limits"),
    N_("Order list"),
    N_("Film needed"),
)

Found = tuple[dict[str, list[Sheet]], list[Notice]]
"""For each table that was found, the sheets in which to look for it."""


def find_sheets(
    books: Mapping[str, Book], layouts: Mapping[str, Layout], wanted: str | None
) -> Found:
    if len(layouts) == 1:
        [book] = books.values()
        return dict.fromkeys(layouts, _filled(book, wanted)), []
    sheets = [sheet for file, book in books.items() for sheet in _named(book, Path(file).stem)]
    found, rest = _assigned(sheets, layouts)
    unused = ", ".join(quoted(sheet.name) for sheet in rest)
    notices = [Notice("files_unused", {"names": unused})] if unused else []
    return {name: [found[name]] for name in layouts if name in found}, notices


def _filled(book: Book, wanted: str | None) -> list[Sheet]:
    sheets = [each for each in book.sheets if wanted is None or plain(each.name) == plain(wanted)]
    if not sheets and wanted is not None:
        names = ", ".join(quoted(each.name) for each in book.sheets if each.name) or "-"
        raise InputError([Problem("no_such_sheet", value=wanted, details={"sheets": names})])
    if sheets := [each for each in sheets if each.filled.any()]:
        return sheets
    raise refusal("empty_file")


def _named(book: Book, file_name: str) -> list[Sheet]:
    """A file with one sheet goes by the file's name as well."""
    filled = [sheet for sheet in book.sheets if sheet.filled.any()]
    if len(filled) == 1:
        return [replace(filled[0], name=f"{file_name} {filled[0].name}".strip())]
    return filled


def _assigned(
    sheets: Sequence[Sheet], layouts: Mapping[str, Layout]
) -> tuple[dict[str, Sheet], list[Sheet]]:
    """By the sheet's or the file's name, or else by its headers; and what is left."""
    ours = {name for each in _OUR_SHEETS for name in in_every_language(each)}
    found, free = (
        dict[str, Sheet](),
        {at: each for at, each in enumerate(sheets) if each.name not in ours},
    )
    fits = {at: {name for name in layouts if _fits(free[at], layouts[name])} for at in free}
    # The headers of a table that needs few columns fit the other tables too.
    by_need = sorted(layouts, key=lambda name: -len(_required(layouts[name])))
    for by_name in (True, False):
        for name in (name for name in by_need if name not in found):
            named = [at for at in free if set(words(free[at].name)) & VOCABULARY["tables"][name]]
            fitting = [at for at in (named if by_name else free) if name in fits[at]]
            if by_name and not fitting and (layouts[name].form.needed or "batches" not in found):
                fitting = [at for at in named if fits[at] <= {"products"}]
            if len(fitting) > 1:
                names = ", ".join(quoted(free[at].name) for at in fitting)
                raise InputError([Problem("table_twice", details={"names": names}, table=name)])
            if fitting:
                found[name] = free.pop(fitting[0])
    return found, list(free.values())


def _required(layout: Layout) -> set[str]:
    return {column.name for column in layout.form.columns if column.need == "required"}


def _fits(sheet: Sheet, layout: Layout) -> bool:
    try:
        table = match_columns(find_header([sheet], layout), {})
    except InputError:
        return False
    missing = {each.column for each in table.questions} & _required(layout)
    return not missing and len(table.columns) + len(table.dated) > 1
