"""What the page asks before a search: about tables, items, delivered orders and the calendar."""

import streamlit as st

from mbptm.base.problems import listed
from mbptm.files.drafts.deliveries import BACK, LEFT, Delivery, deliveries_in, turned
from mbptm.files.drafts.draft import Draft, draft_of
from mbptm.files.drafts.unknown import unknown_items, with_product, without_items
from mbptm.files.plants import PLANT
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.revising.calendar import lengthened, orders_needing_film
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.ui.schedule import fillers
from mbptm.words.amounts import amount, day
from mbptm.words.catalogue import _, ngettext
from mbptm.words.goods import film_due_in_the_calendar
from mbptm.words.labels import label

_ITEMS_SHOWN = 8


def asks_first(work: Work[Plant]) -> bool:
    """Shows what must be settled before any problem is worth listing. Says whether there is any."""
    draft = work.draft
    if missing := _missing_tables(draft):
        said = _(
            "Still missing: {tables}. Bring them with Open files, or type them under Plant data.",
            tables=", ".join(map(label, missing)),
        )
        st.info(said, icon=":material/upload_file:")
        return True
    if not draft.has_rows("calendar"):
        st.info(_("Next, say when the extruders run."), icon=":material/event:")
        fillers.calendar_button(work, "answer")
        return True
    if items := unknown_items(draft):
        _ask_about(work, items)
        return True
    return False


def _missing_tables(draft: Draft[Plant]) -> list[str]:
    has_machines = draft.has_rows("extruders") or draft.has_rows("batches")
    if draft.has_rows("products") and has_machines:
        return []
    missing = [name for name in ("products", "orders") if not draft.has_rows(name)]
    return missing if has_machines else [*missing, "extruders"]


def _ask_about(work: Work[Plant], items: dict[str, int]) -> None:
    def leave_out(names: list[str]) -> None:
        work.load(without_items(work.draft, names))

    def add(item: str) -> None:
        work.load(with_product(work.draft, item))
        st.toast(_("Give the new product its film and width, under Plant data."))

    said = ngettext(
        "The orders name {count} item that is not among the products. "
        "If you leave it out, it is left out of later exports too.",
        "The orders name {count:,} items that are not among the products. "
        "What you leave out is left out of later exports too.",
        len(items),
    )
    st.warning(said, icon=":material/help:")
    for item in list(items)[:_ITEMS_SHOWN]:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(_("Leave out"), f"leave-{item}", on_click=leave_out, args=[[item]])
            st.button(_("Add the product"), f"add-{item}", on_click=add, args=[item])
            lines = ngettext("{count} row", "{count:,} rows", items[item])
            st.text(f"{item} · {lines}", width="stretch")
    if len(items) > _ITEMS_SHOWN:
        st.text(_("Also: {names}.", names=", ".join(list(items)[_ITEMS_SHOWN:])))
    if len(items) > 1:
        st.button(_("Leave all of them out"), type="primary", on_click=leave_out, args=[[*items]])


def delivered_orders(work: Work[Plant]) -> None:
    """Says which delivered orders the last export still lists, and offers the other answer."""
    back, left = (deliveries_in(work.draft, state) for state in (BACK, LEFT))
    if back:
        said = _(
            "These left when you closed the day, but the export still lists them: {orders}. "
            "Their goods count as still in stock, so they are not made again.",
            orders=_named(back, work.draft.unit),
        )
        _with_button(work, said, _("They have left"), back)
    if left:
        said = _(
            "The export still lists these, but their goods have left: {orders}. "
            "They are left out, so they are not made again.",
            orders=_named(left, work.draft.unit),
        )
        _with_button(work, said, _("They are still open"), left)


def short_calendar(work: Work[Plant], plant: Plant) -> None:
    """Names the later orders whose film the calendar should hold, and offers to lengthen it."""
    if not (said := film_due_in_the_calendar(plant)):
        return
    calendar = plant.tables["calendar"]
    longer = lengthened(calendar, orders_needing_film(plant)["date"].max())
    with labelled(badge("orange", _("Later orders"), "event_upcoming"), [said]):
        title = _("Lengthen the calendar to {day}", day=day(longer["date"].max()))
        if len(longer) > len(calendar) and st.button(title, icon=":material/event:"):
            table = draft_of(PLANT, plant.replace(calendar=longer)).tables["calendar"]
            fillers.fill(work, "calendar", table)


def _with_button(work: Work[Plant], said: str, title: str, deliveries: list[Delivery]) -> None:
    with labelled(badge("orange", _("Listed again"), "local_shipping"), [said]):
        st.button(
            title, type="tertiary", icon=":material/undo:", on_click=_turn, args=[work, deliveries]
        )


def _turn(work: Work[Plant], deliveries: list[Delivery]) -> None:
    # A second click may come before the page is redrawn.
    current = [each for each in deliveries if each in deliveries_in(work.draft)]
    work.load(turned(work.draft, current))


def _named(deliveries: list[Delivery], unit: str) -> str:
    return listed(
        [
            f"{each.order} {each.product} ({amount(each.amount, unit)})".strip()
            for each in deliveries
        ]
    )
