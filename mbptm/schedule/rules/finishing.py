"""What happens to film after the extruder: printing, cutting and sealing take days, and lose some.

A `finishing` has a product's `lead_days`, and the share of its output that is not waste, as
`good_parts` out of `all_parts`. Amounts are in ticks, and days are positions in the calendar.
"""

from typing import Any

from mbptm.base.exact import divided_up


def good_output(made: Any, finishing: Any) -> Any:
    """Returns what is left of an extruder's output after waste."""
    return divided_up(made, finishing.all_parts) * finishing.good_parts


def output_for(good: Any, finishing: Any) -> Any:
    """Returns what must be extruded for this much to be left after waste."""
    return divided_up(good * finishing.all_parts, finishing.good_parts)


def film_for(good: Any, finishing: Any) -> Any:
    """Returns `output_for`, rounded up so that its waste is a whole number of ticks."""
    return divided_up(good, finishing.good_parts) * finishing.all_parts


def ready_day(film_day: Any, finishing: Any) -> Any:
    """Returns the day on which a day's output enters the stock. It may be after the last."""
    return film_day + finishing.lead_days


def film_day(ready_day: Any, finishing: Any) -> Any:
    """Returns the day whose output enters the stock on this day. It may be before the first."""
    return ready_day - finishing.lead_days
