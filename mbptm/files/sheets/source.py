"""A path, bytes or an open file to sheets of cells, by content and never by name."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO

from mbptm.base.problems import InputError, Notice, Problem, refusal
from mbptm.files.sheets.authors import authors_sheets
from mbptm.files.sheets.delimited import delimited_sheet
from mbptm.files.sheets.encoding import decode
from mbptm.files.sheets.sheet import MAX_MEGABYTES, Sheet
from mbptm.files.sheets.text import OUTER_SPACE
from mbptm.files.sheets.workbooks.opening import is_workbook, markup_sheets, workbook_sheets

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]


@dataclass(frozen=True)
class Book:
    """All the sheets of one file. A text file has one."""

    sheets: list[Sheet]
    notices: list[Notice] = field(default_factory=list)


def _book(source: Source, encoding: str | None) -> Book:
    data = _content(source)
    if len(data) > MAX_MEGABYTES * 10**6:
        raise refusal("file_too_large", most=MAX_MEGABYTES)
    if data.startswith(b"%PDF"):
        raise refusal("pdf")
    if is_workbook(data):
        return Book(workbook_sheets(data))
    text, notices = decode(data, encoding)
    if not text.strip(OUTER_SPACE):
        raise refusal("empty_file")
    if re.match(r'\s*(\{\s*"|\[\s*\{)', text):
        raise refusal("not_a_list")
    return Book(markup_sheets(text) or authors_sheets(text) or [delimited_sheet(text)], notices)


def open_books(files: Mapping[str, Source], encoding: str | None) -> dict[str, Book]:
    """Problems name their file, if it has a name."""
    books, problems = {}, list[Problem]()
    for name, source in files.items():
        try:
            books[name] = _book(source, encoding)
        except InputError as error:
            file = {"file": name} if name else {}
            problems += [replace(each, details={**each.details, **file}) for each in error.problems]
    if problems:
        raise InputError(problems)
    return books


def _content(source: Source) -> bytes:
    if isinstance(source, bytes):
        return source
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).open("rb") as file:
                return _content(file)
        except OSError as error:
            details = {"path": os.fspath(source), "reason": error.strerror}
            raise InputError([Problem("cannot_open", details=details)]) from error
    content = source.read(MAX_MEGABYTES * 10**6 + 1)
    return content.encode() if isinstance(content, str) else content
