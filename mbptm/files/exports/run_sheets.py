"""The sheets that go to the extruders: one page for each extruder and day with a run."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import pandas as pd

from mbptm.base.language import current_language
from mbptm.base.settings import MINUTES_IN
from mbptm.files.exports.web import TEMPLATES, web_drawing
from mbptm.schedule.explain.orders import pieces
from mbptm.schedule.explain.runs import going_on
from mbptm.schedule.plant.codes import CodeAndName, with_codes
from mbptm.schedule.plant.data import every_table
from mbptm.schedule.plant.shifts import later, stretches
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.words.amounts import amount, clock, duration, long_day, number
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading, label
from mbptm.words.orders import orders_of_runs
from mbptm.words.schedules import film_by_day, film_needed


class RunCard(NamedTuple):
    line: str
    drawing: str
    """Its lanes, within its extruder's widest tube. Nothing, if a width is unknown."""


def run_cards(schedule: Schedule) -> Callable[[int], RunCard]:
    """Returns a function that gives the card of the run in a row of `schedule.runs`."""
    scaled, result = numbers_of(schedule)
    runs, lanes_of = schedule.runs, schedule.batches.groupby("batch")
    by_day = runs.groupby(["extruder", "date"])
    busy = runs["changeover"] + runs["minutes"]
    begins = (by_day["changeover"].cumsum() + by_day["minutes"].cumsum() - busy).tolist()
    places = (by_day.cumcount() + 1).tolist()
    goes_on = going_on(scaled, result).tolist()
    widest = every_table(schedule.plant)["extruders"].set_index("extruder")["max_width"].fillna(0)

    def card(row: int) -> RunCard:
        run = runs.iloc[row]
        lanes = lanes_of.get_group(run["batch"])
        film = lanes["film"].fillna("").iloc[0]
        name = film if film and run["batch"].startswith(f"{run['extruder']}: ") else run["batch"]
        shifts = scaled.shifts.get((run["extruder"], run["date"]), [])
        times = [
            f"{clock(start, run['date'])}–{clock(later(start, lasts), run['date'])}"
            for start, lasts in stretches(shifts, begins[row], int(busy.iloc[row]))
        ]
        said = _(
            _sentence(run["changeover"], run["minutes"], goes_on[row]),
            number=places[row],
            batch=" · ".join(filter(None, [", ".join(times), name])),
            changeover=run["changeover"],
            time=duration(run["minutes"]),
        )
        if lanes["width"].isna().any():
            return RunCard(said, "")
        widths = zip(lanes["product"], lanes["width"], strict=True)
        tube = widest.get(run["extruder"], 0)
        return RunCard(said, web_drawing(widths, lanes["trim"].iloc[0], tube, film))

    return card


def _sentence(changeover: int, minutes: int, goes_on: bool) -> str:
    if not minutes:
        return N_("{number}. {batch}: change over for {changeover} min. It runs on the next day.")
    if goes_on and changeover:
        return N_(
            "{number}. {batch}: finish the changeover of the day before in {changeover} min, "
            "then run for {time}."
        )
    if goes_on:
        return N_("{number}. {batch}: goes on from the day before, for {time}.")
    if changeover:
        return N_("{number}. {batch}: change over for {changeover} min, then run for {time}.")
    return N_("{number}. {batch}: no changeover, run for {time}.")


def film_line(needed: pd.DataFrame, unit: str) -> str:
    films = [
        f"{film}: {amount(each, unit)}"
        for film, each in zip(needed["film"], needed["needed"], strict=True)
        if film
    ]
    return _("Film needed, trim included. {films}.", films="; ".join(films)) if films else ""


def run_sheets(schedule: Schedule) -> bytes:
    unit, films = schedule.plant.unit, film_by_day(schedule)
    header = [heading("product"), heading("lanes"), heading("production", unit)]
    header += [heading("pieces")] * _counts_pieces(schedule) + [_("For orders")]
    return (
        TEMPLATES.get_template("run_sheets.html")
        .render(
            language=current_language(),
            title=_("Run sheets"),
            pages=list(_pages(schedule)),
            header=header,
            blanks=[
                _("Made ({unit})", unit=label(unit)),
                _("Scrap ({unit})", unit=label(unit)),
                _("Initials"),
            ],
            films_title=_("Film needed each day"),
            films=[
                (long_day(each["date"].iloc[0]), line)
                for _date, each in films.groupby("date")
                if (line := film_line(each, unit))
            ],
        )
        .encode()
    )


def _counts_pieces(schedule: Schedule) -> bool:
    return "piece_weight" in schedule.plant.tables["products"]


def _pages(schedule: Schedule) -> Iterator[dict[str, Any]]:
    plant, orders = schedule.plant, orders_of_runs(schedule)
    by_product = schedule.batches.groupby(["batch", "product"], sort=False)["rate"]
    lanes = by_product.agg(lanes="size", rate="sum").reset_index()
    lanes = with_codes(lanes, plant.tables["products"])
    made = schedule.runs.reset_index(names="run").merge(lanes, on="batch")
    made["production"] = made["rate"] * made["minutes"] / MINUTES_IN[plant.rate_per]
    made["pieces"] = pieces(plant, made["product"], made["production"])
    rows: dict[int, list[tuple[object, ...]]] = {}
    for lane in made[made["minutes"] > 0].to_dict("records"):
        counted = [number(lane["pieces"]) if pd.notna(lane["pieces"]) else ""] * _counts_pieces(
            schedule
        )
        wanted = orders.get((lane["run"], lane["product"]), _("stock"))
        product = str(CodeAndName(lane.get("code", ""), lane["product"]))
        rows.setdefault(lane["run"], []).append(
            (product, lane["lanes"], number(lane["production"], 1), *counted, wanted)
        )
    card = run_cards(schedule)
    films = film_needed(schedule).groupby(["extruder", "date"])
    for key, runs in schedule.runs.groupby(["extruder", "date"], sort=False):
        yield {
            "title": _("Run sheet for {date}", date=long_day(runs["date"].iloc[0])),
            "extruder": key[0],
            "runs": [(card(row), rows.get(row, [])) for row in runs.index],
            "film": film_line(films.get_group(key), plant.unit),
        }
