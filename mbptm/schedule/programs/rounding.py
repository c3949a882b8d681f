"""From a linear program's fractions to whole choices, a day at a time.

After each few choices the program is solved again, so the open ones make up for them. Making less
never breaks a limit, so a choice that does not fit can always be rounded down instead.
"""

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.programs.linear import NOISE
from mbptm.schedule.programs.program import Program


def choose_runs(program: Program) -> Floats:
    """Decides which batches run, given a solved relaxation. Returns the value of each column."""
    model = program.model
    menu = program.model.menu
    # A run is worth its changeover if it lasts longer than that.
    worthwhile = menu.changeover + menu.min_run / 2
    for runs, minutes in zip(model.runs.T, model.minutes.T, strict=True):
        while (groups := _undecided(program, runs)) and not program.deadline.has_passed:
            length = program.values[minutes]
            chosen = []
            for batches in groups:
                shortest = batches[np.argmin(length[batches])]
                if length[shortest] < worthwhile[shortest]:
                    program.fix(runs[shortest], 0)
                else:
                    chosen.append(batches[np.argmax(length[batches])])
            if not _fix_or_round_down(program, runs[chosen], np.ones(len(chosen))):
                break
        if not groups:
            program.fix(runs, np.round(program.values[runs]))
    return program.values


def whole_minutes(program: Program) -> Floats:
    """Rounds the minutes of a solved program whose runs are fixed. Returns each column's value."""
    for minutes in program.model.minutes.T:
        while groups := _undecided(program, minutes):
            columns = minutes[[batches[0] for batches in groups]]
            if not _fix_or_round_down(program, columns, np.round(program.values[columns])):
                return program.values
        program.fix(minutes, np.round(program.values[minutes]))
    return program.values


def _undecided(program: Program, columns: Ints) -> list[Ints]:
    """Returns the batches whose column is a fraction, in one array for each extruder."""
    values = program.values[columns]
    batches = np.flatnonzero(np.abs(values - np.round(values)) > NOISE)
    extruders = program.model.menu.extruder[batches]
    return [batches[extruders == extruder] for extruder in np.unique(extruders)]


def _fix_or_round_down(program: Program, columns: Ints, preferred: Floats) -> bool:
    """Fixes columns as preferred, or rounded down if that fails. Says whether either was solved."""
    rounded_down = np.floor(program.values[columns])
    program.fix(columns, preferred)
    if program.solve():
        return True
    program.fix(columns, rounded_down)
    return program.solve()
