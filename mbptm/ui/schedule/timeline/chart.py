"""Draws the timeline's bars."""

import json
import math
from collections import Counter
from collections.abc import Collection
from itertools import cycle
from typing import Any

import altair as alt
import pandas as pd

from mbptm.base.colours import ACCENT, NEUTRAL
from mbptm.base.settings import MINUTES_IN
from mbptm.files.exports.web import film_colour
from mbptm.schedule.plant.shifts import later
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.ui.parts.drawing import IN_PLACE, NAME_AXIS, described, draw
from mbptm.ui.schedule.timeline.bars import NO_RUN, Span, timeline_bars
from mbptm.words.amounts import clock, day
from mbptm.words.catalogue import N_, _

_SPARE_COLOURS = ("#4682B4", "#8A6D3B", "#3B8A8A", "#A0522D", "#556B2F", "#B5651D")
_SHADES = (0, 0.22, -0.45, 0.4, -0.7)
"""How far each further film of one colour goes towards the opposite tone, or away from it."""
_LIGHT = 3 * 150
"""A colour whose red, green and blue add up to more than this needs black text."""
_TOOLTIPS = {"day": N_("Day"), "batch": N_("Batch"), "part": N_("Part"), "time": N_("Time")}
_AXIS_PIXELS = 75
_LEGEND_ROW_PIXELS = 20
_LEGEND_COLUMNS = 6
_ROW_PIXELS = 52
_LETTER_PIXELS = 6.4
"""A letter of a label is rarely wider, taken over a line."""
_CLICK = "run"


def draw_runs(
    schedule: Schedule, days: list[pd.Timestamp], marked: Collection[int] | None, key: str
) -> int | None:
    """Draws a row of bars for each extruder. Returns the row of the run that is clicked, if any.

    If some rows of `Schedule.runs` are `marked`, the others are faint.
    """
    scaled = numbers_of(schedule).scaled
    films = schedule.batches.groupby("batch")["film"].first().fillna(_("Running"))
    bars, span = timeline_bars(schedule, days, films)
    colours = film_colours(list(films.unique()))
    colours = {film: colour for film, colour in colours.items() if film in set(bars["part"])}
    colours |= {_("Changeover"): ACCENT, _("Idle"): f"{NEUTRAL}33"}
    bars = bars.assign(
        ink=bars["part"].map({part: _ink(colour) for part, colour in colours.items()}),
        row=[rows[0] for rows in bars["rows"]],
        is_marked=[
            marked is not None and not set(rows).isdisjoint(marked) for rows in bars["rows"]
        ],
    )
    bars["opacity"] = bars["is_marked"].map({True: 1, False: 1 if marked is None else 0.25})
    bars, label = _with_labels(bars.drop(columns="rows"))
    shows_hours = bool(scaled.shifts) and len(days) == 1
    ticks = _hour_ticks(days[0], span) if shows_hours else _day_ticks(days)
    legend_rows = math.ceil(len(colours) / _LEGEND_COLUMNS)
    height = _AXIS_PIXELS + _LEGEND_ROW_PIXELS * legend_rows + _ROW_PIXELS * len(scaled.extruders)
    spec = described(_chart(ticks, colours, len(days), label))
    event = draw(bars, spec, height, _("Runs by extruder and day"), key=key, on_select="rerun")
    clicked = [int(point["row"]) for point in event.selection.get(_CLICK, []) if "row" in point]
    return next((row for row in clicked if row != NO_RUN), None)


