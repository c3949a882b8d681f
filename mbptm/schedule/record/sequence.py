"""Which entries stand, and in which order they take effect.

The order depends on when things happened, and not on when they were entered. That is why the
morning's files may come before or after the closing.
"""

from collections.abc import Hashable

from mbptm.schedule.record.entries import (
    Counted,
    Entry,
    Followed,
    Listed,
    Made,
    Moment,
    Mounted,
    Named,
    Passed,
    Record,
    Shipped,
    Stopped,
    Supplied,
    Withdrawn,
    Worked,
)

(
    _WORK,
    _JOBS,
    _ARRIVALS,
    _REPORTED_SHIPMENTS,
    _ASSUMED_SHIPMENTS,
    _OUTLETS,
    _CLOSING_COUNT,
    _MORNING,
) = range(8)
"""The stages of one moment. In the last, files and edits count in the order of their entry."""


def in_effect(record: Record) -> list[Entry]:
    """Returns the entries that stand, in the order in which they take effect.

    A fact replaces an assumption about the same thing, and a later fact an earlier one.
    """
    withdrawn = withdrawn_ids(record)
    place_of = {entry.id: place for place, entry in enumerate(record.entries)}
    by_subject: dict[Hashable, Entry] = {}
    for entry in record.entries:
        if entry.id in withdrawn or isinstance(entry, Withdrawn):
            continue
        subject = subject_of(entry)
        earlier = by_subject.get(subject)
        if not earlier or entry.source != "assumed" or earlier.source == "assumed":
            by_subject[subject] = entry

    def turn(entry: Entry) -> tuple[Moment, int, int, int]:
        own_place = place_of[entry.id]
        corrected = entry.corrects if isinstance(entry, Counted) else ""
        if isinstance(entry, Worked):
            # A report may show that film has passed two centres in one day.
            return entry.at, _JOBS, entry.route.index(entry.centre), own_place
        return entry.at, _stage(entry), place_of.get(corrected, own_place), own_place

    return sorted(by_subject.values(), key=turn)


def withdrawn_ids(record: Record) -> set[str]:
    """Returns the ids of the entries that were taken back."""
    withdrawn: set[str] = set()
    for entry in reversed(record.entries):
        if isinstance(entry, Withdrawn) and entry.id not in withdrawn:
            withdrawn.update(entry.ids)
    return withdrawn


def subject_of(entry: Entry) -> Hashable:
    """Returns what two entries have in common if one replaces the other."""
    match entry:
        case Made():
            return Made, entry.at, entry.run, entry.day, entry.product
        case Worked():
            return Worked, entry.at, entry.centre, entry.product
        case Shipped() | Followed():
            return type(entry), entry.at, entry.line
        case Stopped():
            return Stopped, entry.extruder, entry.since
        case Listed() | Passed() | Supplied():
            return type(entry), entry.at
    return entry.id


def _stage(entry: Entry) -> int:
    match entry:
        case Made() | Named() | Followed() | Mounted(source="assumed"):
            return _WORK
        case Passed():
            return _ARRIVALS
        case Shipped():
            return _ASSUMED_SHIPMENTS if entry.source == "assumed" else _REPORTED_SHIPMENTS
        case Supplied():
            return _OUTLETS
        case Counted(at_closing=True):
            return _CLOSING_COUNT
    return _MORNING
