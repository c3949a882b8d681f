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
from mbptm.files.sheets.sheet import MAX_MEGABYTES, MEGABYTE, Sheet
from mbptm.files.sheets.text import OUTER_SPACE
from mbptm.files.sheets.workbooks.opening import is_workbook, markup_sheets, workbook_sheets

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
"""A file, given as its path, as its bytes or already open."""

_MAX_BYTES = MAX_MEGABYTES * MEGABYTE
_JSON_START = re.compile(r'\s*(\{\s*"|\[\s*\{)')


@dataclass(frozen=True)
class OpenedFile:
    """All the sheets of one file, and what was assumed to read them. A CSV file has one sheet."""

    sheets: list[Sheet]
    notices: list[Notice] = field(default_factory=list)


def open_books(files: Mapping[str, Source], encoding: str | None) -> dict[str, OpenedFile]:
    """Returns the sheets of each file, by the file's name.

    Args:
        files: The files by name. A file that comes alone may have an empty name.
        encoding: The encoding of text files, or None to work it out for each.

    Raises:
        InputError: With the problems of all files. Each names its file, if that has a name.
    """
    books = {}
    problems = []
    for name, source in files.items():
        try:
            books[name] = _open_book(source, encoding)
        except InputError as error:
            problems += [_in_file(problem, name) for problem in error.problems]
    if problems:
        raise InputError(problems)
    return books


def _in_file(problem: Problem, name: str) -> Problem:
    return replace(problem, details={**problem.details, "file": name}) if name else problem


def _open_book(source: Source, encoding: str | None) -> OpenedFile:
    data = read_bytes(source)
    if len(data) > _MAX_BYTES:
        raise refusal("file_too_large", most=MAX_MEGABYTES)
    if data.startswith(b"%PDF"):
        raise refusal("pdf")
    if is_workbook(data):
        return OpenedFile(workbook_sheets(data))

    text, notices = decode(data, encoding)
    if not text.strip(OUTER_SPACE):
        raise refusal("empty_file")
    if _JSON_START.match(text):
        raise refusal("not_a_list")
    sheets = markup_sheets(text) or authors_sheets(text) or [delimited_sheet(text)]
    return OpenedFile(sheets, notices)


def read_bytes(source: Source) -> bytes:
    """Returns a file's bytes. Of one that is too large, it reads just enough to tell."""
    if isinstance(source, bytes):
        return source
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).open("rb") as file:
                return read_bytes(file)
        except OSError as error:
            details = {"path": os.fspath(source), "reason": error.strerror}
            raise InputError([Problem("cannot_open", details=details)]) from error
    content = source.read(_MAX_BYTES + 1)
    return content.encode() if isinstance(content, str) else content
