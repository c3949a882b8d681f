"""The bars of the timeline. A run over several days is one bar."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from mbptm.schedule.explain.runs import going_on
from mbptm.schedule.plant.codes import CodeAndName, with_codes
from mbptm.schedule.plant.shifts import later, stretches
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.words.amounts import clock, day, duration
from mbptm.words.catalogue import _, ngettext

NO_RUN = -1
"""The row of a bar of idle time."""
_DAY_WIDTH = 0.96
"""The share of its width that a day's bars fill, so that the night shows as a gap."""
_MOST_LINES = 3
_LINE_LENGTHS = (30, 16, 9)
"""The letters to a line in the ever narrower labels that a bar can choose from."""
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
    row: int = NO_RUN


class _Piece(NamedTuple):
    """A run, a changeover or idle time, within one shift."""

    date: pd.Timestamp
    begins: pd.Timestamp
    minutes: int
    batch: str
    part: str
    continues: bool
    """Whether it belongs to the same bar as the piece before it."""
    row: int = NO_RUN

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
    labels: list[str]
    start: float
    end: float
    rows: list[int]
    """Its rows in `Schedule.runs`, or `NO_RUN`."""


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
    runs = schedule.runs.assign(goes_on=going_on(*numbers), row=schedule.runs.index)
    lanes: dict[str, list[CodeAndName]] = {}
    for lane in with_codes(schedule.batches, schedule.plant.tables["products"]).to_dict("records"):
        product = CodeAndName(lane.get("code", ""), lane["product"])
        lanes.setdefault(lane["batch"], []).append(product)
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
        labels = []
        if first.part == films.get(first.batch):
            is_layout = first.batch.startswith(f"{extruder}: ")
            labels = _labels(first.batch, lanes[first.batch], is_layout=is_layout)
        rows = [piece.row for piece in pieces]
        dates = day_range(first.date, last.date)
        return _Bar(extruder, dates, first.batch, first.part, time, labels, start, end, rows)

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
                yield _Piece(
                    date, begins, minutes, activity.batch, activity.part, continues, activity.row
                )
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
        for part, minutes in ((_("Changeover"), run["changeover"]), (films[batch], run["minutes"])):
            activities.append(_Activity(part, batch, minutes, run["goes_on"], run["row"]))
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


def _labels(batch: str, products: list[CodeAndName], *, is_layout: bool) -> list[str]:
    """Returns ways to name a run in a few lines, the fullest first. None cuts a word."""
    lanes = Counter(products)

    def with_lanes(names: list[str]) -> list[str]:
        counted = zip(names, lanes.values(), strict=True)
        return [f"{count}×{name}" if count > 1 else name for name, count in counted]

    parts = with_lanes([product.name for product in lanes]) if is_layout else [batch]
    choices = [parts]
    for width in _LINE_LENGTHS:
        wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
        choices.append([line for part in parts for line in wrapper.wrap(part)])
    if is_layout and all(product.code for product in lanes):
        choices.append(with_lanes([product.code for product in lanes]))
    if is_layout and len(lanes) > 1:
        choices.append([ngettext("{count} product", "{count:,} products", len(lanes))])
    return ["\n".join(lines) for lines in choices if len(lines) <= _MOST_LINES]
