"""The screen beside one machine: what runs now, what comes next, and what has changed."""

from collections.abc import Mapping
from datetime import datetime

import streamlit as st

from mbptm.schedule.publication.board import Board
from mbptm.schedule.publication.changes import Change, floor_changes
from mbptm.schedule.publication.data import Item, Task
from mbptm.schedule.record.entries import Station
from mbptm.store.floor import Device, Published
from mbptm.ui.floor import reporting
from mbptm.ui.floor.frame import CardItem, card
from mbptm.ui.frame.autosave import floor
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.tab import this_tab
from mbptm.ui.parts.answer import badge
from mbptm.words.amounts import amount, clock, day, duration
from mbptm.words.catalogue import _, ngettext
from mbptm.words.floor import (
    change_line,
    change_word,
    floor_stop_text,
    item_lanes,
    item_name,
    task_hours,
    time_from,
)
from mbptm.words.record import weight


def show_station(published: Published, station: Station, device: Device) -> None:
    """Shows a station's work, and what differs from what the device has last seen of it."""
    now = datetime.now()
    reports = floor().reports_at(published.plan, station)
    board = Board(published.publication, station, reports, now)
    desk = reporting.Desk(published.plan, board)
    desk.show_receipt()
    changes = _unseen_changes(device, published, board)
    _show_changes(changes, published, station)
    changed = {change.after: change for change in changes if change.after}
    if board.stop:
        with st.container(border=True):
            st.markdown(badge("red", _("Down"), "report"))
            card(floor_stop_text(board.stop, None), "", [])
            desk.restart_button(board.stop)
    if now >= board.publication.day_ends[-1]:
        st.warning(_("The published plan ended on {day}. Ask the planner.", day=day(board.today)))
    elif not board.current:
        st.info(_("Nothing more is planned here."))
    _show_current(desk, changed)
    if task := board.next:
        with st.container(border=True, gap="xsmall", key="next"):
            _labels(badge("gray", _("Next")), changed.get(task))
            _show_task(desk, task, "next")
    lists = {_("Later"): board.coming, _("Earlier"): board.earlier}
    for number, (title, tasks) in enumerate(lists.items()):
        if tasks:
            with st.expander(f"{title} ({len(tasks)})", key=f"tasks-{number}"):
                _show_list(desk, tasks, changed, str(number))
    desk.list_reports()


def _unseen_changes(device: Device, published: Published, board: Board) -> list[Change]:
    """Returns what is new for this station. A publication that changes nothing counts as seen."""
    seen = dict(device.seen).get(board.station)
    if seen == published.number:
        return []
    before = (floor().published(seen) if seen else None) or published
    changes = floor_changes(before.publication, published.publication, board.now)
    its_own = [change for change in changes if change.task.station == board.station]
    if not its_own:
        _mark_as_seen(published, board.station)
    return its_own


def _mark_as_seen(published: Published, station: Station) -> None:
    browser = this_tab().browser
    seen = dict(floor().device(browser).seen) | {station: published.number}
    floor().remember(browser, seen=tuple(seen.items()))


def _show_changes(changes: list[Change], published: Published, station: Station) -> None:
    if not changes:
        return
    with st.container(gap="xsmall", key="changes"):
        headline = ngettext(
            "The plan has changed: {count} change here.",
            "The plan has changed: {count:,} changes here.",
            len(changes),
        )
        st.warning(headline, icon=":material/notifications_active:")
        with st.container(horizontal=True):
            with st.popover(_("What changed"), width="stretch"):
                for change in changes:
                    st.text(change_line(change, published.publication.unit))
            if pressed(_("Seen it"), published.number, width="stretch"):
                _mark_as_seen(published, station)
                st.rerun()


def _show_current(desk: reporting.Desk, changed: Mapping[Task, Change]) -> None:
    board = desk.board
    if task := board.current:
        is_now = board.is_under_way(task)
        with st.container(border=True, gap="xsmall", key="now"):
            label = badge("green", _("Now"), "play_arrow") if is_now else badge("blue", _("First"))
            _labels(label, changed.get(task))
            heading = _until(board, task) if is_now and task.ends else task_hours(task)
            card(heading, _detail(board, task), _items(board, task), is_large=True)
    with st.container(horizontal=True):
        if task and not board.is_a_later_part(task):
            desk.output_button(task, "now", type="primary")
        if not board.station.is_centre and not board.stop:
            desk.stop_button()
    if (ended := board.just_ended) and ended.ends:
        title = _("Report what was made until {time}", time=clock(ended.ends))
        desk.output_button(ended, "ended", title=title)


def _until(board: Board, task: Task) -> str:
    end = board.last_part(task).ends or board.now
    return _("Until {time}", time=time_from(end, board.now))


def _show_list(
    desk: reporting.Desk, tasks: list[Task], changed: Mapping[Task, Change], key: str
) -> None:
    for place, task in enumerate(tasks):
        with st.container(border=True, gap="xsmall"):
            if task in changed:
                _labels("", changed[task])
            if desk.board.is_planned_away(task):
                _labels(badge("gray", _("No longer planned")), None)
            _show_task(desk, task, f"{key}-{place}")


def _show_task(desk: reporting.Desk, task: Task, key: str) -> None:
    card(task_hours(task), _detail(desk.board, task), _items(desk.board, task))
    if not desk.board.is_a_later_part(task):
        desk.output_button(task, key)


def _labels(label: str, change: Change | None) -> None:
    mark = badge("orange", change_word(change), "notifications_active") if change else ""
    st.markdown(f"{label} {mark}")


def _detail(board: Board, task: Task) -> str:
    """Returns the film and the changeover, and the amounts' day if the run has several."""
    parts = [task.film]
    if task.changeover:
        parts.append(_("changeover: {time}", time=duration(task.changeover)))
    if board.last_part(task) != task:
        parts.append(_("The amounts are for {day}. The run goes on.", day=day(task.day)))
    return " · ".join(filter(None, parts))


def _items(board: Board, task: Task) -> list[CardItem]:
    unit = board.publication.unit

    def details(item: Item) -> list[str]:
        lanes = "" if task.station.is_centre else item_lanes(item)
        film = board.film(task, item)
        reported = "" if film is None else _("Reported: {amount}", amount=weight(film, unit))
        return [" · ".join(filter(None, [lanes, item.orders])), reported]

    return [(item_name(item), amount(item.amount, unit), details(item)) for item in task.items]
