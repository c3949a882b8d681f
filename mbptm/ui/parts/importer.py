"""Opens a product list from a file or from pasted text. A failure leaves the table alone."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePath

import streamlit as st

from mbptm.base.problems import InputError, Notice
from mbptm.base.settings import LIMITS
from mbptm.files.draft import Draft
from mbptm.files.exports.csv import products_csv
from mbptm.files.imports import imported
from mbptm.files.products import PRODUCT_LIST, ProductReading
from mbptm.files.samples import sample, sample_titles
from mbptm.files.source import open_book
from mbptm.files.table import find_table
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.work import Work
from mbptm.ui.parts import review
from mbptm.ui.parts.downloads import download
from mbptm.words.catalogue import N_, _


@dataclass
class _File(review.Upload):
    data: bytes = b""
    sheet: str | None = None
    by_sheet: dict[str | None, review.Columns] = field(default_factory=lambda: defaultdict(dict))


def open_button(work: Work[Draft]) -> None:
    file_key, text_key = review.fresh_key("file"), review.fresh_key("pasted")

    def from_file() -> None:
        if file := st.session_state[file_key]:
            _try(work, _File(PurePath(file.name).stem, data=file.getvalue()))

    def from_text() -> None:
        _try(work, _File(_("Pasted list"), data=st.session_state[text_key].encode()))

    with st.popover(
        _("Open a list"),
        icon=":material/upload_file:",
        type="primary",
        key=review.fresh_key("open"),
    ):
        st.file_uploader(_("A CSV or text file, or a workbook"), key=file_key, on_change=from_file)
        with st.form(review.fresh_key("paste"), border=False):
            st.text_area(_("Or paste cells from a spreadsheet, with their headers"), key=text_key)
            st.form_submit_button(_("Read pasted cells"), on_click=from_text)
        download(
            _("Download a template"),
            "template.csv",
            lambda: products_csv(sample(sample_titles()[0]), work.draft.decimal),
            type="tertiary",
        )


def _try(work: Work[Draft], upload: _File) -> None:
    review.next_try()
    try:
        reading = ProductReading(open_book(upload.data), None, None, None)
    except InputError:
        reading = None
    if reading and not reading.problems:
        review.load(work, upload, _drafted(reading, work.draft, upload.name))
    else:
        review.ask(work, upload)


def _drafted(reading: ProductReading, current: Draft, title: str) -> Draft:
    draft = imported(reading, current, title)
    notices = [Notice("read", {"count": len(draft.table)}), *reading.notices]
    if "rate_per" not in reading.settings:
        notices.append(Notice("rate_period", {"period": draft.rate_per}))
    if not set(LIMITS) <= set(reading.settings):
        notices.append(Notice("limits_kept"))
    return replace(draft, note=" ".join(map(str, notices + review.doubtful(reading.problems))))


@dialog(N_("Check how the file is read"), width="large", on_dismiss=review.close)
def check_file(work: Work[Draft], upload: _File) -> None:
    book, table, draft, columns = None, None, None, upload.by_sheet[upload.sheet]
    try:
        book = open_book(upload.data, upload.encoding)
        table = find_table(book, PRODUCT_LIST, upload.sheet, columns)
        reading = ProductReading(book, upload.sheet, columns, upload.decimal)
        problems = reading.problems
        if len(reading.names):
            draft = _drafted(reading, work.draft, upload.name)
    except InputError as error:
        problems = list(error.problems)
    review.show_verdict(problems, draft.note if draft else "")
    if table:
        review.column_fields(columns, table, PRODUCT_LIST, f"{upload.key}-{upload.sheet}")

    sheets = {sheet.name: sheet.name for sheet in book.sheets if sheet.name} if book else {}
    with st.grid(4, min_column_width=150):
        if len(sheets) > 1:
            review.switch(upload, "sheet", _("Sheet"), sheets)
        if book:
            review.switch(upload, "decimal", _("Decimal mark"), review.DECIMALS)
        if upload.encoding or (book and not sheets):
            review.switch(upload, "encoding", _("Text encoding"), review.ENCODINGS)
    review.open_or_cancel(partial(review.load, work, upload, draft) if draft else None, problems)
