"""Simulated annealing over each extruder's list of runs, compiled by Numba.

A *chain* is one walk from schedule to schedule. It holds a *line* of runs for each extruder, in
which a run has a *place*, and a *gate* makes the runs after it wait for the start of a day.

`records` declares what the compiled code works on, and `loading` fills it from a plant. Each of
the `steps` makes one of the `moves` in a `trial`, which `timing` lays out on the clock and
`counting` turns into costs. `ranks` sums those up to goals. An `annealer` steers one chain from
Python, and `cooling` runs several side by side.
"""
