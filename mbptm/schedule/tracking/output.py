"""What an entry of output notes beside its amount: the film's way on, and its stated rate."""

from datetime import date
from decimal import Decimal
from typing import TypedDict

from mbptm.schedule.plant.data import Plant, all_tables
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.week import Week
from mbptm.schedule.rules.centres import days_to_first_step


class Way(TypedDict):
    """The fields of `Made` that say what becomes of its film."""

    good_share: Decimal
    ready: date | None
    centre: str


def way_to_stock(plant: ScaledPlant, week: Week, product: int, day: date) -> Way:
    """Returns what becomes of film that is extruded on a day, which may be before the calendar."""
    finishing = plant.finishing.of(product)
    routes = plant.routes
    route = [routes.centres[routes.steps[step].centre] for step in routes.of_product(product)]
    wait = int(days_to_first_step(finishing.lead_days, max(len(route), 1)))
    calendar = [known.date() for known in plant.days]
    days = [day, *(before for before in week.days_after(day, wait) if before < calendar[0])]
    days += [known for known in calendar if known > day]
    days += week.days_after(days[-1], max(wait + 1 - len(days), 0))
    is_at_once = not wait and day <= calendar[0]
    return Way(
        good_share=Decimal(int(finishing.good_parts)) / int(finishing.all_parts),
        ready=None if is_at_once else days[wait],
        centre=route[0] if route else "",
    )


class StatedRates:
    """The figures in a plant's tables from which its runs' rates follow."""

    def __init__(self, plant: Plant) -> None:
        tables = all_tables(plant)
        self._listed = tables["batches"].groupby(["batch", "product"])["rate"].sum().to_dict()
        machines = tables["extruders"].set_index("extruder")
        self._of_extruders = machines["throughput"].fillna(machines["speed"]).fillna(0).to_dict()

    def of(self, extruder: str, batch: str, product: str) -> float:
        """Returns the rate in a listed batch, or else the extruder's throughput or its speed."""
        return float(self._listed.get((batch, product), self._of_extruders.get(extruder, 0)))
