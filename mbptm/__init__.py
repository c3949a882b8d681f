"""Plans batches and schedules for plastic-bag extruders.

To plan one batch, give a `Batch` to `solve`; `advise` says how it could run longer. To choose
which products share an `Extruder`, call `propose`. To plan several days, give a `Plant` to
`solve_schedule`, and move on with `close_day`, `advance` and `update`. `read_products` and
`read_plant` read a planner's files, and a `Store` keeps batches. All bad input raises `InputError`.

Only the names in `__all__` are public. Their examples assume `import mbptm, pandas as pd`.
"""

from mbptm.base.problems import InputError, Notice, Problem
from mbptm.batch.advice import Advice, advise
from mbptm.batch.benchmarks import random_batch
from mbptm.batch.changes import Change
from mbptm.batch.conditions import Condition
from mbptm.batch.data import Batch
from mbptm.batch.milp import milp_time
from mbptm.batch.published import published_time
from mbptm.batch.solver import Plan, solve
from mbptm.files.plants import PlantFiles, read_plant
from mbptm.files.products import ProductList, read_products
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.proposals import Proposal, Proposals, propose
from mbptm.planning.updating import update
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule
from mbptm.schedule.search.running import solve_schedule
from mbptm.schedule.tracking.advancing import advance
from mbptm.schedule.tracking.closing import close_day
from mbptm.store.batches import Store
from mbptm.store.database import StoreError

__all__ = [
    "Advice",
    "Batch",
    "Change",
    "Condition",
    "Extruder",
    "InputError",
    "Notice",
    "Plan",
    "Plant",
    "PlantFiles",
    "Problem",
    "ProductList",
    "Proposal",
    "Proposals",
    "Schedule",
    "Store",
    "StoreError",
    "advance",
    "advise",
    "close_day",
    "milp_time",
    "propose",
    "published_time",
    "random_batch",
    "read_plant",
    "read_products",
    "solve",
    "solve_schedule",
    "update",
]
