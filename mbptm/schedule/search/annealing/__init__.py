"""Simulated annealing over each extruder's list of runs, compiled by Numba.

`records` declares what the compiled code works on, and `loading` fills it from a plant. A step
makes one of the `moves` in a `trial`, which `timing` lays out on the clock and `counting` prices.
`cooling` runs a chain of such steps on every core.
"""
