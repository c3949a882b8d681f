"""The plant to schedule. All validation happens here; the code behind it trusts a `Plant`."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, Self

import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice, Problem, not_yet_reported
from mbptm.base.settings import TOTALS, checked_limits
from mbptm.batch.data import LANE_COLUMNS
from mbptm.lanes.films import with_uniform_films
from mbptm.schedule.plant.codes import codes_as_names
from mbptm.schedule.plant.machines import machine_notices, machine_problems, sets_rates
from mbptm.schedule.plant.relations import plant_notices, relation_problems, size_problems
from mbptm.schedule.plant.tables import (
    AFTER_THE_EXTRUDER,
    AIMS,
    BATCHES,
    FORMS,
    ONCE_A_BATCH,
    PRODUCTS,
    RUSH,
)
from mbptm.schedule.plant.week import Week
from mbptm.schedule.record.entries import Record
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.rules.goals import ON_TIME

_FIRST_TABLES = ("products", "batches", "orders", "calendar")
"""The tables that `Plant.tables` has even if they are empty."""
_SETTINGS = (*TOTALS, "rate_per", "unit", "aim", "carry_over", "tolerance")
"""The plant's figures outside its tables. Stored fingerprints depend on their order."""
_LANE_NAMES = [column.name for column in LANE_COLUMNS]
_NEVER_DROPPED = {"centre", "date", *(column.name for column in AFTER_THE_EXTRUDER)}
_WHOLE_ORDER = 100
"""A whole order in per cent, which the tolerance must stay below."""


class _Unsaid(str):
    """A default that can be told from the same word given by a caller."""


_DEFAULT_PERIOD = _Unsaid("minute")


class Memory(NamedTuple):
    """What a plant remembers besides its tables. Plants that differ only in this are equal."""

    record: Record = Record()
    week: Week = Week()


