"""Suggests which products should share the tube."""

from functools import partial

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.batch.data import Batch
from mbptm.batch.solver import Plan
from mbptm.files.exports.web import web_drawing
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import FIGURE_UNITS, Extruder
from mbptm.lanes.films import unknown_films
from mbptm.lanes.proposals import Proposal, Proposals, proposals
from mbptm.planning.batch.choosing import catalogue_of, typed_extruder, with_batch
from mbptm.planning.batch.planned import planned
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.fields import text_field
from mbptm.ui.parts.tables import show_problems
from mbptm.words import lanes
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import HELP, figure_title

_PROPOSALS_SHOWN = 4
_FIELDS_WITH_HELP = ("throughput", "speed", "films", "trim")
_TRIED = N_("Of {count:,} layouts, these serve the most demand. Very similar ones are not shown.")


def suggest_button(work: Work[Batch]) -> None:
    """Shows the button that asks for the extruder's figures, and proposes batches that fit it."""
    if st.button(_("Suggest a batch"), icon=":material/view_week:", type="primary"):
        _suggest(work)


@dialog(N_("Suggest a batch"), width="large")
def _suggest(work: Work[Batch]) -> None:
    work.catch_up()
    _extruder_fields(work)
    if not work.draft.extruder.get("max_width", "").strip():
        st.info(
            _("Enter the widest tube, and the throughput or the speed. The rest may stay empty.")
        )
        return
    try:
        extruder = typed_extruder(work.draft.extruder)
        catalogue = catalogue_of(work.draft)
        wanted, unwanted = _wish_fields(catalogue)
        best = proposals(catalogue, extruder, _PROPOSALS_SHOWN, wanted, unwanted, varied=True)
    except InputError as error:
        show_problems(_("There are no suggestions until this is mended."), error.problems)
        return
    if not best.batches:
        st.warning(_why_none_fits(best, has_wanted=bool(wanted)))
    if notices := unknown_films(extruder.films or (), catalogue.products["film"].unique()):
        st.text(" ".join(map(str, notices)))
    ticked = _ticked_plan(work)
    question = work.draft, wanted, unwanted
    for place, proposal in enumerate(best.batches):
        with st.container(border=True, gap="xsmall", key=f"proposal-{place}"):
            if _is_chosen(proposal, extruder, ticked, place, question):
                work.load(with_batch(work.draft, proposal.plan.batch))
                st.rerun()
    if notices := lanes.notices_of(best):
        st.text("\n".join(map(str, notices)))
    if best.batches and best.layouts > 1:
        st.caption(_(_TRIED, count=best.layouts))


def _why_none_fits(best: Proposals, has_wanted: bool) -> str:
    if "no_rate" in best.misfits.values():
        return _("No layout fits. Enter the throughput or the speed, from which the rates follow.")
    if has_wanted:
        return _(
            "No layout fits. Products that must be in it need one film, and room side by side."
        )
    return _("No layout fits this extruder.")


def _extruder_fields(work: Work[Batch]) -> None:
    def keep(name: str, text: str) -> None:
        work.edit(extruder={**work.draft.extruder, name: text})

    with st.grid(len(FIGURE_UNITS), min_column_width=135):
        for name in FIGURE_UNITS:
            text_field(
                work,
                f"extruder-{name}",
                title=figure_title(name),
                start=work.draft.extruder.get(name, ""),
                keep=partial(keep, name),
                help=_(HELP[name]) if name in _FIELDS_WITH_HELP else None,
            )


def _wish_fields(catalogue: Catalogue) -> tuple[list[str], list[str]]:
    """Returns the products that the planner wants in the batch, and those to leave out."""
    names = catalogue.products["product"].tolist()
    left, right = st.columns(2)
    wanted = left.multiselect(_("Must be in it"), names, placeholder=_("Any product"))
    unwanted = right.multiselect(_("Leave out"), names, placeholder=_("No product"))
    return wanted, unwanted


def _ticked_plan(work: Work[Batch]) -> Plan | None:
    """Returns the ticked batch's longest run, unless its figures are nothing to compare with."""
    try:
        batch = planned(work.draft)
    except InputError:
        return None
    return None if lanes.objection(batch.fit) else batch.longest


def _is_chosen(
    proposal: Proposal, extruder: Extruder, ticked: Plan | None, place: int, question: object
) -> bool:
    """Shows one proposal with its button, and says whether that was pressed."""
    widths = zip(proposal.lanes["product"], proposal.lanes["width"], strict=True)
    st.html(web_drawing(widths, extruder.trim, extruder.max_width, proposal.film))
    lines = [lanes.outcome(proposal)]
    if ticked:
        lines.append(lanes.against(proposal, ticked))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text("\n".join(lines), width="stretch")
        look = "primary" if place == 0 else "secondary"
        return pressed(_("Use this batch"), question, name=f"use-{place}", type=look)
