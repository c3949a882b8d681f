"""Simulated annealing over each extruder's runs, compiled by Numba.

Layouts are never listed: a move makes one up lane by lane, and works out its rates. Quantities are
ticks in floats, and whatever is found here is replayed in integers and audited before it counts.
"""
