"""Opens a product list from a file or from pasted text. A failure leaves the table alone."""

from dataclasses import replace
from pathlib import PurePath

import streamlit as st

from mbptm.batch.data import LIMITS
from mbptm.files.draft import Draft
from mbptm.files.exports.csv import products_csv
from mbptm.files.imports import imported
from mbptm.files.products import PRODUCT_LIST, ProductReading
from mbptm.files.samples import sample, sample_titles
from mbptm.files.source import Book
from mbptm.files.table import find_table
from mbptm.problems import InputError, Notice
from mbptm.ui.results import download
from mbptm.ui.review import Upload, column_fields, reading_fields
from mbptm.ui.state import Work
from mbptm.ui.tables import show_problems


def open_button(work: Work[Draft]) -> None:
    # New keys after each try close the box and empty it, so the same file can be opened twice.
    tries = st.session_state.get("tries", 0)
    file_key, text_key = f"file-{tries}", f"pasted-{tries}"

    def from_file() -> None:
        if file := st.session_state[file_key]:
            _try(work, Upload(PurePath(file.name).stem, file.getvalue()))

    with st.popover(
        "Open a list", icon=":material/upload_file:", type="primary", key=f"open-{tries}"
    ):
        st.file_uploader("A CSV or text file, or a workbook", key=file_key, on_change=from_file)
        with st.form(f"paste-{tries}", border=False):
            st.text_area("Or paste cells from a spreadsheet, with their headers", key=text_key)
            st.form_submit_button(
                "Read pasted cells",
                on_click=lambda: _try(
                    work, Upload("Pasted list", st.session_state[text_key].encode())
                ),
            )
        download(
            "Download a template",
            "template.csv",
            lambda: products_csv(sample(sample_titles()[0]), work.draft.decimal),
            type="tertiary",
        )


def source_line(work: Work[Draft]) -> None:
    """Where the table came from, and what was assumed on the way."""
    draft = work.draft
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(" · ".join(filter(None, [draft.title, draft.note])), width="stretch")
        upload, note = st.session_state.get("opened", (None, None))
        if upload and (upload.name, note) == (draft.title, draft.note):
            st.button(
                "Change how it was read",
                type="tertiary",
                icon=":material/tune:",
                on_click=_ask,
                args=[upload],
            )
        if "in_review" in st.session_state:
            _review(work, st.session_state["in_review"])


def _try(work: Work[Draft], upload: Upload) -> None:
    st.session_state["tries"] = st.session_state.get("tries", 0) + 1
    try:
        reading = _read(upload, upload.book())
    except InputError:
        reading = None
    if reading is None or reading.problems:
        _ask(upload)
    else:
        _load(work, upload, reading)


def _read(upload: Upload, book: Book) -> ProductReading:
    return ProductReading(book, upload.sheet, upload.columns, upload.decimal)


def _ask(upload: Upload) -> None:
    st.session_state["in_review"] = upload


def _close() -> None:
    st.session_state.pop("in_review", None)


def _load(work: Work[Draft], upload: Upload, reading: ProductReading) -> None:
    draft = imported(reading, work.draft, upload.name)
    draft = replace(draft, note=_summary(reading, draft))
    work.load(draft)
    st.session_state["opened"] = upload, draft.note


def _summary(reading: ProductReading, draft: Draft) -> str:
    notices = [Notice("read", {"count": len(draft.table)}), *reading.notices]
    if "rate_per" not in reading.settings:
        notices.append(Notice("rate_period", {"period": draft.rate_per}))
    if not set(LIMITS) <= set(reading.settings):
        notices.append(Notice("limits_kept"))
    # These cells load with a value, so the table will not point them out.
    guessed = [p for p in reading.problems if p.kind.startswith(("other_style", "not_yes"))]
    if guessed:
        notices.append(Notice("check_cells", {"count": len(guessed), "first": guessed[0]}))
    return " ".join(map(str, notices))


@st.dialog("Check how the file is read", width="large", on_dismiss=_close)
def _review(work: Work[Draft], upload: Upload) -> None:
    verdict, book, table, reading = st.container(), None, None, None
    try:
        book = upload.book()
        table = find_table(book, PRODUCT_LIST, upload.sheet, upload.columns)
        reading = _read(upload, book)
        problems = reading.problems
    except InputError as error:
        problems = list(error.problems)
    with verdict:
        if table and len(table.questions) > 2:
            st.warning("Say below which column is which. Your table is as it was.")
        elif problems:
            show_problems("The file was not opened. Your table is as it was.", problems)
        elif reading:
            st.success("The file can be opened.", icon=":material/check_circle:")
            st.text(_summary(reading, imported(reading, work.draft, upload.name)))
    if table:
        column_fields(upload, table, PRODUCT_LIST)
    reading_fields(upload, book)

    with st.container(horizontal=True):
        label = "Open it and mend the cells in the table" if reading and problems else "Open it"
        usable = reading is not None and len(reading.names) > 0
        opened = st.button(label, type="primary", disabled=not usable)
        if opened and reading:
            _load(work, upload, reading)
        if st.button("Cancel") or opened:
            _close()
            st.rerun()
