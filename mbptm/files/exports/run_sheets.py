"""The sheets that go to the extruders: one page for each extruder and day with a run."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from mbptm.base.language import current_language
from mbptm.base.settings import MINUTES_IN
from mbptm.files.exports.web import TEMPLATES, web_drawing
from mbptm.schedule.explain.orders import pieces
from mbptm.schedule.explain.runs import going_on
from mbptm.schedule.plant.codes import CodeAndName, with_codes
from mbptm.schedule.plant.data import all_tables
from mbptm.schedule.plant.shifts import later, stretches
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.words.amounts import amount, clock, duration, long_day, number
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading, label
from mbptm.words.orders import orders_of_runs
from mbptm.words.schedules import film_by_day, film_needed


class RunCard(NamedTuple):
    """One run as the operator sees it, on a run sheet and on the page."""

    line: str
    """The sentence that says what to run, when, and for how long."""
    drawing: str
    """The HTML of its lanes within its extruder's widest tube, or nothing if a width is unknown."""


_Row = list[object]
"""The cells of one product in a run's table."""


class _Page(NamedTuple):
    """One extruder's day, as the template run_sheets.html lays it out."""

    title: str
    extruder: str
    runs: list[tuple[RunCard, list[_Row]]]
    film: str


def run_cards(schedule: Schedule) -> Callable[[int], RunCard]:
    """Returns a function that gives the card of the run in a row of `schedule.runs`."""
    scaled, result = numbers_of(schedule)
    runs = schedule.runs
    lanes_by_batch = schedule.batches.groupby("batch")
    extruders = all_tables(schedule.plant)["extruders"].set_index("extruder")
    widest_tubes = extruders["max_width"].fillna(0)
    # Each of these has a value for each run. Minutes are counted within the day's shifts.
    by_day = runs.groupby(["extruder", "date"])
    busy_minutes = runs["changeover"] + runs["minutes"]
    last_minutes = by_day["changeover"].cumsum() + by_day["minutes"].cumsum()
    first_minutes = (last_minutes - busy_minutes).tolist()
    places = (by_day.cumcount() + 1).tolist()
    goes_on = going_on(scaled, result).tolist()

    def with_hours(length: str, row: int, after: int, minutes: int) -> str:
        """Returns a length of time with its hours, like "(06:00–09:30)", in parts if it pauses.

        It begins `after` some minutes of its row.
        """
        run = runs.iloc[row]
        shifts = scaled.shifts.get((run["extruder"], run["date"]), [])
        times = []
        for start, part in stretches(shifts, first_minutes[row] + after, minutes):
            times.append(f"{clock(start, run['date'])}–{clock(later(start, part), run['date'])}")
        return f"{length} ({', '.join(times)})" if times else length

    def card(row: int) -> RunCard:
        run = runs.iloc[row]
        lanes = lanes_by_batch.get_group(run["batch"])
        film = lanes["film"].fillna("").iloc[0]
        is_layout = run["batch"].startswith(f"{run['extruder']}: ")
        name = film if film and is_layout else run["batch"]
        changeover, minutes = int(run["changeover"]), int(run["minutes"])
        line = _(
            _sentence(changeover, minutes, goes_on[row]),
            number=places[row],
            batch=name,
            changeover=with_hours(duration(changeover), row, 0, changeover),
            time=with_hours(duration(minutes), row, changeover, minutes),
        )
        if lanes["width"].isna().any():
            return RunCard(line, drawing="")
        widths = zip(lanes["product"], lanes["width"], strict=True)
        widest = widest_tubes.get(run["extruder"], 0)
        return RunCard(line, web_drawing(widths, lanes["trim"].iloc[0], widest, film))

    return card


def _sentence(changeover: int, minutes: int, goes_on: bool) -> str:
    if not minutes:
        return N_("{number}. {batch}: change over for {changeover}. It runs on the next day.")
    if goes_on and changeover:
        return N_("{number}. {batch}: finish the changeover in {changeover}, then run for {time}.")
    if goes_on:
        return N_("{number}. {batch}: goes on, for {time}.")
    if changeover:
        return N_("{number}. {batch}: change over for {changeover}, then run for {time}.")
    return N_("{number}. {batch}: no changeover, run for {time}.")


