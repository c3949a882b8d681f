"""Drafts as saved plans, and saved plans as drafts.

A plant's record belongs to the plan, and not to a version. So whatever is saved, restored or
undone, entries are only added to it.
"""

from collections.abc import Sequence
from datetime import date
from typing import Any

from mbptm.base.language import local_decimal_style
from mbptm.base.problems import InputError, Problem
from mbptm.batch.data import PRODUCTS
from mbptm.files.kind import Kind, Model
from mbptm.files.plants import PLANT
from mbptm.files.products import BATCH
from mbptm.planning.draft import Draft, draft_of, restored
from mbptm.planning.plant.earlier_formats import without_listed_layouts
from mbptm.planning.plant.morning import taken_in
from mbptm.planning.plant.scheduled import with_plant
from mbptm.schedule.plant.data import Memory, Plant, memory_of, with_memory
from mbptm.schedule.publication.data import Publication
from mbptm.schedule.record.entries import (
    OPENING,
    Entry,
    Record,
    Report,
    Withdrawn,
    as_json,
    from_json,
)
from mbptm.schedule.tracking.closing import refuse_if_closed
from mbptm.schedule.tracking.hours import week_of
from mbptm.schedule.tracking.projecting import projected
from mbptm.schedule.tracking.reconciling import reconciled
from mbptm.store.content import Content, batch_content, batch_from_content, damaged
from mbptm.store.shelf import LONGEST_NAME, Saved, Shelf, Target
from mbptm.words.amounts import moment
from mbptm.words.catalogue import _


def saved_draft(shelf: Shelf, saved: Saved) -> Draft[Any]:
    """Returns a saved version of a batch or a plant as a draft to work on."""
    content = shelf.content(saved)
    content["decimal"] = local_decimal_style(content.get("decimal", "point"))
    if saved.kind == PLANT.name:
        return stored_draft(shelf, PLANT, content | _naming(saved))
    # A program, or an earlier mbptm, has saved only the checked batch and some choices.
    has_cells = PRODUCTS.name in content
    as_typed = {} if has_cells else draft_of(BATCH, batch_from_content(content)).content
    return restored(BATCH, as_typed | content | _naming(saved))


def stored_draft(shelf: Shelf, kind: Kind[Model], content: Content) -> Draft[Model]:
    """Returns the draft that has this content, with as much of its plan's record as it knew."""
    known = content.get("entries_saved", 0)
    saved = saved_record(shelf, content["origin"][0]).entries[:known] if known else ()
    if len(saved) < known:
        # The plan has been deleted for good. A new record will begin from the tables.
        saved, content = (), {**content, "entries": ()}
    draft: Draft[Any] = restored(kind, content, saved)
    if kind is PLANT and "entries_saved" not in content:
        draft = taken_in(without_listed_layouts(draft))
    return draft


def saved_record(shelf: Shelf, plan: int) -> Record:
    """Returns the whole record of the plan with this id."""
    try:
        return Record(tuple(map(from_json, shelf.entries(plan))))
    except ValueError as error:
        raise damaged() from error


def own_plan(shelf: Shelf, draft: Draft[Any]) -> Saved | None:
    """Returns the latest version of the plan that the draft comes from, unless that is deleted."""
    return shelf.latest(draft.origin[0]) if draft.origin else None


def refuse_if_behind(shelf: Shelf, draft: Draft[Any], day: date | None = None) -> None:
    """Raises `InputError` if the draft's plan has a version that the draft has not seen.

    If that has closed the `day`, the error says so, and when.
    """
    latest = own_plan(shelf, draft)
    if latest and tuple(draft.origin) != latest.as_target.seen:
        if day:
            refuse_if_closed(saved_record(shelf, latest.id), day)
        raise InputError([Problem("saved_meanwhile", value=latest.name)])


def save(
    shelf: Shelf, draft: Draft[Model], name: str, note: str, publication: Publication | None = None
) -> Draft[Model]:
    """Saves the draft under a name, and returns it as that version.

    Raises `InputError` if the name is another plan's, or its own has a newer version.
    """
    own = own_plan(shelf, draft)
    if own and own.name == name:
        target = Target(own.kind, name, draft.origin)
        return _written(shelf, _up_to_date(draft), target, note, publication)
    as_new = _up_to_date(draft).labelled(entries_saved=0)
    return _written(shelf, as_new, Target(draft.kind.name, name), note, publication)


def save_version(
    shelf: Shelf, draft: Draft[Plant], note: str, publication: Publication | None = None
) -> Draft[Plant]:
    """Saves a plant without asking for a name: as its own plan, or else under a free name."""
    own = own_plan(shelf, draft)
    title = (draft.title.strip() or _("My plant"))[:LONGEST_NAME]
    name = own.name if own else shelf.free_name(PLANT.name, title)
    return save(shelf, draft, name, note, publication)


