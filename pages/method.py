"""How the answer is found, and checks that it is right."""

import streamlit as st

from mbptm.ui.frame import toolbar
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import batch_work
from mbptm.ui.method import checks
from mbptm.ui.parts import answer
from mbptm.words.catalogue import N_, _

IN_WORDS = N_("""
All lanes run for the same time. Each product's output goes to its open orders first, and what is
left needs room in the outlets or in factory stock. A batch time works exactly when:

1. it is within the **time limit**;
2. each product's leftover fits its **own outlet and stock limits**;
3. all leftovers fit the **outlets and the stock together**;
4. what the products' stock limits cannot take fits the **outlet total**;
5. what the products' outlet limits cannot take fits the **stock total**.

Each condition has a last minute in which it holds. The earliest of these is the batch time.
""")
IN_FORMULAS = N_(r"""
Product $i$ has the rate $p_i$, demand $UD_i$, outlet limit $UO_i$ and stock limit $UI_i$. The
totals are $O$ and $I$, and the time limit is $Z$. With the leftover $e_i = \max(0, p_i T - UD_i)$,
the batch time is the largest whole $T$ with:

1. $T \le Z$
2. $e_i \le UO_i + UI_i$ for each $i$
3. $\sum e_i \le O + I$
4. $\sum \max(0, e_i - UI_i) \le O$
5. $\sum \max(0, e_i - UO_i) \le I$

The paper's formula keeps 1 and 2, leaves out 4 and 5, and in place of 3 has
$T \le (O + I + \sum UD_i) / \sum p_i$, in which one product's unmet demand makes room for another.
""")
SCHEDULE = N_("""
A schedule gives each extruder a list of runs for each day. A run is a listed batch, or any lanes of
one film that fit the tube. The chosen aim says which schedule is best.

- A small plant is solved outright by HiGHS, which proves the result best.
- For a larger one, millions of small changes are tried: another lane, other minutes, another place.
  Early on a worse schedule is accepted too, so that the search does not get stuck.
- Every schedule is then replayed in whole numbers and held against every rule by separate code.
  One that breaks a rule is never shown.
""")
CREDIT = N_("""
The problem and the benchmarks are from T. B. Fraga, Í. R. B. de Aquino and R. da C. e S. Menêzes,
*Multi-product Batch Processing Time Maximization Problem*, Federal University of Pernambuco.
""")

start_page(_("How the time is found"))
work = batch_work()
st.write(_("This page shows why the batch time can be trusted, and lets you check it."))
st.markdown(_(IN_WORDS))
st.expander(_("The same in formulas")).markdown(_(IN_FORMULAS))

with st.container(key="answer"):
    if batch := answer.plan_or_problems(work.draft):
        plan = batch.longest
        answer.show_objection(batch.fit, answer.labelled)
        highs, formula = st.columns(2, border=True)
        with highs:
            st.subheader(_("A second opinion"), anchor=False)
            st.write(_("HiGHS, a general solver, plans your batch afresh from the paper's model."))
            checks.check_with_highs(plan.batch)
        with formula:
            st.subheader(_("Your batch by the paper's formula"), anchor=False)
            checks.compare_with_formula(plan)
    else:
        toolbar.link_to_plan()

with st.container(border=True):
    st.subheader(_("The paper's ten benchmarks"), anchor=False)
    checks.solve_benchmarks()
    checks.open_benchmark(work)
with st.container(border=True):
    st.subheader(_("How a schedule is found"), anchor=False)
    st.markdown(_(SCHEDULE))

st.caption(_(CREDIT))