def _with_labels(bars: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Returns the bars with their labels in columns, and an expression for the first that fits.

    Only the browser knows how wide a bar is.
    """
    room = "(scale('x', datum.end) - scale('x', datum.start) - 5)"
    labels = pd.DataFrame([dict(enumerate(own)) for own in bars["labels"]], bars.index).fillna("")
    columns = {}
    expression = "''"
    for choice in reversed(labels.columns):
        letters = [max(map(len, label.split("\n"))) or math.inf for label in labels[choice]]
        columns[f"label{choice}"] = labels[choice]
        columns[f"width{choice}"] = pd.Series(letters, bars.index).clip(upper=1e4) * _LETTER_PIXELS
        expression = f"datum.width{choice} <= {room} ? datum.label{choice} : {expression}"
    return bars.drop(columns="labels").assign(**columns), expression


def _day_ticks(days: list[pd.Timestamp]) -> dict[float, str]:
    """Returns each day's name, under the place of its middle on the axis."""
    return {number + 0.5: day(date) for number, date in enumerate(days)}


def _hour_ticks(date: pd.Timestamp, span: Span) -> dict[float, str]:
    """Returns each full hour of one day, under its place on the axis."""
    hour = MINUTES_IN["hour"]
    first_full_hour = math.ceil(span.first / hour) * hour
    minutes = range(first_full_hour, span.last + 1, hour)
    return {span.share(minute): clock(later(date, minute)) for minute in minutes}


def film_colours(films: list[str]) -> dict[str, str]:
    """Returns each film's colour: the one that its name says, in a shade of its own."""
    colours = {}
    spare = cycle(_SPARE_COLOURS)
    uses: Counter[str] = Counter()
    for film in sorted(films):
        named = film_colour(film) or next(spare)
        colours[film] = _shade(named, _SHADES[uses[named] % len(_SHADES)])
        uses[named] += 1
    return colours


def _shade(colour: str, share: float) -> str:
    """Returns a light colour darker and a dark one lighter by a share, which may be negative."""
    channels = bytes.fromhex(colour.removeprefix("#"))
    goal = 0 if (sum(channels) > _LIGHT) == (share > 0) else 255
    return "#" + bytes(round(part + (goal - part) * abs(share)) for part in channels).hex().upper()


def _ink(colour: str) -> str:
    """Returns the colour of text that can be read on a bar of this colour."""
    red, green, blue, *_opacity = bytes.fromhex(colour.removeprefix("#"))
    return "black" if red + green + blue > _LIGHT else "white"


def _chart(ticks: dict[float, str], colours: dict[str, str], days: int, label: str) -> Any:
    rows = alt.Chart().encode(
        y=alt.Y("extruder:N", sort=IN_PLACE, axis=NAME_AXIS),
        tooltip=[alt.Tooltip(f"{name}:N", title=_(title)) for name, title in _TOOLTIPS.items()],
    )
    midnights = alt.Chart().transform_calculate(midnight="floor(datum.end)")
    lines = midnights.mark_rule(color=NEUTRAL, opacity=0.08).encode(x="midnight:Q")
    layers = lines + _blocks(rows, ticks, colours, days) + _labels(rows, label)
    return layers.resolve_scale(color="independent")


def _blocks(rows: Any, ticks: dict[float, str], colours: dict[str, str], days: int) -> Any:
    places = list(ticks)
    names = json.dumps(list(ticks.values()))
    axis = alt.Axis(
        values=places,
        labelExpr=f"{names}[indexof({places}, datum.value)]",
        labelOverlap=True,
        orient="top",
        grid=False,
        title=None,
    )
    columns = alt.ExprRef(f"containerSize()[0] < 700 ? 2 : {_LEGEND_COLUMNS}")
    legend = alt.Legend(
        orient="bottom", title=None, columns=columns, labelLimit=0, symbolStrokeWidth=0
    )
    palette = alt.Scale(domain=list(colours), range=list(colours.values()))
    outline = alt.ExprRef("datum.is_marked ? 2 : 0")
    blocks = rows.mark_bar(cursor="pointer", stroke="currentColor", strokeWidth=outline).encode(
        x=alt.X("start:Q", axis=axis, scale=alt.Scale(domain=[0, days], nice=False)),
        x2="end:Q",
        color=alt.Color("part:N", scale=palette, legend=legend),
        opacity=alt.Opacity("opacity:Q", scale=None),
    )
    return blocks.add_params(alt.selection_point(_CLICK, fields=["row"], toggle=False))


def _labels(rows: Any, label: str) -> Any:
    """Returns the names on the bars. A bar that is too narrow for any has none."""
    labels = rows.mark_text(
        align="left",
        cursor="pointer",
        dx=3,
        dy=alt.ExprRef(f"-6 * (length(split({label}, '\\n')) - 1)"),
        fontSize=11,
        lineHeight=12,
        lineBreak="\n",
        text=alt.ExprRef(label),
    )
    return labels.encode(
        x="start:Q",
        color=alt.Color("ink:N", scale=None),
        opacity=alt.Opacity("opacity:Q", scale=None),
    )
