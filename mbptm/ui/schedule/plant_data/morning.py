"""What the page asks before a search: about tables, items, delivered orders and the calendar."""

import streamlit as st

from mbptm.base.problems import listed
from mbptm.files.plants import PLANT
from mbptm.planning.draft import Draft, draft_of
from mbptm.planning.plant.deliveries import BACK, LEFT, Delivery, deliveries_in, with_state_switched
from mbptm.planning.plant.unknown import unknown_items, with_product, without_items
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.revising.calendar import orders_needing_film, with_days_until
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.schedule.plant_data import fillers
from mbptm.words.amounts import amount, day
from mbptm.words.catalogue import _, ngettext
from mbptm.words.goods import film_due_in_the_calendar
from mbptm.words.labels import label

_ITEMS_SHOWN = 8


def asks_first(work: Work[Plant]) -> bool:
    """Shows what must be settled before any problem is worth listing. Says whether there is any."""
    draft = work.draft
    if missing := _missing_tables(draft):
        request = _(
            "Still missing: {tables}. Bring them with Open files, or type them under Plant data.",
            tables=", ".join(map(label, missing)),
        )
        st.info(request, icon=":material/upload_file:")
        return True
    if not draft.has_rows("calendar"):
        st.info(_("Next, say when the extruders run."), icon=":material/event:")
        fillers.calendar_button(work, "answer")
        return True
    if items := unknown_items(draft):
        _ask_about_items(work, items)
        return True
    return False


def _missing_tables(draft: Draft[Plant]) -> list[str]:
    has_machines = draft.has_rows("extruders") or draft.has_rows("batches")
    if draft.has_rows("products") and has_machines:
        return []
    missing = [name for name in ("products", "orders") if not draft.has_rows(name)]
    if not has_machines:
        missing.append("extruders")
    return missing


def _ask_about_items(work: Work[Plant], rows_of: dict[str, int]) -> None:
    """Asks what to do with ordered items that are no products. Each comes with its row count."""

    def leave_out(unwanted: list[str]) -> None:
        work.load(without_items(work.draft, unwanted))
        st.rerun()

    def add(item: str) -> None:
        work.load(with_product(work.draft, item))
        st.toast(_("Give the new product its film and width, under Plant data."))
        st.rerun()

    items = list(rows_of)
    warning = ngettext(
        "The orders name {count} item that is not among the products. "
        "If you leave it out, it is left out of later exports too.",
        "The orders name {count:,} items that are not among the products. "
        "What you leave out is left out of later exports too.",
        len(items),
    )
    st.warning(warning, icon=":material/help:")
    for item in items[:_ITEMS_SHOWN]:
        with st.container(horizontal=True, vertical_alignment="center"):
            if pressed(_("Leave out"), name=f"leave-{item}"):
                leave_out([item])
            if pressed(_("Add the product"), name=f"add-{item}"):
                add(item)
            rows = ngettext("{count} row", "{count:,} rows", rows_of[item])
            st.text(f"{item} · {rows}", width="stretch")
    if others := items[_ITEMS_SHOWN:]:
        st.text(_("Also: {names}.", names=", ".join(others)))
    if len(items) > 1 and pressed(_("Leave all of them out"), items, type="primary"):
        leave_out(items)


def delivered_orders(work: Work[Plant]) -> None:
    """Says which delivered orders the last export still lists, and offers the other answer."""
    back = deliveries_in(work.draft, BACK)
    left = deliveries_in(work.draft, LEFT)
    if back:
        assumed = _(
            "These left when you closed the day, but the export still lists them: {orders}. "
            "Their goods count as still in stock, so they are not made again.",
            orders=_named(back, work.draft.unit),
        )
        _offer_other_answer(work, back, assumed, _("They have left"))
    if left:
        assumed = _(
            "The export still lists these, but their goods have left: {orders}. "
            "They are left out, so they are not made again.",
            orders=_named(left, work.draft.unit),
        )
        _offer_other_answer(work, left, assumed, _("They are still open"))


def _named(deliveries: list[Delivery], unit: str) -> str:
    names = [
        f"{delivery.order} {delivery.product} ({amount(delivery.amount, unit)})".strip()
        for delivery in deliveries
    ]
    return listed(names)


def _offer_other_answer(
    work: Work[Plant], deliveries: list[Delivery], assumed: str, other_answer: str
) -> None:
    with labelled(badge("orange", _("Listed again"), "local_shipping"), [assumed]):
        if pressed(other_answer, deliveries, type="tertiary", icon=":material/undo:"):
            work.load(with_state_switched(work.draft, deliveries))
            st.rerun()


def short_calendar(work: Work[Plant], plant: Plant) -> None:
    """Names the later orders whose film the calendar should hold, and offers to lengthen it."""
    warning = film_due_in_the_calendar(plant)
    if not warning:
        return
    calendar = plant.tables["calendar"]
    last_due = orders_needing_film(plant)["date"].max()
    longer = with_days_until(calendar, last_due)
    with labelled(badge("orange", _("Later orders"), "event_upcoming"), [warning]):
        title = _("Lengthen the calendar to {day}", day=day(longer["date"].max()))
        if len(longer) > len(calendar) and pressed(title, plant, icon=":material/event:"):
            as_typed = draft_of(PLANT, plant.replace(calendar=longer)).tables["calendar"]
            fillers.fill(work, "calendar", as_typed)
