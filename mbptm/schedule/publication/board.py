"""One station's part of the published plan at some time, with what it has reported."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from mbptm.schedule.publication.data import Item, Publication, Task
from mbptm.schedule.record.amounts import NOTHING, exact
from mbptm.schedule.record.entries import Report, Station
from mbptm.schedule.record.floor import by_work, film_in, open_stops, standing

_AS_GOOD_AS_DONE = Decimal("0.98")
_EARLIER_TASKS = 12
_EARLY = timedelta(hours=1)
_JUST_NOW = timedelta(hours=2)


class Board:
    """What the screen beside one machine shows.

    Attributes:
        today: The working day that is under way, or comes next.
        current: The task that is under way, or else the first to come.
        next: The first task after it that is of another run.
        coming: The other tasks after it, up to the end of tomorrow.
        earlier: The tasks before it and those that were planned away, the latest first.
        stop: The report that the extruder stands, if it still does.
        reports: The reports that have not been taken back, oldest first.
    """

    def __init__(
        self, publication: Publication, station: Station, reports: Sequence[Report], now: datetime
    ) -> None:
        self.publication = publication
        self.station = station
        self.now = now
        self.today = publication.today(now)
        self.reports = standing(reports)
        self.stop = next(iter(open_stops(reports)), None)
        self._output = by_work(self.reports)
        self._tasks = [task for task in publication.tasks if task.station == station]
        self._last_of_day = {task.day: task for task in self._tasks}
        to_do = [task for task in self._tasks if not self._is_over(task)]
        self.current = to_do[0] if to_do else None
        last_day = publication.near_days(now)[-1]
        others = (task for task in to_do[1:] if not task.run or task.run != to_do[0].run)
        self.next = next(others, None)
        self.coming = [task for task in to_do[1:] if task.day <= last_day and task != self.next]
        gone = [task for task in publication.earlier if task.station == station]
        over = [*gone, *(task for task in self._tasks if task not in to_do)]
        self.earlier = sorted(over, key=lambda task: task.day)[::-1][:_EARLIER_TASKS]

    @property
    def just_ended(self) -> Task | None:
        """The task that has ended a short while ago, and whose last film may not be reported."""
        lately = (task for task in self.earlier if task.ends and task.ends <= self.now)
        last = max(lately, key=lambda task: task.ends or self.now, default=None)
        return last if last and last.ends and self.now - last.ends < _JUST_NOW else None

    def is_under_way(self, task: Task) -> bool:
        """Says whether the plan has the task begun by now."""
        return task.begins <= self.now if task.begins else task.day <= self.now.date()

    def last_part(self, task: Task) -> Task:
        """Returns the task with which its run ends, which may be on a later day."""
        parts = [other for other in self._tasks if task.run and other.run == task.run]
        return parts[-1] if parts and not self.is_planned_away(task) else task

    def is_a_later_part(self, task: Task) -> bool:
        """Says whether it only carries today's work on, so that nothing is reported for it yet."""
        todays = [other for other in self._tasks if other.day == self.today]
        works = {other.work(item, self.today) for other in todays for item in other.items}
        return task.day > self.today and task.work(task.items[0], self.today) in works

    def film(self, task: Task, item: Item) -> Decimal | None:
        """Returns the good film that has been reported, or None if none has."""
        if self.is_a_later_part(task):
            return None
        return film_in(self._output.get(task.work(item, self.today), []))

    def planned_by_now(self, task: Task, item: Item) -> Decimal:
        """Returns the film that the task would have made by now if it ran somewhat early."""
        share = 1.0
        if task.begins and task.ends and task.begins < task.ends:
            share = min(max((self.now + _EARLY - task.begins) / (task.ends - task.begins), 0), 1)
        return exact(item.made_before + share * (item.amount - item.made_before))

    def is_planned_away(self, task: Task) -> bool:
        """Says whether an earlier plan had the task, on a day that this one plans without it."""
        return task not in self._tasks and task.day >= self.publication.days[0]

    def rest(self, task: Task, item: Item) -> Decimal:
        """Returns what is planned and not yet reported."""
        planned = NOTHING if self.is_planned_away(task) else exact(item.amount)
        return max(planned - (self.film(task, item) or NOTHING), NOTHING)

    def _is_over(self, task: Task) -> bool:
        has_ended = task.ends <= self.now if task.ends else task.day < self.today
        is_done = all(
            item.amount and (self.film(task, item) or 0) >= exact(item.amount) * _AS_GOOD_AS_DONE
            for item in task.items
        )
        has_a_successor = self._last_of_day[task.day] is not task
        return (
            has_ended or (is_done and has_a_successor) or self.now >= self.publication.day_ends[-1]
        )
