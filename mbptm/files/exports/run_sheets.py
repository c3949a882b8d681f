"""The sheets that go to the extruders: one page for each extruder and day with a run."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from mbptm.base.language import current_language
from mbptm.base.settings import MINUTES_IN
from mbptm.files.exports.web import TEMPLATES, web_drawing
from mbptm.schedule.clock import later, shifts_of, stretches
from mbptm.schedule.orders import pieces
from mbptm.schedule.plant import every_table
from mbptm.schedule.result import Schedule
from mbptm.words.amounts import amount, clock, duration, long_day, number
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading, label
from mbptm.words.orders import orders_of_runs
from mbptm.words.schedules import film_by_day, film_needed


class RunCard(NamedTuple):
    line: str
    drawing: str
    """Its lanes, within its extruder's widest tube. Nothing, if a width is unknown."""


def run_cards(schedule: Schedule, runs: pd.DataFrame) -> list[RunCard]:
    """For the runs of one extruder and day."""
    by_batch, cards = schedule.batches.groupby("batch"), []
    tables, used = every_table(schedule.plant), 0
    shifts = shifts_of(tables["calendar"][tables["calendar"]["date"].isin(runs["date"])])
    own = tables["extruders"]["extruder"].isin(runs["extruder"])
    widest = tables["extruders"]["max_width"][own].fillna(0).sum()
    for place, run in enumerate(runs.to_dict("records"), start=1):
        lanes = by_batch.get_group(run["batch"])
        film = lanes["film"].fillna("").iloc[0]
        name = film if film and run["batch"].startswith(f"{run['extruder']}: ") else run["batch"]
        used += run["changeover"] + run["minutes"]
        times = [
            f"{clock(begins, run['date'])}–{clock(later(begins, lasts), run['date'])}"
            for begins, lasts in stretches(
                shifts.get((run["extruder"], run["date"]), []),
                used - run["minutes"],
                run["minutes"],
            )
        ]
        name = " · ".join(filter(None, [", ".join(times), name]))
        sentence = N_("{number}. {batch}: change over for {changeover} min, then run for {time}.")
        if not run["changeover"]:
            sentence = N_("{number}. {batch}: no changeover, run for {time}.")
        said = _(
            sentence,
            number=place,
            batch=name,
            changeover=run["changeover"],
            time=duration(run["minutes"]),
        )
        widths = zip(lanes["product"], lanes["width"], strict=True)
        is_drawn = lanes["width"].notna().all()
        cards.append(
            RunCard(
                said, web_drawing(widths, lanes["trim"].iloc[0], widest, film) if is_drawn else ""
            )
        )
    return cards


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
    made = schedule.runs.reset_index(names="run").merge(lanes, on="batch")
    made["production"] = made["rate"] * made["minutes"] / MINUTES_IN[plant.rate_per]
    made["pieces"] = pieces(plant, made["product"], made["production"])
    rows: dict[int, list[tuple[object, ...]]] = {}
    for lane in made.to_dict("records"):
        counted = [number(lane["pieces"]) if pd.notna(lane["pieces"]) else ""] * _counts_pieces(
            schedule
        )
        wanted = orders.get((lane["run"], lane["product"]), _("stock"))
        rows.setdefault(lane["run"], []).append(
            (lane["product"], lane["lanes"], number(lane["production"], 1), *counted, wanted)
        )
    films = film_needed(schedule).groupby(["extruder", "date"])
    for key, runs in schedule.runs.groupby(["extruder", "date"], sort=False):
        yield {
            "title": _("Run sheet for {date}", date=long_day(runs["date"].iloc[0])),
            "extruder": key[0],
            "runs": list(zip(run_cards(schedule, runs), map(rows.get, runs.index), strict=True)),
            "film": film_line(films.get_group(key), plant.unit),
        }
