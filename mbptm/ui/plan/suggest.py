"""Suggests which products should share the tube, and checks those that are ticked."""

from functools import partial

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.batch.data import Batch
from mbptm.batch.solver import Plan, solve
from mbptm.files.drafts.choosing import catalogue_of, extruder_of, typed_extruder, with_batch
from mbptm.files.exports.web import web_drawing
from mbptm.lanes import fit
from mbptm.lanes.catalogue import Catalogue
from mbptm.lanes.extruder import FIGURES, Extruder
from mbptm.lanes.proposals import Proposal, proposals
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled_above
from mbptm.ui.parts.fields import text_field
from mbptm.ui.parts.tables import show_problems
from mbptm.words import lanes
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import HELP, heading

_PROPOSALS_SHOWN = 4
_FIELDS_WITH_HELP = ("throughput", "speed", "films", "trim")


def suggest_button(work: Work[Batch]) -> None:
    """Shows the button that asks for the extruder's figures, and proposes batches that fit it."""
    if st.button(_("Suggest a batch"), icon=":material/view_week:", type="primary"):
        _suggest(work)


def check_ticked(work: Work[Batch]) -> None:
    """Warns of a batch that the extruder cannot run as it stands."""
    try:
        catalogue = catalogue_of(work.draft)
        extruder = extruder_of(work.draft)
        if not extruder:
            return
        if notices := fit.misfit(catalogue, extruder):
            labelled_above(badge("red", _("Cannot run"), "warning"), [" ".join(map(str, notices))])
        elif fit.has_other_rates(catalogue, extruder):
            _offer_rates(work, catalogue.batch(extruder, fit.ticked_lanes(catalogue)))
    except InputError:
        return  # The grid marks the cells, and the suggestions list them.


def _offer_rates(work: Work[Batch], with_its_rates: Batch) -> None:
    warning = _("These lanes fit, but their rates are not those that the extruder gives them.")
    with labelled_above(badge("orange", _("Check rates"), "speed"), [warning]):
        st.button(_("Use its rates"), type="tertiary", on_click=_use, args=(work, with_its_rates))


def _use(work: Work[Batch], batch: Batch) -> None:
    work.load(with_batch(work.draft, batch))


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
        extruder = typed_extruder(dict(work.draft.extruder))
        catalogue = catalogue_of(work.draft)
        wanted, unwanted = _wish_fields(catalogue)
        best = proposals(catalogue, extruder, _PROPOSALS_SHOWN, wanted, unwanted, varied=True)
    except InputError as error:
        show_problems(_("There are no suggestions until this is mended."), error.problems)
        return
    if not best.batches:
        st.warning(
            _("No layout fits. Products that must be in it need one film, and room side by side.")
        )
    ticked = _ticked_plan(work)
    for place, proposal in enumerate(best.batches):
        with st.container(border=True, gap="xsmall", key=f"proposal-{place}"):
            _card(work, proposal, extruder, ticked, place)
    if notices := lanes.notices_of(best):
        st.text("\n".join(map(str, notices)))
    st.caption(
        _(
            "Of {count:,} layouts, these serve the most demand. Very similar ones are not shown.",
            count=best.layouts,
        )
    )


def _extruder_fields(work: Work[Batch]) -> None:
    def keep(name: str, text: str) -> None:
        work.edit(extruder={**work.draft.extruder, name: text})

    units = {figure.name: figure.unit for figure in FIGURES} | {"films": None}
    with st.grid(len(units), min_column_width=135):
        for name, unit in units.items():
            text_field(
                work,
                f"extruder-{name}",
                title=_("Most lanes") if name == "lanes" else heading(name, unit),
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
    try:
        return solve(work.draft.model)
    except InputError:
        return None


def _card(
    work: Work[Batch], proposal: Proposal, extruder: Extruder, ticked: Plan | None, place: int
) -> None:
    widths = zip(proposal.lanes["product"], proposal.lanes["width"], strict=True)
    st.html(web_drawing(widths, extruder.trim, extruder.max_width, proposal.film))
    lines = [lanes.outcome(proposal)]
    if ticked:
        lines.append(lanes.against(proposal, ticked))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text("\n".join(lines), width="stretch")
        is_best = place == 0
        if st.button(
            _("Use this batch"), key=f"use-{place}", type="primary" if is_best else "secondary"
        ):
            _use(work, proposal.plan.batch)
            st.rerun()
