"""The sheets that go to the floor: one page for each day of each extruder and centre."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import pandas as pd

from mbptm.base.language import current_language
from mbptm.files.exports.run_cards import run_cards
from mbptm.files.exports.web import TEMPLATES
from mbptm.schedule.plant.codes import CodeAndName, with_codes
from mbptm.schedule.report import Schedule
from mbptm.words.amounts import duration, long_day, number
from mbptm.words.catalogue import _
from mbptm.words.centres import job_list
from mbptm.words.film import film_by_day, film_by_week, film_line, film_needed
from mbptm.words.labels import heading, label
from mbptm.words.orders import orders_of_runs
from mbptm.words.output import output_by_shift, tube_line, tubes

_DECIMALS = {"production": 1, "amount": 1, "metres": 0, "rolls": 1, "pieces": 0}
"""The columns of numbers, each with the most decimals that are printed."""


class _Table(NamedTuple):
    """Rows of text, with empty columns for the operator to fill in."""

    columns: dict[str, str]
    """The heading of each column, by its name."""
    rows: list[dict[str, str]]
    blanks: list[str]


class _Part(NamedTuple):
    """A run, or all of a centre's jobs, as the template run_sheets.html lays it out."""

    table: _Table
    line: str = ""
    tube: str = ""
    drawing: str = ""


class _Page(NamedTuple):
    """One day of an extruder or a centre."""

    date: pd.Timestamp
    title: str
    name: str
    parts: list[_Part]
    film: str = ""


def run_sheets(schedule: Schedule, days: Collection[pd.Timestamp] | None = None) -> bytes:
    """Returns HTML to print: the pages of these days, or of all, and one of the film needed."""
    if days is None:
        days = schedule.plant.tables["calendar"]["date"].unique().tolist()
    pages = [*_extruder_pages(schedule, days), *_centre_pages(schedule, days)]
    by_day = film_by_day(schedule)
    html = TEMPLATES.get_template("run_sheets.html").render(
        language=current_language(),
        title=_("Run sheets"),
        pages=sorted(pages, key=lambda page: page.date),
        films={
            _("Film needed each day"): _film_lines(schedule, by_day[by_day["date"].isin(days)]),
            _("Film needed each week"): _film_lines(schedule, film_by_week(schedule)),
        },
    )
    return html.encode()


def _film_lines(schedule: Schedule, needed: pd.DataFrame) -> list[tuple[str, str]]:
    """Returns each day or week that needs a named film, with the sentence that says how much."""
    period = needed.columns[0]
    lines = []
    for _date, films in needed.groupby(period):
        when = long_day(films[period].iloc[0])
        if line := film_line(films, schedule.plant.unit):
            lines.append((_("From {day}", day=when) if period == "week" else when, line))
    return lines


def _extruder_pages(schedule: Schedule, days: Collection[pd.Timestamp]) -> Iterator[_Page]:
    unit = schedule.plant.unit
    card_of = run_cards(schedule)
    settings = tubes(schedule).to_dict("index")
    films = film_needed(schedule).groupby(["extruder", "date"])
    orders = orders_of_runs(schedule)
    made = output_by_shift(schedule)
    served = zip(made["run"], made["product"], strict=True)
    made["orders"] = [orders.get(run_and_product, _("stock")) for run_and_product in served]
    # A run's orders stand once, beside its first shift.
    made["orders"] = made["orders"].mask(made.duplicated(["run", "product"]), "")
    columns = {
        "shift": _("Shift"),
        "product": heading("product"),
        "lanes": heading("lanes"),
        "production": heading("production", unit),
        "metres": _("Metres a lane"),
        "rolls": _("Rolls a lane"),
        "pieces": heading("pieces"),
        "orders": _("For orders"),
    }
    blanks = [_("Made ({unit})", unit=label(unit)), _("Scrap ({unit})", unit=label(unit))]
    whole = _table(schedule, made, columns, blanks)
    rows_of: dict[int, list[dict[str, str]]] = {}
    for run, row in zip(made["run"], whole.rows, strict=True):
        rows_of.setdefault(run, []).append(row)

    chosen = schedule.runs[schedule.runs["date"].isin(days)]
    for extruder_and_date, runs in chosen.groupby(["extruder", "date"], sort=False):
        parts = []
        for run, batch in zip(runs.index, runs["batch"], strict=True):
            line, drawing = card_of(run)
            tube = tube_line(settings[batch]["web"], settings[batch]["speed"])
            parts.append(_Part(whole._replace(rows=rows_of.get(run, [])), line, tube, drawing))
        date = runs["date"].iloc[0]
        title = _("Run sheet for {date}", date=long_day(date))
        film = film_line(films.get_group(extruder_and_date), unit)
        yield _Page(date, title, runs["extruder"].iloc[0], parts, film)


def _centre_pages(schedule: Schedule, days: Collection[pd.Timestamp]) -> Iterator[_Page]:
    unit = schedule.plant.unit
    jobs = job_list(schedule)
    columns = {
        "place": "",
        "product": heading("product"),
        "amount": heading("film", unit),
        "pieces": heading("pieces"),
        "time": heading("time"),
        "orders": _("For orders"),
    }
    blanks = [_("Worked ({unit})", unit=label(unit))]
    for _day, of_the_day in jobs[jobs["date"].isin(days)].groupby(["date", "centre"], sort=False):
        date = of_the_day["date"].iloc[0]
        timed = of_the_day.assign(time=of_the_day["minutes"].map(duration))
        title = _("Job list for {date}", date=long_day(date))
        part = _Part(_table(schedule, timed, columns, blanks))
        yield _Page(date, title, of_the_day["centre"].iloc[0], [part])


def _table(
    schedule: Schedule, cells: pd.DataFrame, columns: dict[str, str], blanks: list[str]
) -> _Table:
    """Returns the cells as text. A column that is absent or wholly empty is left out."""
    cells = with_codes(cells, schedule.plant.tables["products"])
    rows = []
    for row in cells.to_dict("records"):
        row["product"] = CodeAndName(row.get("code", ""), row["product"])
        rows.append({name: _as_text(name, row.get(name)) for name in columns})
    shown = {name: title for name, title in columns.items() if any(row[name] for row in rows)}
    return _Table(shown, rows, [*blanks, _("Initials")])


def _as_text(column: str, cell: Any) -> str:
    if column in _DECIMALS:
        return "" if pd.isna(cell) else number(cell, _DECIMALS[column])
    return str(cell)
