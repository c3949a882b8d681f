"""Opens files or pasted cells into a draft. A failure leaves the draft alone."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from mbptm.ui.frame.work import Work
from mbptm.ui.parts import review
from mbptm.ui.parts.downloads import download
from mbptm.ui.parts.tables import show_table
from mbptm.ui.parts.upload import Upload
from mbptm.words.catalogue import _
from mbptm.words.orders import order_changes

_WAITING: WeakKeyDictionary[Work[Any], dict[str, bytes]] = WeakKeyDictionary()
"""Files that were taken, and whose opening a rerun may yet interrupt."""


def open_button(work: Work[Any], template_name: str, template: Callable[[], bytes]) -> None:
    several = len(work.draft.kind.layouts) > 1
    # New keys after each try close the box, and let the same file be opened again.
    key = f"open-{st.session_state.get('tries', 0)}"

    taken: dict[str, tuple[str, bytes]] = {}

    def from_files() -> None:
        chosen, count = st.session_state[f"{key}-files"], len(taken)
        # With several files, Streamlit may call again, and list those that were taken as deleted.
        for file in chosen if several else [chosen]:
            if isinstance(file, UploadedFile):
                taken[file.file_id] = file.name, _taken(file)
        if len(taken) > count:
            with work.turn:
                _WAITING[work] = dict(taken.values())
                open_waiting()

    def open_waiting() -> None:
        files = _WAITING[work]
        first = next(iter(files))
        title = PurePath(first).stem if len(files) == 1 else _("Uploaded plant")
        _try(work, Upload.of(title, files if several else {"": files[first]}))
        _WAITING.pop(work, None)

    def from_text() -> None:
        _try(work, Upload.of(_("Pasted list"), {"": st.session_state[f"{key}-text"].encode()}))

    # Streamlit drops a callback that a rerun interrupts, as when a search ends just then.
    if st.session_state.get(f"{key}-files"):
        from_files()
    if work in _WAITING:
        open_waiting()
        st.rerun()
    if taken:
        st.rerun()

    title, wanted = _("Open a list"), _("A CSV or text file, or a workbook")
    if several:
        title = _("Open files")
        wanted = _("One workbook, or CSV files called products, orders and extruders")
    with st.popover(
        title, icon=":material/upload_file:", type="secondary" if several else "primary", key=key
    ):
        st.file_uploader(
            wanted, accept_multiple_files=several, key=f"{key}-files", on_change=from_files
        )
        if several:
            st.caption(
                _(
                    "A calendar, film changes and listed batches can come too. "
                    "Fewer tables, such as the orders alone, replace only their own."
                )
            )
        else:
            with st.form(f"{key}-form", border=False):
                st.text_area(
                    _("Or paste cells from a spreadsheet, with their headers"), key=f"{key}-text"
                )
                st.form_submit_button(_("Read pasted cells"), on_click=from_text)
        download(_("Download a template"), template_name, template, type="tertiary")


def _taken(file: UploadedFile) -> bytes:
    """Streamlit would hold every upload in memory until the tab is closed."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]
    return file.getvalue()


def _try(work: Work[Any], upload: Upload) -> None:
    st.session_state["tries"] = st.session_state.get("tries", 0) + 1
    reading, draft = upload.read(work.draft)
    if draft and not reading.blocking and not upload.asks_about_film:
        review.load(work, upload, draft)
    else:
        review.ask(work, upload)


def _skip_hidden(work: Work[Any], upload: Upload) -> None:
    upload.options = replace(upload.options, skip_hidden=True)
    _try(work, upload)


def source_line(work: Work[Any]) -> None:
    """Where the draft came from, and what was assumed on the way."""
    draft = work.draft
    with st.container(horizontal=True, vertical_alignment="center", key="source"):
        st.text(" · ".join(filter(None, (draft.title, draft.note))), width="stretch")
        if upload := review.last_opened(work):
            if (changes := upload.order_changes) is not None and len(changes):
                with st.popover(_("Which orders changed"), icon=":material/difference:"):
                    show_table(order_changes(changes, draft.unit))
            if upload.has_hidden_rows:
                leave_out = _("Leave hidden rows out")
                st.button(
                    leave_out,
                    icon=":material/visibility_off:",
                    on_click=_skip_hidden,
                    args=(work, upload),
                )
            again = _("Change how it was read")
            st.button(
                again,
                type="tertiary",
                icon=":material/tune:",
                on_click=review.ask,
                args=(work, upload),
            )
        review.show_if_asked(work)
