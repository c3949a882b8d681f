"""Holds a plan against HiGHS and against the paper."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from mbptm.batch.benchmarks import PUBLISHED_TIMES, random_batch
from mbptm.batch.conditions import Conditions
from mbptm.batch.data import Batch, scaled
from mbptm.batch.milp import milp_time
from mbptm.batch.published import published_time
from mbptm.batch.solver import Plan, solve
from mbptm.files.drafts.draft import Draft, draft_of
from mbptm.files.drafts.samples import sample, sample_titles
from mbptm.files.notation.typed import Range
from mbptm.files.products import BATCH
from mbptm.ui.frame.navigation import page_path
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import show_figures
from mbptm.ui.parts.fields import number_field
from mbptm.ui.parts.tables import show_table
from mbptm.words.amounts import Figure, duration, number
from mbptm.words.catalogue import N_, _
from mbptm.words.plans import overfill, product_count

_HIGHS_SECONDS = 60
_HIGHS_PRODUCTS = 100_000


def check_with_highs(batch: Batch) -> None:
    too_large = len(scaled(batch).rate) > _HIGHS_PRODUCTS
    if too_large:
        st.caption(_("This check takes at most {most:,} products.", most=_HIGHS_PRODUCTS))
    if st.button(
        _("Check this plan"), type="primary", icon=":material/fact_check:", disabled=too_large
    ):
        try:
            with st.spinner(_("HiGHS is solving")):
                by_highs = _timed(lambda: milp_time(batch, seconds=_HIGHS_SECONDS))
            st.session_state["checked"] = batch, _timed(lambda: solve(batch).time), by_highs
        except (RuntimeError, ValueError):
            st.warning(
                _("HiGHS proved no answer. It is given {most} seconds.", most=_HIGHS_SECONDS)
            )
    if st.session_state.get("checked", [None])[0] == batch:
        _show_both(*st.session_state["checked"][1:])


def _show_both(by_us: tuple[int, float], by_highs: tuple[int, float]) -> None:
    (ours, ours_took), (theirs, theirs_took) = by_us, by_highs
    show_figures(
        [
            Figure(_("This planner"), duration(ours), _("found in {ms:,.1f} ms", ms=ours_took)),
            Figure(_("HiGHS"), duration(theirs), _("found in {ms:,.1f} ms", ms=theirs_took)),
        ]
    )
    if ours == theirs:
        st.success(_("Both find the same time."), icon=":material/check_circle:")
    else:
        st.warning(
            _(
                "They differ. HiGHS rounds to about a millionth and this planner does not round, "
                "which matters for very large or very fine numbers."
            )
        )


def compare_with_formula(plan: Plan) -> None:
    formula, unit = published_time(plan.batch), plan.batch.unit
    show_figures(
        [
            Figure(_("This planner"), duration(plan.time), ""),
            Figure(
                _("The paper's formula"), _("No end") if formula is None else duration(formula), ""
            ),
        ]
    )
    if formula == plan.time:
        st.success(_("The formula is right for this batch."), icon=":material/check_circle:")
        return
    minutes = plan.time + 1 if formula is None else formula
    lines = [
        _(
            "Your plan is right: the formula's time would overfill a store. After {time}:",
            time=duration(minutes),
        )
    ]
    lines += [overfill(each, unit) for each in Conditions(scaled(plan.batch)).overfilled(minutes)]
    st.write("\n\n".join(lines))


def solve_benchmarks() -> None:
    if st.button(_("Solve all ten"), icon=":material/play_arrow:"):
        progress, rows = st.progress(0.0), []
        for done, (size, published) in enumerate(PUBLISHED_TIMES.items()):
            progress.progress(
                done / len(PUBLISHED_TIMES), _("Solving {count:,} products", count=size)
            )
            rows.append(_benchmark_row(_benchmark(size).model, published))
        progress.empty()
        st.session_state["benchmarks"] = rows
    if "benchmarks" in st.session_state:
        table = pd.DataFrame(st.session_state["benchmarks"]).rename(columns=_)
        show_table(table.replace({_("All agree"): {True: _("yes"), False: _("no")}}))


def _benchmark_row(batch: Batch, published: int) -> dict[str, object]:
    ours, ours_took = _timed(lambda: solve(batch).time)
    theirs, theirs_took = _timed(partial(milp_time, batch))
    return {
        N_("Products"): len(batch.products),
        N_("Published (min)"): published,
        N_("This planner (min)"): ours,
        N_("HiGHS (min)"): theirs,
        N_("All agree"): published == ours == theirs,
        N_("This planner took (ms)"): round(ours_took, 1),
        N_("HiGHS took (ms)"): round(theirs_took, 1),
    }


def open_benchmark(work: Work[Batch]) -> None:
    draft = None
    published, generated = st.columns(2, gap="large")
    with published, st.container(horizontal=True, vertical_alignment="bottom"):
        size = st.selectbox(
            _("Published benchmark"), list(PUBLISHED_TIMES), format_func=product_count
        )
        if st.button(_("Open in the planner")):
            draft = _benchmark(size)
    with generated, st.container(horizontal=True, vertical_alignment="bottom"):
        count = number_field(_("Products"), 200, Range(1, 1_000_000))
        seed = number_field(_("Seed"), 1, Range(0, 2**31 - 1))
        if st.button(_("Generate and open")) and count is not None and seed is not None:
            draft = _generated(int(count), int(seed))
    if draft:
        work.load(replace(draft, decimal=work.draft.decimal))
        st.switch_page(page_path("plan"))


def _benchmark(size: int) -> Draft[Batch]:
    title = f"Paper: {size} products"
    return sample(title) if title in sample_titles() else _generated(size, 0)


def _generated(size: int, seed: int) -> Draft[Batch]:
    note = _("Random data, drawn as the paper draws its benchmarks, with seed {seed}.", seed=seed)
    return draft_of(BATCH, random_batch(size, seed=seed), title=f"RMBPTM {number(size)}", note=note)


def _timed(find: Callable[[], int]) -> tuple[int, float]:
    start = time.perf_counter()
    return find(), (time.perf_counter() - start) * 1000
