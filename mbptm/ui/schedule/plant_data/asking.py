"""What the page asks before a search: about tables, items, new products and the calendar."""

import streamlit as st

from mbptm.base.problems import listed
from mbptm.files.plants import PLANT
from mbptm.planning.draft import Draft, draft_of
from mbptm.planning.plant import products
from mbptm.planning.plant.scheduled import with_plant
from mbptm.planning.plant.unknown import unknown_items, with_product, without_items
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.revising.calendar import with_days_until
from mbptm.schedule.revising.later_orders import orders_needing_film
from mbptm.schedule.tracking.correcting import with_facts
from mbptm.schedule.tracking.hours import has_past_hours
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.parts.tables import show_table
from mbptm.ui.schedule.plant_data import fillers
from mbptm.ui.schedule.plant_data.centres import centres_button
from mbptm.words.amounts import day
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
    if draft.has_rows("steps") and not draft.has_rows("centres"):
        st.info(_("Next, say how long the centres work."), icon=":material/print:")
        centres_button(work, "answer", "primary")
        return True
    if _asks_about_new_names(work):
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


def _asks_about_new_names(work: Work[Plant]) -> bool:
    """Offers to carry names that were changed in the products' grid into the other tables."""
    draft = work.draft
    names = products.renamed_in_the_grid(work.earlier, draft)
    changed = [f"{old} → {new}" for old, new in names.items() if old != new]
    if not changed:
        return False
    sentence = _("The other tables still have the old name: {names}.", names=listed(changed))
    with labelled(badge("orange", _("Renamed"), "edit"), [sentence]):
        if pressed(_("Use the new name everywhere"), draft, type="primary"):
            work.load(products.renamed_everywhere(draft, names))
            st.rerun()
    return True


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


def new_products(work: Work[Plant]) -> None:
    """Offers their film's usual lead days and waste to new products that have none typed."""
    draft = work.draft
    added = products.added_since_the_start(draft)
    names = products.lacking_usual_figures(draft, added) if added else []
    if not names:
        return
    sentence = _("No lead days or waste are given for: {names}.", names=listed(names))
    with labelled(badge("orange", _("New products"), "content_cut"), [sentence]):
        if pressed(_("Use their film's usual figures"), names, type="primary"):
            work.load(products.with_usual_figures(draft, names))
            st.rerun()
        if pressed(_("They have none"), names):
            work.load(products.without_usual_figures(draft, names))
            st.rerun()


def past_hours(work: Work[Plant], plant: Plant) -> None:
    """Warns of hours in the calendar that are over or lost, and offers to take them out."""
    if not has_past_hours(plant):
        return
    sentence = _("The calendar has hours that are over, or in which an extruder is down.")
    with labelled(badge("red", _("In the past"), "history"), [sentence]):
        if pressed(_("Take them out"), plant):
            work.load(with_plant(work.draft, with_facts(plant, [])))
            st.rerun()


def short_calendar(work: Work[Plant], plant: Plant) -> None:
    """Names the later orders whose film the calendar should hold, and offers to lengthen it."""
    warning = film_due_in_the_calendar(plant, with_names=False)
    if not warning:
        return
    calendar = plant.tables["calendar"]
    orders = orders_needing_film(plant).sort_values("date", kind="stable")
    longer = with_days_until(plant, orders["date"].max())
    with labelled(badge("orange", _("Later orders"), "event_upcoming"), [warning]):
        with st.popover(_("Show"), type="tertiary", size="small"):
            show_table(orders.filter(["order", "customer", "product", "date", "demand"]))
        title = _("Lengthen the calendar to {day}", day=day(longer["date"].max()))
        if len(longer) > len(calendar) and pressed(
            title, plant, icon=":material/event:", size="small"
        ):
            as_typed = draft_of(PLANT, plant.replace(calendar=longer)).tables["calendar"]
            fillers.fill(work, "calendar", as_typed)
