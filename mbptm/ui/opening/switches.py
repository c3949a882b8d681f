"""The choices that hold for all of an upload's files, such as the decimal mark."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.files.notation.typed import Range, typed_number
from mbptm.files.reading import Reading
from mbptm.files.sheets.encoding import LATIN, OTHER_SCRIPTS
from mbptm.files.sheets.workbooks.opening import is_workbook
from mbptm.ui.opening.upload import Upload
from mbptm.ui.parts.fields import number_field
from mbptm.words.catalogue import _

_AUTOMATIC = ""
_DENSITIES = Range(0.5, 3, whole=False, may_be_empty=True)


def switches(upload: Upload, reading: Reading[Any], several: bool) -> None:
    """Shows those that the files call for. `several` says whether they are a plant's."""

    def switch(name: str, title: str, options: Mapping[str, str], unset: str = "") -> None:
        def keep(value: str) -> None:
            changes: dict[str, Any] = {name: value or None}
            if name == "sheet":
                changes["columns"] = {}
            upload.options = replace(upload.options, **changes)

        current = getattr(upload.options, name) or _AUTOMATIC
        select(
            title,
            {_AUTOMATIC: unset or _("Automatic"), **options},
            current,
            f"{name}-{upload.key}",
            keep,
        )

    sheets = {each.name: each.name for book in reading.books.values() for each in book.sheets}
    if several:
        orders = {
            "day-first": _("Day first: 31/01/2027"),
            "month-first": _("Month first: 01/31/2027"),
        }
        switch("date_order", _("Dates"), orders)
    elif len(sheets) > 1 and "" not in sheets:
        switch("sheet", _("Sheet"), sheets)
    if reading.books:
        switch(
            "decimal",
            _("Decimal mark"),
            {"point": _("Point: 1,234.5"), "comma": _("Comma: 1.234,5")},
        )
    if upload.options.encoding or (
        reading.books and not all(map(is_workbook, upload.files.values()))
    ):
        encodings = {name: name for name in ("utf-8", "utf-16", *LATIN, *OTHER_SCRIPTS)}
        switch("encoding", _("Text encoding"), encodings)
    if any("thickness" in table.rare for table in reading.tables.values()):
        switch(
            "walls",
            _("The thickness is of"),
            {"one": _("One wall"), "both": _("Both walls")},
            _("Not said"),
        )
        number_field(
            _("Density, if the resin does not tell (g/cm³)"),
            upload.options.density,
            _DENSITIES,
            key=f"density-{upload.key}",
        )
    if any(table.sheet.hidden for table in reading.tables.values()):
        select(
            _("Hidden rows"),
            {False: _("Read them"), True: _("Leave them out")},
            upload.options.skip_hidden,
            f"hidden-{upload.key}",
            lambda skip: setattr(upload, "options", replace(upload.options, skip_hidden=skip)),
        )


def keep_density(upload: Upload) -> None:
    """Takes the density from its field, which stands further down and says what is wrong."""
    typed = st.session_state.get(f"density-{upload.key}")
    if typed is not None:
        upload.options = replace(upload.options, density=None)
        with suppress(InputError):
            upload.options = replace(upload.options, density=typed_number(typed, _DENSITIES))


def select(
    title: str, options: Mapping[Any, str], current: Any, key: str, keep: Callable[[Any], None]
) -> None:
    """Shows a list to choose from, and hands each choice to `keep`."""
    # One choice can change what the reader makes of the others, so the key follows the value.
    key = f"{key}-{current}"
    st.selectbox(
        title,
        list(options),
        list(options).index(current) if current in options else None,
        format_func=options.__getitem__,
        key=key,
        placeholder=_("Choose one"),
        on_change=lambda: keep(st.session_state[key]),
    )