@dataclass(frozen=True, init=False, eq=False)
class Plant:
    """Extruders that fill the same stock and outlets, with their orders and working days.

    A plant is checked when it is made, and does not change afterwards. Columns in brackets are
    optional, and a limit that is empty or None is no limit. The other tables may give a product's
    code in place of its name.

    Args:
        products: The columns product, outlet_limit, stock_limit, [opening_outlet, opening_stock,
            code, film, width, grammage, piece_weight, lead_days, waste, min_stock, min_lot,
            roll_weight].
        batches: The columns batch, extruder, [changeover, min_run], product, rate, with one row
            for each lane. It may be None if there are `extruders`.
        orders: The columns product, date, demand, [outlet_sales, order, customer, priority,
            tolerance_base].
        calendar: The columns extruder, date, minutes, [start]. Several rows for a date are its
            shifts.
        outlet_total: The most that the outlets can hold of all products together.
        stock_total: The most that the factory can store of all products together.
        rate_per: The time that the rates of batches and steps are for: "minute" or "hour". The
            default is "hour" in a plant that has steps and no listed batches.
        unit: The unit of all quantities. "units" becomes "kg" if extruders set the rates.
        extruders: The columns extruder, max_width, [min_width, lanes, trim, throughput, speed,
            changeover, min_run, films, opening_film, opening_batch, widening, narrowing,
            changeover_scrap, opening_changeover, opening_min_run, opening_lot].
        film_changes: The columns from_film, to_film, minutes.
        fixed_runs: The columns date, extruder, batch, minutes, for runs that a schedule must have.
            A batch there is a listed one, or a layout under the name that `Schedule.runs` gives it.
        aim: What makes a schedule best: "on-time", "running-time", "few-changeovers" or
            "orders-only". With `steps` it must be "on-time". Otherwise the default is
            "few-changeovers" with `extruders`, and else "running-time".
        carry_over: Whether a run may go on the next day without a changeover. By default it may
            if there are `extruders`.
        tolerance: The last per cent of an order, which is never late.
        arrivals: The columns product, date, amount, [centre], for goods that are already extruded
            and enter the stock on that day. With a centre, it is film that waits there from then.
        steps: The columns product, centre, rate, [setup], with a row for each step after the
            extruder, in the order of the product's route. The rate is of film, on one machine.
        centres: The columns centre, minutes, [date, machines]: the minutes of all its machines
            together, on each day. A row with a date holds for that day.

    Attributes:
        notices: What was assumed or looks like a slip, such as orders after the last day. The
            arguments that are not tables are attributes too, with their defaults filled in.

    Raises:
        InputError: If the input is bad. It names each problem with its table and row.

    Example:
        >>> plant = mbptm.Plant(
        ...     pd.DataFrame({"product": ["Bag"], "outlet_limit": 0, "stock_limit": 20}),
        ...     pd.DataFrame({"batch": ["A"], "extruder": "E1", "product": "Bag", "rate": 2}),
        ...     pd.DataFrame({"product": ["Bag"], "date": "2027-01-04", "demand": 100}),
        ...     pd.DataFrame({"extruder": ["E1"], "date": "2027-01-04", "minutes": 480}),
        ... )
        >>> plant.aim
        'running-time'
        >>> list(plant.tables)
        ['products', 'batches', 'orders', 'calendar']
    """

    outlet_total: float | None
    stock_total: float | None
    rate_per: str
    unit: str
    aim: str
    carry_over: bool
    tolerance: float
    notices: tuple[Notice, ...]
    _tables: dict[str, pd.DataFrame] = field(repr=False)
    _chosen: dict[str, Any] = field(repr=False)
    """Some settings as they were given, so that `replace` chooses defaults anew."""
    _memory: Memory = field(repr=False)

    def __init__(
        self,
        products: pd.DataFrame,
        batches: pd.DataFrame | None,
        orders: pd.DataFrame,
        calendar: pd.DataFrame,
        outlet_total: float | None = None,
        stock_total: float | None = None,
        rate_per: str = _DEFAULT_PERIOD,
        *,
        unit: str = "units",
        extruders: pd.DataFrame | None = None,
        film_changes: pd.DataFrame | None = None,
        fixed_runs: pd.DataFrame | None = None,
        aim: str | None = None,
        carry_over: bool | None = None,
        tolerance: float | None = 0,
        arrivals: pd.DataFrame | None = None,
        steps: pd.DataFrame | None = None,
        centres: pd.DataFrame | None = None,
    ) -> None:
        limits, problems = checked_limits(
            {"outlet_total": outlet_total, "stock_total": stock_total, "tolerance": tolerance},
            rate_per,
            unit,
        )
        problems += checks.choice(aim or AIMS[0], "aim", AIMS)
        if (limits["tolerance"] or 0) >= _WHOLE_ORDER:
            problems.append(Problem("not_a_share", "tolerance", value=str(limits["tolerance"])))
        unchecked = {
            "products": products,
            "batches": batches,
            "orders": _with_rush(orders),
            "calendar": calendar,
            "extruders": extruders,
            "film_changes": film_changes,
            "fixed_runs": fixed_runs,
            "arrivals": arrivals,
            "steps": steps,
            "centres": centres,
        }
        has_steps = isinstance(steps, pd.DataFrame) and not steps.empty
        if has_steps and aim in AIMS and aim != ON_TIME:
            problems.append(Problem("steps_need_on_time", "aim", value=aim))
        tables, notices = _checked(unchecked, problems)
        has_extruders = not tables["extruders"].empty
        usual_aim = "few-changeovers" if has_extruders else "running-time"
        if has_steps and isinstance(rate_per, _Unsaid):
            rate_per = "hour" if tables["batches"].empty else "minute"
        keep = partial(object.__setattr__, self)  # The class is frozen.
        keep("outlet_total", limits["outlet_total"])
        keep("stock_total", limits["stock_total"])
        keep("rate_per", str(rate_per))
        keep("unit", "kg" if unit == "units" and sets_rates(tables) else unit)
        keep("aim", aim or (ON_TIME if has_steps else usual_aim))
        keep("carry_over", has_extruders if carry_over is None else bool(carry_over))
        keep("tolerance", limits["tolerance"])
        keep("notices", (*plant_notices(tables, limits), *machine_notices(tables), *notices))
        keep("_tables", tables)
        keep("_chosen", {"aim": aim, "carry_over": carry_over, "rate_per": rate_per})
        keep("_memory", Memory())

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Copies of the checked tables, by their names.

        Returns:
            Products, batches, orders and calendar, and then the other tables that have rows.

        Example:
            >>> plant = mbptm.read_plant("sample_data/order-book").plant()
            >>> list(plant.tables)[:4]
            ['products', 'batches', 'orders', 'calendar']
        """
        return {
            name: table.copy(deep=False)
            for name, table in self._tables.items()
            if name in _FIRST_TABLES or len(table)
        }

    def replace(self, **changes: Any) -> Self:
        """Returns a plant like this one with some arguments changed, for trying a what-if.

        Args:
            **changes: Any of the arguments of `Plant`, by name.

        Returns:
            A new plant, checked like any other, with the same record. This one stays as it is.

        Raises:
            InputError: If the changed plant has a problem.

        Example:
            >>> plant = mbptm.read_plant("sample_data/order-book").plant()
            >>> plant.replace(aim="orders-only").aim
            'orders-only'
        """
        arguments = {**self._tables, **self._settings(), **self._chosen, **changes}
        plant = type(self)(**arguments)
        _remember(plant, self._memory)
        return plant

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Plant)
            and self._settings() == other._settings()
            and all(table.equals(other._tables[name]) for name, table in self._tables.items())
        )

    def _settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _SETTINGS}


def all_tables(plant: Plant) -> dict[str, pd.DataFrame]:
    """Returns all of the plant's tables, the empty ones too. They are not copies.

    It is a function, so that it is no part of the public class.
    """
    return plant._tables


def with_tables(plant: Plant, tables: dict[str, pd.DataFrame]) -> Plant:
    """Returns the plant with some rows of its own tables, which are not checked again."""
    other = copy(plant)
    object.__setattr__(other, "_tables", tables)
    return other


def memory_of(plant: Plant) -> Memory:
    """Returns the plant's record and its usual week."""
    return plant._memory


