"""The buttons that download a file, and the choice of how CSV files are written."""

from collections.abc import Callable
from typing import Any
from uuid import uuid4

import streamlit as st

from mbptm.base.language import current_language, speaking
from mbptm.files.exports import workbook
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.fields import choice_field
from mbptm.words.catalogue import N_, _

_CSV_STYLES = {"point": N_("1234.5 and commas"), "comma": N_("1234,5 and semicolons")}
_TYPE_AND_ICON = {
    "csv": ("text/csv", ":material/download:"),
    "xlsx": (workbook.MIME, ":material/table_view:"),
    "json": ("application/json", ":material/download:"),
    "html": ("text/html", ":material/print:"),
}


def download(label: str, file_name: str, content: Callable[[], bytes], **options: Any) -> None:
    """Shows a download button. The content is made on the click, so that no edit waits for it."""
    _stem, _dot, extension = file_name.rpartition(".")
    mime, icon = _TYPE_AND_ICON[extension]
    in_this_language = speaking(current_language())(content)
    # Streamlit tells large files apart by samples of their bytes and by their type, so after a
    # small edit it would serve the old one.
    unique_type = f"{mime}; version={uuid4().hex}"
    options |= {"key": f"download-{label}", "icon": icon, "on_click": "ignore"}
    st.download_button(label, in_this_language, file_name, unique_type, **options)


def csv_style_field(work: Work[Any]) -> None:
    """Shows the choice between a decimal point and a decimal comma in CSV exports."""
    choice_field(work, "decimal", _("CSV style"), _CSV_STYLES, width=220)
