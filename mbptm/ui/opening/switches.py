"""The choices that hold for all of an upload's files, such as the decimal mark."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.files.notation.typed import Range, typed_number
from mbptm.files.reading import Reading
from mbptm.files.sheets.encoding import LATIN, OTHER_SCRIPTS
from mbptm.files.sheets.workbooks.opening import is_workbook
from mbptm.ui.opening.upload import Upload
from mbptm.ui.parts.fields import number_field, select
from mbptm.words.catalogue import _

_AUTOMATIC = ""
_DENSITIES = Range(0.5, 3, whole=False, may_be_empty=True)


def switches(upload: Upload, reading: Reading[Any], *, is_plant: bool) -> None:
    """Shows the choices that these files call for."""
    sheets = {sheet.name: sheet.name for book in reading.books.values() for sheet in book.sheets}
    tables = reading.tables.values()
    if is_plant:
        date_orders = {
            "day-first": _("Day first: 31/01/2027"),
            "month-first": _("Month first: 01/31/2027"),
        }
        _switch(upload, "date_order", _("Dates"), date_orders)
    elif len(sheets) > 1 and "" not in sheets:
        _switch(upload, "sheet", _("Sheet"), sheets)
    if reading.books:
        decimal_marks = {"point": _("Point: 1,234.5"), "comma": _("Comma: 1.234,5")}
        _switch(upload, "decimal", _("Decimal mark"), decimal_marks)
    if upload.options.encoding or (reading.books and _has_text_file(upload)):
        encodings = {name: name for name in ("utf-8", "utf-16", *LATIN, *OTHER_SCRIPTS)}
        _switch(upload, "encoding", _("Text encoding"), encodings)
    if any("thickness" in table.rare for table in tables):
        _thickness_fields(upload)
    if any(table.sheet.hidden for table in tables):
        _hidden_rows_field(upload)


def keep_density(upload: Upload) -> None:
    """Takes the density from its field, which stands further down and says what is wrong."""
    typed = st.session_state.get(f"density-{upload.key}")
    if typed is None:
        return
    try:
        density = typed_number(typed, _DENSITIES)
    except InputError:
        density = None
    upload.choose(density=density)


def _has_text_file(upload: Upload) -> bool:
    return not all(map(is_workbook, upload.files.values()))


def _switch(
    upload: Upload, name: str, title: str, options: Mapping[str, str], unset: str = ""
) -> None:
    """Shows the choice for the option `name`. Its first entry, `unset`, leaves it to the reader."""

    def keep(value: str) -> None:
        changes: dict[str, Any] = {name: value or None}
        if name == "sheet":
            changes["columns"] = {}
        upload.choose(**changes)

    entries = {_AUTOMATIC: unset or _("Automatic"), **options}
    current = getattr(upload.options, name) or _AUTOMATIC
    select(title, entries, current, f"{name}-{upload.key}", keep)


def _thickness_fields(upload: Upload) -> None:
    walls = {"one": _("One wall"), "both": _("Both walls")}
    _switch(upload, "walls", _("The thickness is of"), walls, unset=_("Not said"))
    number_field(
        _("Density, if the resin does not tell (g/cm³)"),
        upload.options.density,
        _DENSITIES,
        key=f"density-{upload.key}",
    )


def _hidden_rows_field(upload: Upload) -> None:
    select(
        _("Hidden rows"),
        {False: _("Read them"), True: _("Leave them out")},
        current=upload.options.skip_hidden,
        key=f"hidden-{upload.key}",
        keep=lambda skip: upload.choose(skip_hidden=skip),
    )
