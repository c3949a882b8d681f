"""Publishes a draft's schedule."""

from dataclasses import replace
from datetime import datetime

from mbptm.planning.draft import Draft
from mbptm.planning.floor.publication import publication_of
from mbptm.planning.plant.scheduled import keep_schedule, schedule_in
from mbptm.planning.saving import save_version
from mbptm.schedule.plant.data import Plant, memory_of, with_memory
from mbptm.schedule.publication.data import Publication
from mbptm.schedule.record.entries import Entry
from mbptm.schedule.tracking.reconciling import reconciled
from mbptm.store.floor import Published
from mbptm.store.shelf import Shelf
from mbptm.words.catalogue import _


def is_of(published: Published, draft: Draft[Plant]) -> bool:
    """Says whether the draft is of the plan that is published."""
    return tuple(draft.origin[:1]) == (published.plan,)


def to_publish(draft: Draft[Plant], published: Published | None, now: datetime) -> Publication:
    """Returns what the floor would get of the draft's schedule, in place of what is `published`."""
    schedule = schedule_in(draft)
    assert schedule
    before = published.publication if published and is_of(published, draft) else None
    return publication_of(schedule, draft.title, now, before)


def publish(shelf: Shelf, draft: Draft[Plant], publication: Publication) -> Draft[Plant]:
    """Saves a version, and with it the publication. Returns the draft as that version.

    Raises `InputError`, and publishes nothing, if the plan has been saved elsewhere since.
    """
    # Reports name products by their ids, which the record must then have.
    return save_version(shelf, with_own_entries(draft, []), _("Published."), publication)


def with_own_entries(draft: Draft[Plant], entries: list[Entry]) -> Draft[Plant]:
    """Returns the draft with entries that change none of its tables, and so not its schedule."""
    memory = memory_of(reconciled(draft.model))
    memory = memory._replace(record=memory.record + entries)
    longer = draft.labelled(memory=memory)
    if schedule := schedule_in(draft):
        keep_schedule(longer, replace(schedule, plant=with_memory(schedule.plant, memory)))
    return longer
