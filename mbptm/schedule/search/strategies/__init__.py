"""What differs between the aims' searches, in one object for each."""

from mbptm.schedule.aims import aim_of
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.search.strategies.amounts import AmountStrategy
from mbptm.schedule.search.strategies.strategy import Strategy
from mbptm.schedule.search.strategies.whole_orders import WholeOrderStrategy
from mbptm.schedule.search.tuning import Tuning


def strategy_for(plant: ScaledPlant, tuning: Tuning) -> Strategy:
    """Returns the strategy of the plant's aim."""
    kind = WholeOrderStrategy if aim_of(plant).serves_whole_orders else AmountStrategy
    return kind(plant, tuning)