def save_over(shelf: Shelf, draft: Draft[Model], latest: Saved, note: str) -> Draft[Model]:
    """Saves the draft as the version after `latest`, from which it does not come.

    What that plan has recorded meanwhile still holds. Another plan's record is withdrawn.
    """
    theirs = saved_record(shelf, latest.id)
    mine = _up_to_date(draft)
    is_own_plan = tuple(draft.origin[:1]) == (latest.id,)
    if is_own_plan:
        if theirs and not mine.memory.record and not mine.problems:
            mine = _reconciled(mine)
        return _written(shelf, _caught_up(mine, theirs), latest.as_target, note)
    return _written(shelf, _in_place_of(mine, theirs.entries), latest.as_target, note)


def restore(shelf: Shelf, earlier: Saved, latest: Saved) -> Draft[Any]:
    """Saves a copy of an earlier version after the latest. What has happened since still holds."""
    draft = saved_draft(shelf, earlier)
    if record := saved_record(shelf, latest.id):
        as_it_knew = Record(record.entries[: draft.entries_saved])
        draft = _caught_up(_with_record(draft, as_it_knew, draft.entries_saved), record)
    return _written(shelf, draft, latest.as_target, earlier.note)


def duplicate(shelf: Shelf, saved: Saved) -> None:
    """Saves a copy of a version and its record as a new plan, under a name like "Monday (2)"."""
    save(shelf, saved_draft(shelf, saved), shelf.free_name(saved.kind, saved.name), saved.note)


def undone(current: Draft[Model], earlier: Draft[Model]) -> Draft[Model]:
    """Returns the earlier draft, as one that knows of all that was saved from it since.

    Entries that were saved since are withdrawn, but the floor's reports are not the planner's.
    """
    if earlier.lineage != current.lineage or earlier.origin == current.origin:
        return earlier
    saved = current.memory.record.entries[: current.entries_saved]
    reports = [entry for entry in saved if isinstance(entry, Report)]
    record = earlier.memory.record + _not_in(reports, earlier.memory.record.entries)
    earlier = _with_record(earlier, record, earlier.entries_saved)
    return _in_place_of(earlier, saved).labelled(origin=current.origin, title=current.title)


def has_unsaved_withdrawal(draft: Draft[Any]) -> bool:
    """Says whether the draft takes back entries that still stand in its saved plan."""
    unsaved = draft.memory.record.entries[draft.entries_saved :]
    return any(isinstance(entry, Withdrawn) for entry in unsaved)


def content_to_save(draft: Draft[Any]) -> Content:
    """Returns the whole draft, and beside a batch's the checked batch that programs load."""
    if draft.kind is PLANT:
        return draft.content
    return {**draft.content, **batch_content(draft.model)}


def _written(
    shelf: Shelf,
    draft: Draft[Model],
    target: Target,
    note: str,
    publication: Publication | None = None,
) -> Draft[Model]:
    entries = draft.memory.record.entries
    unsaved = [as_json(entry) for entry in entries[draft.entries_saved :]]
    draft = draft.labelled(entries_saved=len(entries))
    saved = shelf.write(target, content_to_save(draft), note, unsaved, publication)
    return draft.labelled(**_naming(saved))


def _up_to_date(draft: Draft[Model]) -> Draft[Model]:
    """Returns the draft with what was typed in its record, so that no two tabs enter it twice."""
    can_be_entered = draft.memory.record and not draft.waiting and not draft.problems
    return _reconciled(draft) if can_be_entered else draft


def _reconciled(draft: Draft[Any]) -> Draft[Any]:
    return draft.labelled(memory=memory_of(reconciled(draft.model)))


def _caught_up(draft: Draft[Any], theirs: Record) -> Draft[Any]:
    """Returns the draft with its plan's whole record, and with tables that follow from that."""
    mine = draft.memory.record.entries
    merged = _with_record(draft, theirs + _not_in(mine, theirs.entries), len(theirs.entries))
    if not _not_in(theirs.entries, mine):
        return merged
    memory = Memory(merged.memory.record, week_of(draft.model))
    return with_plant(merged, projected(with_memory(merged.model, memory)))


def _in_place_of(draft: Draft[Model], saved: Sequence[Entry]) -> Draft[Model]:
    """Returns the draft with a record that follows the saved entries, and says what its own did."""
    mine = draft.memory.record.entries
    record = Record(tuple(saved)) + _not_in(mine, saved)
    if unwanted := tuple(entry.id for entry in _not_in(saved, mine)):
        record += [Withdrawn(at=OPENING, source="planner", ids=unwanted)]
    return _with_record(draft, record, len(saved))


def _with_record(draft: Draft[Model], record: Record, entries_saved: int) -> Draft[Model]:
    return draft.labelled(memory=draft.memory._replace(record=record), entries_saved=entries_saved)


def _not_in(entries: Sequence[Entry], others: Sequence[Entry]) -> list[Entry]:
    ids = {entry.id for entry in others}
    return [entry for entry in entries if entry.id not in ids]


def _naming(saved: Saved) -> dict[str, Any]:
    """Returns the fields of a draft that say which saved version it comes from."""
    source = _(
        "From version {number}, saved {when}.", number=saved.number, when=moment(saved.saved_at)
    )
    return {
        "title": saved.name,
        "note": f"{source} {saved.note}".strip(),
        "origin": (saved.id, saved.number),
    }
