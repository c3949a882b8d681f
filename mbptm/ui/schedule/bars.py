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
_LETTERS_ACROSS = 195
"""About as many as fit across the chart on a laptop."""
_LINES = 5
_MINUTE = pd.Timedelta(minutes=1)


class Span(NamedTuple):
    """The minutes after midnight that each day's width stands for."""

    first: int
    last: int

    def share(self, minute: int) -> float:
        """Returns where in its day's width a minute lies."""
        width = 1 if self.last - self.first >= 24 * 60 else _DAY_WIDTH
        return (1 - width) / 2 + width * (minute - self.first) / max(self.last - self.first, 1)


class _Piece(NamedTuple):
    """A run, a changeover or idle time, within one shift."""

    date: pd.Timestamp
    begins: pd.Timestamp
    minutes: int
    batch: str
    part: str
    continues: bool
    """Whether it belongs to the same bar as the piece before it."""


def timeline_bars(
    schedule: Schedule, days: list[pd.Timestamp], films: "pd.Series[str]"
) -> tuple[pd.DataFrame, Span]:
    """Returns the bars, which start and end in days from the first. `films` are by batch."""
    scaled = numbers_of(schedule).scaled
    runs = schedule.runs.assign(goes_on=going_on(*numbers_of(schedule)))
    pieces = {name: list(_pieces(schedule, runs, name, days, films)) for name in scaled.extruders}
    every = [piece for own in pieces.values() for piece in own]
    starts = [(piece.begins - piece.date) // _MINUTE for piece in every]
    span = Span(min(starts), max(at + each.minutes for at, each in zip(starts, every, strict=True)))

    def across(piece: _Piece, minutes: int) -> float:
        return days.index(piece.date) + span.share((piece.begins - piece.date) // _MINUTE + minutes)

    rows = []
    for extruder, own in pieces.items():
        for bar in _joined(own):
            first, last = bar[0], bar[-1]
            start, end = across(first, 0), across(last, last.minutes)
            time = duration(sum(piece.minutes for piece in bar))
            if (extruder, first.date) in scaled.shifts:
                time = f"{clock(first.begins)}–{clock(later(last.begins, last.minutes))}, {time}"
            # The extruder's name, which begins a layout's, is on the axis already.
            name = first.batch.removeprefix(f"{extruder}: ")
            letters = int((end - start) / len(days) * _LETTERS_ACROSS)
            label = _wrapped(name, letters) if first.part == films.get(first.batch) else ""
            dates = " – ".join(dict.fromkeys([day(first.date), day(last.date)]))
            rows.append((extruder, dates, first.batch, first.part, time, label, start, end))
    columns = ["extruder", "day", "batch", "part", "time", "label", "start", "end"]
    return pd.DataFrame(rows, columns=columns), span


def _pieces(
    schedule: Schedule,
    runs: pd.DataFrame,
    extruder: str,
    days: list[pd.Timestamp],
    films: "pd.Series[str]",
) -> Iterator[_Piece]:
    """Days without times of day begin with the earliest that has one."""
    scaled = numbers_of(schedule).scaled
    earliest = min(
        (each[0][0] - key[1] for key, each in scaled.shifts.items()), default=0 * _MINUTE
    )
    own = runs[runs["extruder"] == extruder]
    for date in days:
        available = int(
            scaled.available[scaled.extruders.get_loc(extruder), scaled.days.get_loc(date)]
        )
        shifts = scaled.shifts.get((extruder, date)) or [(date + earliest, available)]
        parts = []
        for run in own[own["date"] == date].to_dict("records"):
            parts.append((_("Changeover"), run["batch"], run["changeover"], run["goes_on"]))
            parts.append((films[run["batch"]], run["batch"], run["minutes"], run["goes_on"]))
        parts.append((_("Idle"), _("none"), available - sum(part[2] for part in parts), False))
        used = 0
        for part, batch, minutes, goes_on in parts:
            for number, (begins, lasts) in enumerate(stretches(shifts, used, minutes)):
                # Within a day, a pause between shifts shows as a gap.
                yield _Piece(date, begins, lasts, batch, part, goes_on and not number)
            used += minutes
        if not available:
            # A day off still needs a bar, or its extruder would be missing.
            yield _Piece(date, date + earliest, 0, _("none"), _("Idle"), continues=False)


def _joined(pieces: list[_Piece]) -> list[list[_Piece]]:
    bars: list[list[_Piece]] = []
    for piece in pieces:
        before = bars[-1][-1] if bars else None
        if before and piece.continues and (before.batch, before.part) == (piece.batch, piece.part):
            bars[-1].append(piece)
        else:
            bars.append([piece])
    return bars


def _wrapped(name: str, letters: int) -> str:
    """Returns the name in a few lines of whole words, with a line for each product if they fit."""
    width = max(letters, 4)
    options = {"break_long_words": False, "break_on_hyphens": False}
    parts = name.replace(" × ", "×").split(" + ")
    lines = [line for part in parts for line in textwrap.wrap(part, width, **options)]  # type: ignore[arg-type]
    return "\n".join(lines if len(lines) <= _LINES else [*lines[: _LINES - 1], "…"])
