"""What a new publication changes for the floor, today and tomorrow."""

from collections import Counter
from collections.abc import Hashable, Iterable
from datetime import datetime, timedelta
from itertools import pairwise
from math import isclose
from typing import NamedTuple

from mbptm.schedule.publication.data import Publication, Task

_NOTICEABLE_SHARE = 0.02
_NOTICEABLE_TIME = timedelta(minutes=10)


class Change(NamedTuple):
    """A task before and after. The first is None if it is new, and the second if it is gone."""

    before: Task | None
    after: Task | None

    @property
    def task(self) -> Task:
        """The task as it was last known."""
        task = self.after or self.before
        assert task
        return task


def floor_changes(old: Publication | None, new: Publication, now: datetime) -> list[Change]:
    """Returns the tasks of today and tomorrow that differ, by station and day."""
    days = new.near_days(now)
    before = _by_likeness(
        task for task in (old.tasks if old else ()) if task.day in days and not _is_over(task, new)
    )
    after = _by_likeness(task for task in new.tasks if task.day in days)
    moved = _out_of_turn(list(before), list(after))
    changes = [Change(task, None) for key, task in before.items() if key not in after]
    for key, task in after.items():
        if key not in before or key in moved or _differ(before[key], task):
            changes.append(Change(before.get(key), task))
    return sorted(changes, key=lambda change: (change.task.station[::-1], change.task.day))


def _is_over(task: Task, new: Publication) -> bool:
    return bool(task.ends and new.starts and task.ends <= new.starts)


def _by_likeness(tasks: Iterable[Task]) -> dict[tuple[Hashable, ...], Task]:
    """Returns the tasks by their station, day and lanes, and their turn among such."""
    seen: Counter[Hashable] = Counter()
    keyed = {}
    for task in tasks:
        lanes = frozenset((item.product, item.lanes) for item in task.items)
        likeness: tuple[Hashable, ...] = task.station, task.day, lanes
        seen[likeness] += 1
        keyed[*likeness, seen[likeness]] = task
    return keyed


def _out_of_turn(
    before: list[tuple[Hashable, ...]], after: list[tuple[Hashable, ...]]
) -> set[tuple[Hashable, ...]]:
    """Returns the tasks that now come just before one that they followed in their station's day."""
    kept = [key for key in after if key in before]
    neighbours = [(one, other) for one, other in pairwise(kept) if one[:2] == other[:2]]
    return {one for one, other in neighbours if before.index(one) > before.index(other)}


def _differ(before: Task, after: Task) -> bool:
    amounts = [sum(item.amount for item in task.items) for task in (before, after)]
    shift = abs(after.ends - before.ends) if after.ends and before.ends else timedelta()
    return shift >= _NOTICEABLE_TIME or not isclose(*amounts, rel_tol=_NOTICEABLE_SHARE)
