"""Holds a plan against HiGHS and against the paper."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import pandas as pd
import streamlit as st

from mbptm.batch.benchmarks import PUBLISHED_TIMES, random_batch
from mbptm.batch.conditions import Conditions
from mbptm.batch.data import Batch, scaled
from mbptm.batch.milp import milp_time
from mbptm.batch.published import published_time
from mbptm.batch.solver import Plan, solve
from mbptm.files.notation.typed import Range
from mbptm.files.products import BATCH
from mbptm.planning.draft import Draft, draft_of
from mbptm.planning.samples import sample, sample_titles
from mbptm.ui.frame.pages import page_path
from mbptm.ui.frame.shown import answer_to, remember
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import show_figures
from mbptm.ui.parts.fields import number_field
from mbptm.ui.parts.tables import show_table
from mbptm.words.amounts import Figure, duration, number
from mbptm.words.catalogue import N_, _
from mbptm.words.plans import overfill, product_count

_HIGHS_SECONDS = 60
_HIGHS_PRODUCTS = 100_000
_SIZES = Range(1, 1_000_000)
_SEEDS = Range(0, 2**31 - 1)


class _Timed(NamedTuple):
    """A batch time, and how long it took to find."""

    minutes: int
    took_ms: float


class _Check(NamedTuple):
    """The last check by HiGHS that a tab asked for."""

    ours: _Timed
    highs: _Timed


def check_with_highs(batch: Batch) -> None:
    """Shows the button that has HiGHS solve the batch, and then both answers."""
    too_large = len(scaled(batch).rate) > _HIGHS_PRODUCTS
    if too_large:
        st.caption(_("This check takes at most {most:,} products.", most=_HIGHS_PRODUCTS))
    if st.button(
        _("Check this plan"), type="primary", icon=":material/fact_check:", disabled=too_large
    ):
        _solve_both_ways(batch)
    check: _Check | None = answer_to("checked", batch)
    if check:
        _show_both(check.ours, check.highs)


def _solve_both_ways(batch: Batch) -> None:
    try:
        with st.spinner(_("HiGHS is solving")):
            highs = _timed(lambda: milp_time(batch, seconds=_HIGHS_SECONDS))
        ours = _timed(lambda: solve(batch).time)
        remember("checked", batch, _Check(ours, highs))
    except (RuntimeError, ValueError):
        st.warning(_("HiGHS proved no answer. It is given {most} seconds.", most=_HIGHS_SECONDS))


def _show_both(ours: _Timed, highs: _Timed) -> None:
    def figure(solver: str, answer: _Timed) -> Figure:
        took = _("found in {ms:,.1f} ms", ms=answer.took_ms)
        return Figure(solver, duration(answer.minutes), took)

    show_figures([figure(_("This planner"), ours), figure(_("HiGHS"), highs)])
    if ours.minutes == highs.minutes:
        st.success(_("Both find the same time."), icon=":material/check_circle:")
    else:
        st.warning(
            _(
                "They differ. HiGHS rounds to about a millionth and this planner does not round, "
                "which matters for very large or very fine numbers."
            )
        )


def compare_with_formula(plan: Plan) -> None:
    """Shows the time by the paper's formula, and which stores it would overfill, if any."""
    formula = published_time(plan.batch)
    formula_in_words = _("No end") if formula is None else duration(formula)
    show_figures(
        [
            Figure(_("This planner"), duration(plan.time), ""),
            Figure(_("The paper's formula"), formula_in_words, ""),
        ]
    )
    if formula == plan.time:
        st.success(_("The formula is right for this batch."), icon=":material/check_circle:")
        return
    too_long = plan.time + 1 if formula is None else formula
    verdict = _(
        "Your plan is right: the formula's time would overfill a store. After {time}:",
        time=duration(too_long),
    )
    overfilled = Conditions(scaled(plan.batch)).overfilled(too_long)
    lines = [overfill(store, plan.batch.unit) for store in overfilled]
    st.write("\n\n".join([verdict, *lines]))


def solve_benchmarks() -> None:
    """Shows the button that solves the paper's benchmarks both ways, and then their table."""
    if st.button(_("Solve all ten"), icon=":material/play_arrow:"):
        st.session_state["benchmarks"] = _benchmark_rows()
    if "benchmarks" in st.session_state:
        table = pd.DataFrame(st.session_state["benchmarks"]).rename(columns=_)
        show_table(table.replace({_("All agree"): {True: _("yes"), False: _("no")}}))


def _benchmark_rows() -> list[dict[str, object]]:
    progress = st.progress(0.0)
    rows = []
    for done, (size, published) in enumerate(PUBLISHED_TIMES.items()):
        progress.progress(done / len(PUBLISHED_TIMES), _("Solving {count:,} products", count=size))
        rows.append(_benchmark_row(_benchmark(size).model, published))
    progress.empty()
    return rows


def _benchmark_row(batch: Batch, published: int) -> dict[str, object]:
    ours = _timed(lambda: solve(batch).time)
    highs = _timed(lambda: milp_time(batch))
    return {
        N_("Products"): len(batch.products),
        N_("Published (min)"): published,
        N_("This planner (min)"): ours.minutes,
        N_("HiGHS (min)"): highs.minutes,
        N_("All agree"): published == ours.minutes == highs.minutes,
        N_("This planner took (ms)"): round(ours.took_ms, 1),
        N_("HiGHS took (ms)"): round(highs.took_ms, 1),
    }


def open_benchmark(work: Work[Batch]) -> None:
    """Shows the fields that open a published or a random benchmark on the Plan page."""
    draft = None
    published, generated = st.columns(2, gap="large")
    with published, st.container(horizontal=True, vertical_alignment="bottom"):
        size = st.selectbox(
            _("Published benchmark"), list(PUBLISHED_TIMES), format_func=product_count
        )
        if st.button(_("Open in the planner")):
            draft = _benchmark(size)
    with generated, st.container(horizontal=True, vertical_alignment="bottom"):
        count = number_field(_("Products"), start=200, allowed=_SIZES)
        seed = number_field(_("Seed"), start=1, allowed=_SEEDS)
        if st.button(_("Generate and open")) and count is not None and seed is not None:
            draft = _generated(int(count), int(seed))
    if draft:
        work.load(replace(draft, decimal=work.draft.decimal))
        st.switch_page(page_path("plan"))


def _benchmark(size: int) -> Draft[Batch]:
    title = f"Paper: {size} products"
    return sample(title) if title in sample_titles() else _generated(size, seed=0)


def _generated(size: int, seed: int) -> Draft[Batch]:
    note = _("Random data, drawn as the paper draws its benchmarks, with seed {seed}.", seed=seed)
    return draft_of(BATCH, random_batch(size, seed=seed), title=f"RMBPTM {number(size)}", note=note)


def _timed(find_minutes: Callable[[], int]) -> _Timed:
    start = time.perf_counter()
    minutes = find_minutes()
    seconds = time.perf_counter() - start
    return _Timed(minutes, took_ms=seconds * 1000)
