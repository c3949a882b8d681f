"""Why a product's stock is what it is, entry by entry, and the correction of an entry."""

import streamlit as st

from mbptm.planning.draft import typed_amount
from mbptm.planning.plant.scheduled import with_plant
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.record.amounts import exact
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.record.stock import Movement
from mbptm.schedule.tracking.correcting import Correctable, correction, with_facts
from mbptm.schedule.tracking.reconciling import reconciled
from mbptm.schedule.tracking.tables import product_ids
from mbptm.ui.frame.saving import reported, save_new_entries
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_table
from mbptm.ui.schedule.tracking.amounts import are_confirmed
from mbptm.words.catalogue import _
from mbptm.words.labels import label
from mbptm.words.record import history, movement_text, weight, when


def product_history(work: Work[Plant], plant: Plant) -> None:
    """Shows a choice of product, what has moved its stock, and the fields for a correction."""
    ledger = ledger_of(memory_of(reconciled(plant)).record)
    name = st.selectbox(
        _("Why is the stock this figure?"),
        plant.tables["products"]["product"].tolist(),
        index=None,
        placeholder=_("Choose a product"),
        width=400,
        key="history-product",
        persist_state="session",
    )
    if not name:
        return
    product = product_ids(plant, ledger)[name]
    newest_first = ledger.stock.movements.get(product, [])[::-1]
    on_their_way = ledger.stock.arriving.get(product, {}).values()
    st.text(
        _(
            "In stock now: {stock}. Extruded and on its way: {arriving}.",
            stock=weight(ledger.stock.factory.get(product, 0), plant.unit),
            arriving=weight(sum(on_their_way), plant.unit),
        )
    )
    for centre, film in ledger.stock.queues.waiting.get(product, {}).items():
        waiting = weight(sum(film.values()), plant.unit)
        st.text(_("Film that waits at {centre}: {amount}.", centre=centre, amount=waiting))
    if newest_first:
        show_table(
            history(newest_first, plant.unit), dict.fromkeys(("difference", "stock"), plant.unit)
        )
        _correction_fields(work, name, product, newest_first)


def _correction_fields(
    work: Work[Plant], name: str, product: str, movements: list[Movement]
) -> None:
    unit = work.draft.unit
    recorded = {entry.id for entry in work.draft.memory.record.entries}
    choices = {
        movement.entry.id: (
            movement.entry,
            f"{when(movement)} · {movement_text(movement, unit)}",
        )
        for movement in movements
        if isinstance(movement.entry, Correctable)
        and movement.reason in ("made", "shipped", "counted")
        and movement.entry.id in recorded
    }
    key = f"correction-{name}-{len(recorded)}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox(
            _("Correct an entry"),
            list(choices),
            index=None,
            format_func=lambda entry_id: choices[entry_id][1],
            placeholder=_("Choose one"),
            key=key,
        )
        title = _("It was really ({unit})", unit=label(unit))
        text = st.text_input(title, key=f"{key}-amount", autocomplete="off", width=170)
        is_sent = pressed(_("Correct it"), chosen, disabled=not chosen)
    st.caption(_("A correction is a new entry. A count that came later still stands."))
    if not chosen or not (text.strip() or is_sent):
        return
    with reported(_("Nothing was changed.")):
        amount = exact(typed_amount(work.draft, name, text, may_be_zero=True))
        entry, _words = choices[chosen]
        facts = [correction(entry, product, amount)]
        if are_confirmed(work.draft.model, facts, key) and is_sent:
            work.load(with_plant(work.draft, with_facts(work.draft.model, facts)))
            save_new_entries(work, _("An entry was corrected."))
            st.rerun()