def film_line(needed: pd.DataFrame, unit: str) -> str:
    """Returns rows of `film_needed` as one sentence, or nothing if no film has a name."""
    films = [
        f"{film}: {amount(weight, unit)}"
        for film, weight in zip(needed["film"], needed["needed"], strict=True)
        if film
    ]
    return _("Film needed, trim included. {films}.", films="; ".join(films)) if films else ""


def run_sheets(schedule: Schedule) -> bytes:
    """Returns HTML to print: a page for each extruder and day, and one of the film needed."""
    unit = schedule.plant.unit
    header = [heading("product"), heading("lanes"), heading("production", unit)]
    if _counts_pieces(schedule):
        header.append(heading("pieces"))
    header.append(_("For orders"))
    blanks = [
        _("Made ({unit})", unit=label(unit)),
        _("Scrap ({unit})", unit=label(unit)),
        _("Initials"),
    ]
    html = TEMPLATES.get_template("run_sheets.html").render(
        language=current_language(),
        title=_("Run sheets"),
        pages=list(_pages(schedule)),
        header=header,
        blanks=blanks,
        films_title=_("Film needed each day"),
        films=_film_of_each_day(schedule),
    )
    return html.encode()


def _counts_pieces(schedule: Schedule) -> bool:
    return "piece_weight" in schedule.plant.tables["products"]


def _film_of_each_day(schedule: Schedule) -> list[tuple[str, str]]:
    """Returns each day that needs a named film, with the sentence that says how much."""
    days = []
    for _date, needed in film_by_day(schedule).groupby("date"):
        if line := film_line(needed, schedule.plant.unit):
            days.append((long_day(needed["date"].iloc[0]), line))
    return days


def _pages(schedule: Schedule) -> Iterator[_Page]:
    card = run_cards(schedule)
    rows = _rows_by_run(schedule)
    films = film_needed(schedule).groupby(["extruder", "date"])
    for extruder_and_date, runs in schedule.runs.groupby(["extruder", "date"], sort=False):
        yield _Page(
            title=_("Run sheet for {date}", date=long_day(runs["date"].iloc[0])),
            extruder=runs["extruder"].iloc[0],
            runs=[(card(run), rows.get(run, [])) for run in runs.index],
            film=film_line(films.get_group(extruder_and_date), schedule.plant.unit),
        )


def _rows_by_run(schedule: Schedule) -> dict[int, list[_Row]]:
    """Returns the table of each run that makes anything, by the run's row in the schedule."""
    orders = orders_of_runs(schedule)
    counts_pieces = _counts_pieces(schedule)
    rows: dict[int, list[_Row]] = {}
    for made in _output_of_runs(schedule).to_dict("records"):
        product = str(CodeAndName(made.get("code", ""), made["product"]))
        row: _Row = [product, made["lanes"], number(made["production"], decimals=1)]
        if counts_pieces:
            row.append(number(made["pieces"]) if pd.notna(made["pieces"]) else "")
        row.append(orders.get((made["run"], made["product"]), _("stock")))
        rows.setdefault(made["run"], []).append(row)
    return rows


def _output_of_runs(schedule: Schedule) -> pd.DataFrame:
    """Returns the `lanes`, `production` and `pieces` of each `run` and product that it makes."""
    plant = schedule.plant
    rates = schedule.batches.groupby(["batch", "product"], sort=False)["rate"]
    products = rates.agg(lanes="size", rate="sum").reset_index()
    products = with_codes(products, plant.tables["products"])
    made = schedule.runs.reset_index(names="run").merge(products, on="batch")
    made["production"] = made["rate"] * made["minutes"] / MINUTES_IN[plant.rate_per]
    made["pieces"] = pieces(plant, made["product"], made["production"])
    return made[made["minutes"] > 0]
