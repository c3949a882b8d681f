"""The choices that come before any recipe: the text's encoding, and a list's sheet."""

from collections.abc import Mapping
from typing import Any

from mbptm.files.reading import Reading
from mbptm.files.sheets.encoding import LATIN, OTHER_SCRIPTS
from mbptm.files.sheets.workbooks.opening import is_workbook
from mbptm.ui.opening.upload import Upload
from mbptm.ui.parts.fields import select
from mbptm.words.catalogue import _

_AUTOMATIC = ""


def switches(upload: Upload, reading: Reading[Any], *, is_plant: bool) -> None:
    """Shows the choices that these files call for."""
    sheets = {sheet.name: sheet.name for book in reading.books.values() for sheet in book.sheets}
    if not is_plant and len(sheets) > 1 and "" not in sheets:
        _switch(upload, "sheet", _("Sheet"), sheets)
    has_text_file = not all(map(is_workbook, upload.files.values()))
    if upload.options.encoding or (reading.books and has_text_file):
        encodings = {name: name for name in ("utf-8", "utf-16", *LATIN, *OTHER_SCRIPTS)}
        _switch(upload, "encoding", _("Text encoding"), encodings)


def _switch(upload: Upload, name: str, title: str, options: Mapping[str, str]) -> None:
    """Shows the choice for the option `name`. Its first entry leaves it to the reader."""

    def keep(value: str) -> None:
        changes: dict[str, Any] = {name: value or None}
        if name == "sheet":
            changes["recipes"] = {}
        upload.choose(**changes)

    entries = {_AUTOMATIC: _("Automatic"), **options}
    current = getattr(upload.options, name) or _AUTOMATIC
    select(title, entries, current, f"{name}-{upload.key}", keep)