def with_memory(plant: Plant, memory: Memory) -> Plant:
    """Returns the same plant with another memory. Its tables are not checked again."""
    other = copy(plant)
    _remember(other, memory)
    return other


def _remember(plant: Plant, memory: Memory) -> None:
    object.__setattr__(plant, "_memory", memory)
    if ledger_of(memory.record).now.time:
        # Limits hold at a day's end. Within it, the stock also has the goods for that day's orders.
        notices = [notice for notice in plant.notices if notice.details.get("store") != "stock"]
        object.__setattr__(plant, "notices", tuple(notices))


def with_notices(plant: Plant, notices: Iterable[Notice]) -> Plant:
    """Returns the same plant with these notices before its own."""
    other = copy(plant)
    object.__setattr__(other, "notices", (*notices, *plant.notices))
    return other


def settings_of(plant: Plant) -> tuple[Any, ...]:
    """Returns the values of the plant's arguments that are not tables, always in one order."""
    return tuple(plant._settings().values())


def _with_rush(orders: pd.DataFrame) -> pd.DataFrame:
    """Returns the unchecked orders with a number in place of each priority "rush"."""
    if not isinstance(orders, pd.DataFrame) or list(orders.columns).count("priority") != 1:
        return orders
    cells = orders["priority"]
    is_rush = cells.astype("str").str.strip().str.lower() == "rush"
    if not is_rush.any():
        return orders
    return orders.assign(priority=cells.astype(object).mask(is_rush, RUSH))


def _checked(
    unchecked: dict[str, pd.DataFrame | None], setting_problems: list[Problem]
) -> tuple[dict[str, pd.DataFrame], list[Notice]]:
    """Returns the tables as a plant keeps them, and notices of what was changed in them.

    Raises `InputError` if they or the settings have problems.
    """
    tables = {}
    problems = list(setting_problems)
    for form in FORMS.values():
        table, table_problems = form.checked(unchecked[form.name])
        problems += table_problems
        if table is not None:
            tables[form.name] = table
    if len(tables) < len(FORMS):
        raise InputError(problems)

    _put_names_for_codes(tables)
    notices = []
    if tables["steps"].empty and "centre" in tables["arrivals"]:
        named_centres = tables["arrivals"].pop("centre")
        if named_centres.ne("").any():
            notices.append(Notice("centres_of_arrivals"))
    if tables["extruders"].empty and tables["film_changes"].empty:
        # Such a plant's tables may have columns of the rare names that mean something else.
        unfit = [problem for problem in problems if _is_in_rare_column(problem)]
        problems = [problem for problem in problems if problem not in unfit]
        notices += _drop_unfit_columns(tables, unfit)
    else:
        tables["products"], film_problems = with_uniform_films(tables["products"])
        problems += PRODUCTS.placed(film_problems)
    between_rows = size_problems(tables) or [*relation_problems(tables), *machine_problems(tables)]
    problems += not_yet_reported(between_rows, problems)
    if problems:
        raise InputError(problems)

    _fill_in_batch_minutes(tables["batches"])
    notices += _sum_untimed_shifts(tables)
    return tables, notices


def _put_names_for_codes(tables: dict[str, pd.DataFrame]) -> None:
    for name, table in tables.items():
        if name != "products" and "product" in table:
            table["product"] = codes_as_names(table["product"], tables["products"])


def _is_in_rare_column(problem: Problem) -> bool:
    """Says whether the problem is in a rare column that the plant could do without."""
    if not problem.table or problem.column in _NEVER_DROPPED:
        return False
    return problem.column in FORMS[problem.table].rare


def _drop_unfit_columns(tables: dict[str, pd.DataFrame], unfit: list[Problem]) -> list[Notice]:
    """Drops the columns of these problems, but not those of lanes. Returns a notice for each."""
    notices = []
    for name, column in dict.fromkeys((problem.table or "", problem.column) for problem in unfit):
        if column not in _LANE_NAMES:
            tables[name] = tables[name].drop(columns=column)
            notices.append(Notice("column_unfit", {"table": name, "column": column}))
    return notices


def _fill_in_batch_minutes(lanes: pd.DataFrame) -> None:
    """Gives every lane the changeover and minimum run that its batch states, or else 0."""
    for column in BATCHES.columns:
        if column.holds is ONCE_A_BATCH:
            lanes[column.name] = lanes.groupby("batch")[column.name].transform("first").fillna(0)


def _sum_untimed_shifts(tables: dict[str, pd.DataFrame]) -> list[Notice]:
    """Gives a calendar without starts one row a day. Returns a notice if it had more."""
    shifts = tables["calendar"]
    if "start" in shifts:
        return []
    days = shifts.groupby(["extruder", "date"], sort=False, as_index=False).sum()
    tables["calendar"] = days
    return [Notice("shifts_summed")] if len(days) < len(shifts) else []
