"""Closes a schedule's first day, and rolls its plant on to the next."""

from collections.abc import Mapping
from datetime import date

from mbptm.base.problems import refusal
from mbptm.schedule.plant.data import all_tables, memory_of
from mbptm.schedule.record.entries import Closed, Moment, Record
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import Schedule, if_day_is_over, numbers_of
from mbptm.schedule.tracking.floor import with_floor_output, with_floor_stops, with_late_reports
from mbptm.schedule.tracking.hours import with_another_day
from mbptm.schedule.tracking.passing import Passage, end_of_day, to_day_end
from mbptm.schedule.tracking.reports import JobAmounts, LineAmounts, Reports, RunAmounts


def close_day(
    schedule: Schedule,
    *,
    made: RunAmounts | None = None,
    counted: Mapping[str, float] | None = None,
    add_day: bool = False,
    shipped: LineAmounts | None = None,
    scrap: RunAmounts | None = None,
    worked: JobAmounts | None = None,
) -> Schedule:
    """Closes the schedule's first day, and returns the rest of it. It does not search again.

    The plan is assumed for all that is not reported here. If `update` has opened the next
    morning's files already, this closes the day that they followed, with the same result.

    Args:
        schedule: The schedule whose first day is over.
        made: The good film that runs really made, by batch and product. After `advance`, it is
            what a run has made since then.
        counted: The factory stock that was found after the day's shipments, by product.
        add_day: Whether to put another working day at the calendar's end. Closing the last day
            always does.
        shipped: What really left, by order number and product. The number of a line that has none
            is "". Add the line's date as a third part to pick one of several; otherwise the oldest
            gets its goods first.
        scrap: The scrap that runs made, by batch and product. It changes no stock.
        worked: The film that centres really worked, before waste, by centre and product. After
            `advance`, it is what they have worked since then.

    Returns:
        The runs of the later days, in the plant as it stands after the first day.

    Raises:
        InputError: If an amount is negative or no number, if a run, a line or a product is not
            known, or if the day is closed already.

    Example:
        Monday's run made only 80 of the 100 that were ordered, so 20 stay open.

        >>> days = ["2027-01-04", "2027-01-05"]
        >>> plant = mbptm.Plant(
        ...     pd.DataFrame({"product": ["Bag"], "outlet_limit": 0, "stock_limit": 0}),
        ...     pd.DataFrame({"batch": ["A"], "extruder": "E1", "product": "Bag", "rate": 2}),
        ...     pd.DataFrame({"product": ["Bag"], "date": days[0], "demand": 100}),
        ...     pd.DataFrame({"extruder": "E1", "date": days, "minutes": 480}),
        ... )
        >>> rest = mbptm.close_day(mbptm.solve_schedule(plant), made={("A", "Bag"): 80})
        >>> rest.plant.tables["orders"]["demand"].tolist()
        [20.0]
    """
    schedule = if_day_is_over(schedule) or schedule
    day = day_to_close(schedule)
    passage = before_closing(schedule)
    facts = Reports(passage.plant, since=day).facts(made, scrap, shipped, counted, worked)
    calendar = all_tables(passage.plant)["calendar"]
    if add_day:
        calendar = with_another_day(calendar, memory_of(passage.plant).week)
    closed = Closed(at=Moment.end_of(day), source="planner")
    return passage.schedule([*facts, closed], calendar=calendar)


def day_to_close(schedule: Schedule) -> date:
    """Returns the schedule's first day, or the day before it if only files have ended that."""
    first_day: date = numbers_of(schedule).scaled.days[0].date()
    return ledger_of(memory_of(schedule.plant).record).unclosed_day or first_day


def before_closing(schedule: Schedule) -> Passage:
    """Returns the schedule with all that closing its day assumes in the record."""
    if ledger_of(memory_of(schedule.plant).record).unclosed_day:
        return with_late_reports(schedule)
    return day_over(schedule)


def day_over(schedule: Schedule) -> Passage:
    """Returns the schedule after its first day. Raises `InputError` if that is closed already."""
    refuse_if_closed(memory_of(schedule.plant).record, numbers_of(schedule).scaled.days[0].date())
    day_end = end_of_day(numbers_of(schedule).scaled, 0)
    return with_floor_output(to_day_end(with_floor_stops(schedule, day_end)))


def refuse_if_closed(record: Record, day: date) -> None:
    """Raises `InputError` if the record has closed this day or a later one, and says when."""
    closings = ledger_of(record).closings
    if since := [closed for closed in closings if closed >= day]:
        first = closings[min(since)]
        raise refusal("already_closed", day=first.at.day.isoformat(), entered=first.entered)
