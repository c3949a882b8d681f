"""Opens files or pasted cells into a draft. A failure leaves the draft alone."""

from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import Any

import streamlit as st
from streamlit.typing import UploadedFile

from mbptm.ui.frame.saving import hear_the_floor
from mbptm.ui.frame.shown import pressed, submitted
from mbptm.ui.frame.tab import this_tab
from mbptm.ui.frame.work import Work
from mbptm.ui.internals import release
from mbptm.ui.opening import review
from mbptm.ui.opening.upload import Upload, imports_of, needs_review
from mbptm.ui.parts.downloads import download
from mbptm.words.catalogue import _


def open_button(work: Work[Any], template_name: str, template: Callable[[], bytes]) -> None:
    """Opens the files that have just arrived, and shows the box that takes new ones."""
    takes_several = len(work.draft.kind.layouts) > 1
    # Not in a callback, which Streamlit drops if another rerun comes first.
    with work.turn:
        if arrived := st.session_state.get(f"{_key(work)}-files"):
            files = arrived if takes_several else [arrived]
            _open_files(work, files, with_names=takes_several)

    box = st.popover(
        _("Open files") if takes_several else _("Open a list"),
        icon=":material/upload_file:",
        type="secondary" if takes_several else "primary",
        key=_key(work),
        on_change="rerun",
    )
    if not box.open:
        return
    # A browser asks the server where to send a file, and Streamlit throws the answer away if the
    # page reruns just then. So files are taken only once the page knows to hold still.
    this_tab().has_box_open = True
    with box:
        if takes_several:
            _fields_for_a_plant(work)
        else:
            _fields_for_a_list(work)
        download(_("Download a template"), template_name, template, type="tertiary")


def _key(work: Work[Any]) -> str:
    """Returns a new key after each try, which closes the box and empties its fields."""
    return f"open-{work.draft.kind.name}-{imports_of(work).tries}"


def _fields_for_a_plant(work: Work[Any]) -> None:
    st.file_uploader(
        _("Your products, open orders, extruders and stock: a file for each, or one workbook"),
        accept_multiple_files=True,
        key=f"{_key(work)}-files",
    )
    st.caption(
        _(
            "A calendar, film changes and listed batches can come too. "
            "Each morning, bring the open orders and the stock."
        )
    )


def _fields_for_a_list(work: Work[Any]) -> None:
    key = _key(work)
    st.file_uploader(_("A CSV or text file, or a workbook"), key=f"{key}-files")
    with st.form(f"{key}-form", border=False):
        text = st.text_area(
            _("Or paste cells from a spreadsheet, with their headers"), key=f"{key}-text"
        )
        if submitted(_("Read pasted cells")):
            _open_or_ask(work, Upload.of(_("Pasted list"), {"": text.encode()}))
            st.rerun()


def _open_files(work: Work[Any], files: Sequence[UploadedFile], with_names: bool) -> None:
    title = PurePath(files[0].name).stem if len(files) == 1 else _("Uploaded plant")
    contents = {file.name if with_names else "": file.getvalue() for file in files}
    _open_or_ask(work, Upload.of(title, contents))
    release(files)


def _open_or_ask(work: Work[Any], upload: Upload) -> None:
    hear_the_floor(work)  # A morning's files may end the day.
    reading, draft = upload.read(work.draft)
    if draft and not (upload.mornings or upload.warnings or needs_review(reading)):
        review.open_in_work(work, upload, draft)
    else:
        review.ask(work, upload)
    # This comes last, so that a run that is broken off before it leaves the files to the next.
    imports_of(work).tries += 1


def source_line(work: Work[Any]) -> None:
    """Shows where the draft came from and what was assumed on the way.

    If an upload is waiting for the user's answers, this shows its dialog too.
    """
    draft = work.draft
    with st.container(horizontal=True, vertical_alignment="center", key="source"):
        st.text(" · ".join(filter(None, (draft.title, draft.note))), width="stretch")
        upload_buttons(work)
        review.show_if_asked(work)


def upload_buttons(work: Work[Any]) -> None:
    """Shows the buttons that read the last upload in another way, while that is still possible."""
    upload = review.last_opened(work)
    if not upload:
        return
    if upload.with_hidden_rows and pressed(
        _("Leave hidden rows out"), upload.key, icon=":material/visibility_off:"
    ):
        for title, said in upload.with_hidden_rows.items():
            upload.settle(title, said.changed(skip_hidden=True))
        _open_or_ask(work, upload)
        st.rerun()
    st.button(
        _("Change how it was read"),
        type="tertiary",
        icon=":material/tune:",
        on_click=review.ask,
        args=(work, upload),
    )
