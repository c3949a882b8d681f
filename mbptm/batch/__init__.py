"""One batch on one extruder: how long it can run, and where its output goes.

`data` checks a `Batch`, and `scaled` turns it into whole numbers. `solver` then takes the time
from `conditions` and the distribution from `split`. `advice`, `levers` and `curve` say what
other limits would give. `milp`, `published` and `benchmarks` serve to check the answer.
"""
