"""What a schedule must start from: the run that is on each extruder, and the locked runs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.base.problems import InputError, Problem
from mbptm.schedule.plant.goods import Finishing, with_room_for_arrivals
from mbptm.schedule.plant.machines import film_numbers
from mbptm.schedule.plant.scaling import Equipment, GoodsAndStores, Names, positions_among
from mbptm.schedule.plant.setups import NO_FILM, Mounted, Run, Setup, lanes_named
from mbptm.schedule.plant.tables import OWED_MINUTES
from mbptm.schedule.rules.clock import Clock, fits_before_a_stop, minutes_on
from mbptm.schedule.rules.finishing import good_output, ready_day
from mbptm.schedule.rules.totals import Goods


def fixed_runs(table: pd.DataFrame, names: Names, equipment: Equipment) -> tuple[Run, ...]:
    """Returns the locked runs. Raises `InputError` for a layout that does not fit its extruder."""
    runs: list[Run] = []
    for number, row in enumerate(table.to_dict("records"), start=1):
        extruder = names.extruders.tolist().index(row["extruder"])
        day = names.days.tolist().index(row["date"])
        setup = _setup_named(row["batch"], extruder, names, equipment)
        is_there = any((run.day, run.setup) == (day, setup) for run in runs)
        if not setup or is_there:
            kind = "runs_already" if is_there else "lanes_do_not_fit"
            details = {"extruder": row["extruder"], "run_of": (row["extruder"], row["date"])}
            raise InputError([Problem(kind, "batch", number, row["batch"], details, "fixed_runs")])
        runs.append(Run(day, setup, int(row["minutes"])))
    return tuple(runs)


def as_stated(names: Names, equipment: Equipment) -> tuple[Mounted, ...]:
    """Returns what is on each extruder at the start, from its row of the extruders table.

    An opening layout that no longer fits its extruder cannot go on, and counts for nothing.
    """
    rows = equipment.extruder_rows
    films = film_numbers(names.films, rows["opening_film"].fillna("")).tolist()
    minutes_left = rows.reindex(columns=OWED_MINUTES).fillna(0)
    openings = []
    for extruder, batch in enumerate(rows["opening_batch"].fillna("")):
        setup = _setup_named(batch, extruder, names, equipment)
        film = setup.film if setup and films[extruder] == NO_FILM else films[extruder]
        owed = map(int, minutes_left.iloc[extruder])
        openings.append(Mounted(setup, film, *owed) if setup else Mounted(None, film))
    return tuple(openings)


def _setup_named(batch: str, extruder: int, names: Names, equipment: Equipment) -> Setup | None:
    """Returns the listed batch or the layout that a table's cell names, if the extruder has it."""
    if batch in equipment.listed:
        return equipment.listed[batch]
    lanes = lanes_named(batch, str(names.extruders[extruder]), names.products)
    machine = equipment.machines[extruder]
    if not lanes or not machine:
        return None
    return machine.layout(positions_among(names.products, lanes).tolist())


def owing_what_fits(
    openings: Sequence[Mounted],
    clocks: Sequence[Clock],
    fixed: Sequence[Run],
    goods: GoodsAndStores,
    finishing: Finishing,
    *,
    carry_over: bool,
) -> tuple[Mounted, ...]:
    """Returns the openings, which owe minutes only as far as hours, locks and stores allow.

    Otherwise a cancelled order or a shorter shift would leave the plant without any schedule.
    """
    owing = [
        _owing_in_time(opening, clock, fixed, carry_over=carry_over)
        for opening, clock in zip(openings, clocks, strict=True)
    ]
    owed_goods = {
        extruder: _goods_of(opening, clocks[extruder], finishing)
        for extruder, opening in enumerate(owing)
        if opening.min_run_left or opening.lot_left
    }
    supply = goods.arrivals
    # Most often all fit, and one look at the stores is enough.
    if not owed_goods or _has_room_for(sum(owed_goods.values(), supply), goods):
        return tuple(owing)
    for extruder, its_goods in owed_goods.items():
        if _has_room_for(supply + its_goods, goods):
            supply = supply + its_goods
        else:
            owing[extruder] = owing[extruder]._replace(min_run_left=0, lot_left=0)
    return tuple(owing)


def _owing_in_time(
    opening: Mounted, clock: Clock, fixed: Sequence[Run], *, carry_over: bool
) -> Mounted:
    """Returns the opening without a minimum run or a lot for which it has no time."""
    opening = opening._replace(min_run_left=_minutes_that_fit(opening, clock, fixed))
    if not opening.setup or not opening.lot_left:
        return opening
    if opening.changeover_left and not opening.min_run_left:
        return opening._replace(lot_left=0)
    end = opening.changeover_left + opening.lot_left
    locks = [run for run in fixed if run.setup.extruder == opening.setup.extruder]
    locks.sort(key=lambda run: run.day)
    if locks and (locks[0].day, locks[0].setup) == (0, opening.setup):
        is_alone = all(run.day for run in locks[1:])
        locked_minutes = locks.pop(0).minutes
        end = clock.starts[1] + opening.lot_left - locked_minutes
        if not is_alone or locked_minutes >= opening.lot_left:
            return opening._replace(lot_left=0)
    if carry_over:
        free_until = min((run.day for run in locks), default=len(clock.available))
    else:
        free_until = int(opening.min_run_left > 0 and all(run.day for run in locks))
    return opening if end <= clock.starts[free_until] else opening._replace(lot_left=0)


def _minutes_that_fit(opening: Mounted, clock: Clock, fixed: Sequence[Run]) -> int:
    """Returns what the opening owes of its minimum run, unless a stop or a lock comes first."""
    if not opening.setup or not opening.min_run_left:
        return 0
    end = opening.changeover_left + opening.min_run_left
    if not fits_before_a_stop(clock, 0, 0, end):
        return 0
    locks = [
        run
        for run in fixed
        if run.setup.extruder == opening.setup.extruder and clock.starts[run.day] < end
    ]
    if not locks:
        return opening.min_run_left
    first_lock = min(locks, key=lambda run: run.day)
    # A lock of this very run says how long it is, so it only has to go on.
    return int((first_lock.day, first_lock.setup) == (0, opening.setup))


def _goods_of(opening: Mounted, clock: Clock, finishing: Finishing) -> Ints:
    """Returns what the minutes that the opening run owes put in stock, by product and day."""
    assert opening.setup
    day_count = len(clock.available)
    goods = np.zeros((len(finishing.lead_days), day_count), finishing.good_parts.dtype)
    start = opening.changeover_left
    end = start + max(opening.min_run_left, opening.lot_left)
    for day in range(day_count):
        running = int(minutes_on(clock, day, start, end))
        for product in set(opening.setup.products):
            made = opening.setup.rate_of(product) * running
            ready = ready_day(day, finishing.of(product))
            if ready < day_count:
                goods[product, ready] += good_output(made, finishing.of(product))
    return goods


def _has_room_for(supply: Ints, goods: GoodsAndStores) -> bool:
    demand = goods.book.tiers.sum(axis=0)
    needed = with_room_for_arrivals(Goods(supply.T, demand.T, goods.sales.T, goods.stores))
    return all(np.all(new == old) for new, old in zip(needed, goods.stores, strict=True))


def clock_from(opening: Mounted, clock: Clock) -> Clock:
    """Returns the extruder's clock, on which a run that is under way needs no restart."""
    return Clock.of(clock.available, clock.joins_next, is_under_way=opening.min_run_left > 0)
