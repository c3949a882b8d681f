"""Opens a plant's files. A failure leaves the tables alone."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePath

import streamlit as st

from mbptm.base.problems import InputError, Notice, Problem
from mbptm.base.settings import TOTALS
from mbptm.files.dates import ORDERS
from mbptm.files.exports.schedule import plant_workbook
from mbptm.files.plant_draft import PlantDraft
from mbptm.files.plant_reading import PlantReading
from mbptm.files.plant_sheets import LAYOUTS, dated_columns
from mbptm.files.plants import open_books
from mbptm.files.samples import sample_plant
from mbptm.files.table import Table
from mbptm.schedule.tables import FORMS
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.work import Work
from mbptm.ui.parts import review
from mbptm.ui.parts.downloads import download
from mbptm.words.catalogue import N_, _

_DATES = dict(
    zip(ORDERS, (N_("Day first: 31/01/2027"), N_("Month first: 01/31/2027")), strict=True)
)


@dataclass
class _Files(review.Upload):
    files: dict[str, bytes] = field(default_factory=dict)
    date_order: str | None = None
    by_table: dict[str, review.Columns] = field(
        default_factory=lambda: {name: {} for name in FORMS}
    )

    def read(
        self, current: PlantDraft
    ) -> tuple[PlantDraft | None, list[Problem], dict[str, Table]]:
        try:
            books = open_books(self.files, self.encoding)
            reading = PlantReading(books, self.by_table, self.decimal, self.date_order, current)
        except InputError as error:
            return None, list(error.problems), {}
        return _drafted(reading, current, self.name), reading.problems, reading.tables


def open_button(work: Work[PlantDraft]) -> None:
    key = review.fresh_key("files")

    def from_files() -> None:
        if not (chosen := st.session_state[key]):
            return
        name = PurePath(chosen[0].name).stem if len(chosen) == 1 else _("Uploaded plant")
        upload = _Files(name, files={file.name: file.getvalue() for file in chosen})
        review.next_try()
        draft, problems, _tables = upload.read(work.draft)
        if draft and not problems:
            review.load(work, upload, draft)
        else:
            review.ask(work, upload)

    with st.popover(_("Open files"), icon=":material/upload_file:", key=review.fresh_key("open")):
        st.file_uploader(
            _("One workbook, or CSV files called products, batches, orders and calendar"),
            accept_multiple_files=True,
            key=key,
            on_change=from_files,
        )
        st.caption(_("Tables that you leave out stay as they are."))
        download(
            _("Download a template"),
            "plant-template.xlsx",
            lambda: plant_workbook(sample_plant().plant),
            type="tertiary",
        )


def _drafted(reading: PlantReading, current: PlantDraft, title: str) -> PlantDraft | None:
    if not (draft := reading.draft):
        return None
    tables = ", ".join(f"{name} ({len(getattr(draft, name)):,})" for name in reading.tables)
    notices = [Notice("tables_read", {"tables": tables})]
    if len(reading.tables) == len(FORMS):
        draft = replace(draft, title=title, origin=())
        if not set(TOTALS) <= set(reading.settings):
            made_up = current.limits == sample_plant().limits
            notices.append(Notice("no_totals" if made_up else "totals_kept"))
            if made_up:
                stated = {k: text for k, text in draft.limits.items() if k in reading.settings}
                draft = replace(draft, limits=stated)
    if "batches" in reading.tables and "rate_per" not in reading.settings:
        notices.append(Notice("rate_period", {"period": draft.rate_per}))
    notices += reading.notices + review.doubtful(reading.problems)
    return replace(draft, note=" ".join(map(str, notices)))


@dialog(N_("Check how the files are read"), width="large", on_dismiss=review.close)
def check_files(work: Work[PlantDraft], upload: _Files) -> None:
    draft, problems, tables = upload.read(work.draft)
    review.show_verdict(problems, draft.note if draft else "")
    with st.grid(4, min_column_width=150):
        review.switch(upload, "date_order", _("Dates"), _DATES)
        review.switch(upload, "decimal", _("Decimal mark"), review.DECIMALS)
        review.switch(upload, "encoding", _("Text encoding"), review.ENCODINGS)
    for name, table in tables.items():
        if name != "orders" or not dated_columns(table):
            with st.expander(
                _("Columns of the {table} table", table=name), expanded=bool(table.questions)
            ):
                review.column_fields(
                    upload.by_table[name], table, LAYOUTS[name], f"{upload.key}-{name}"
                )
    review.open_or_cancel(partial(review.load, work, upload, draft) if draft else None, problems)
