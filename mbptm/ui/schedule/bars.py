"""The bars of the timeline. A run over several days is one bar."""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from mbptm.schedule.explain.runs import going_on
from mbptm.schedule.plant.shifts import later, stretches
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.words.amounts import clock, day, duration
from mbptm.words.catalogue import _

_DAY_WIDTH = 0.96
"""The share of its width that a day's bars fill, so that the night shows as a gap."""
_LETTERS_ACROSS = 195
"""About this many letters fit across the chart on a laptop."""
_LEAST_LETTERS = 4
_MOST_LINES = 5
_MINUTE = pd.Timedelta(minutes=1)
_WHOLE_DAY = 24 * 60


class Span(NamedTuple):
    """The minutes after midnight that each day's width stands for."""

    first: int
    last: int

    def share(self, minute: int) -> float:
        """Returns where in its day's width a minute lies, from 0 to 1."""
        minutes = self.last - self.first
        width = 1 if minutes >= _WHOLE_DAY else _DAY_WIDTH
        margin = (1 - width) / 2
        return margin + width * (minute - self.first) / max(minutes, 1)


class _Activity(NamedTuple):
    """A run, a changeover or idle time, within one day."""

    part: str
    """The name of its colour in the legend, which for a run is its film."""
    batch: str
    minutes: int
    goes_on: bool
    """Whether its run goes on from the one before."""


class _Piece(NamedTuple):
    """A run, a changeover or idle time, within one shift."""

    date: pd.Timestamp
    begins: pd.Timestamp
    minutes: int
    batch: str
    part: str
    continues: bool
    """Whether it belongs to the same bar as the piece before it."""

    @property
    def start(self) -> int:
        """Returns when it begins, in minutes after its day's midnight."""
        return (self.begins - self.date) // _MINUTE

    @property
    def end(self) -> int:
        """Returns when it ends, in minutes after its day's midnight."""
        return self.start + self.minutes


class _Bar(NamedTuple):
    """One row of the chart's data."""

    extruder: str
    day: str
    batch: str
    part: str
    time: str
    label: str
    start: float
    end: float


def timeline_bars(
    schedule: Schedule, days: list[pd.Timestamp], films: "pd.Series[str]"
) -> tuple[pd.DataFrame, Span]:
    """Returns a row for each bar, and the hours that a day's width stands for.

    Args:
        schedule: The schedule to draw.
        days: The days in view. A bar's `start` and `end` count such days, from 0.
        films: The film of each batch, under the batch's name.
    """
    numbers = numbers_of(schedule)
    runs = schedule.runs.assign(goes_on=going_on(*numbers))
    earliest = _earliest_start(schedule)
    pieces_of = {
        extruder: list(_pieces(schedule, runs, extruder, days, films, earliest=earliest))
        for extruder in numbers.scaled.extruders
    }
    all_pieces = [piece for pieces in pieces_of.values() for piece in pieces]
    span = Span(
        first=min(piece.start for piece in all_pieces),
        last=max(piece.end for piece in all_pieces),
    )

    def bar_of(extruder: str, pieces: list[_Piece]) -> _Bar:
        first = pieces[0]
        last = pieces[-1]
        start = days.index(first.date) + span.share(first.start)
        end = days.index(last.date) + span.share(last.end)
        time = duration(sum(piece.minutes for piece in pieces))
        if (extruder, first.date) in numbers.scaled.shifts:
            time = f"{clock(first.begins)}–{clock(later(last.begins, last.minutes))}, {time}"
        label = ""
        is_run = first.part == films.get(first.batch)
        if is_run:
            # The extruder's name, which begins a layout's, is on the axis already.
            name = first.batch.removeprefix(f"{extruder}: ")
            label = _wrapped(name, letters=int((end - start) / len(days) * _LETTERS_ACROSS))
        dates = day_range(first.date, last.date)
        return _Bar(extruder, dates, first.batch, first.part, time, label, start, end)

    bars = [
        bar_of(extruder, joined)
        for extruder, pieces in pieces_of.items()
        for joined in _joined(pieces)
    ]
    return pd.DataFrame(bars, columns=list(_Bar._fields)), span


def day_range(first: pd.Timestamp, last: pd.Timestamp) -> str:
    """Returns both days in words, or only one if they are the same."""
    return " – ".join(dict.fromkeys([day(first), day(last)]))


def _pieces(
    schedule: Schedule,
    runs: pd.DataFrame,
    extruder: str,
    days: list[pd.Timestamp],
    films: "pd.Series[str]",
    *,
    earliest: pd.Timedelta,
) -> Iterator[_Piece]:
    """Yields all that an extruder does on these days, in order."""
    scaled = numbers_of(schedule).scaled
    available_by_day = scaled.available[scaled.extruders.get_loc(extruder)]
    its_runs = runs[runs["extruder"] == extruder]
    for date in days:
        available = int(available_by_day[scaled.days.get_loc(date)])
        # A day without times of day begins when the earliest that has them does.
        shifts = scaled.shifts.get((extruder, date)) or [(date + earliest, available)]
        used = 0
        for activity in _activities(its_runs[its_runs["date"] == date], available, films):
            for number, (begins, minutes) in enumerate(stretches(shifts, used, activity.minutes)):
                # Within a day, a pause between shifts shows as a gap.
                continues = activity.goes_on and number == 0
                yield _Piece(date, begins, minutes, activity.batch, activity.part, continues)
            used += activity.minutes
        if not available:
            # A day off still needs a bar, or its extruder would be missing.
            yield _Piece(date, date + earliest, 0, _("none"), _("Idle"), continues=False)


def _earliest_start(schedule: Schedule) -> pd.Timedelta:
    """Returns the earliest time of day at which any shift begins, or midnight if none has one."""
    starts = []
    for (_extruder, date), shifts in numbers_of(schedule).scaled.shifts.items():
        begins, _minutes = shifts[0]
        starts.append(begins - date)
    return min(starts, default=0 * _MINUTE)


def _activities(runs: pd.DataFrame, available: int, films: "pd.Series[str]") -> list[_Activity]:
    """Returns the changeovers and runs of one extruder's day, and then the time that is left."""
    activities = []
    for run in runs.to_dict("records"):
        batch = run["batch"]
        activities.append(_Activity(_("Changeover"), batch, run["changeover"], run["goes_on"]))
        activities.append(_Activity(films[batch], batch, run["minutes"], run["goes_on"]))
    idle = available - sum(activity.minutes for activity in activities)
    return [*activities, _Activity(_("Idle"), _("none"), idle, goes_on=False)]


def _joined(pieces: list[_Piece]) -> list[list[_Piece]]:
    """Returns the pieces in groups that each make one bar."""
    bars: list[list[_Piece]] = []
    before = None
    for piece in pieces:
        if before and piece.continues and (before.batch, before.part) == (piece.batch, piece.part):
            bars[-1].append(piece)
        else:
            bars.append([piece])
        before = piece
    return bars


def _wrapped(name: str, letters: int) -> str:
    """Returns the name in a few lines of whole words, with a line for each product if they fit."""
    width = max(letters, _LEAST_LETTERS)
    lines = []
    for product in name.replace(" × ", "×").split(" + "):
        lines += textwrap.wrap(product, width, break_long_words=False, break_on_hyphens=False)
    if len(lines) > _MOST_LINES:
        lines = [*lines[: _MOST_LINES - 1], "…"]
    return "\n".join(lines)
