"""HiGHS on the whole model, in a thread of its own. It gives the bound, and solves small plants."""

import math
import threading
from typing import Any

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.program import Program

_POLL_SECONDS = 0.05


class Proof:
    """One run of HiGHS on an integer program.

    Its results can be read at any time, so nobody waits for HiGHS to notice a deadline.

    Attributes:
        bound: No solution has a lower sum than this.
        values: The best solution so far, by column. At first it is the `start`, which may be empty.
        complete: Whether HiGHS has proved that solution best.
    """

    def __init__(self, deadline: Deadline, start: Floats) -> None:
        self.bound = -math.inf
        self.values = start
        self.complete = False
        self._deadline = deadline
        self._ended = threading.Event()

    def begin(self, program: Program, whole: Ints) -> None:
        """Starts to solve the program, with the columns `whole` as whole numbers."""
        program.make_whole(whole)
        # HiGHS completes a partial start by a smaller search, and reports that search's bounds.
        if len(self.values) == len(program.values):
            program.highs.setSolution(len(self.values), np.arange(len(self.values)), self.values)
        program.highs.cbMipInterrupt.subscribe(self._note_bound)
        program.highs.cbMipImprovingSolution.subscribe(self._note_solution)
        threading.Thread(target=self._run, args=[program]).start()

    def left(self) -> float:
        """Returns the seconds that are left, or 0 once the proof has ended."""
        return 0 if self._ended.is_set() else self._deadline()

    def wait(self) -> None:
        """Waits until the proof has ended, or its deadline has passed."""
        while self.left() > 0:
            self._ended.wait(_POLL_SECONDS)

    def end(self) -> None:
        """Ends the proof, and keeps what it has found."""
        self._ended.set()

    def _run(self, program: Program) -> None:
        try:
            if program.solve():
                self.values = program.values
                self.complete = True
                self.bound = program.highs.getInfo().mip_dual_bound
        finally:
            self.end()

    def _note_bound(self, event: Any) -> None:
        if math.isfinite(event.data_out.mip_dual_bound):
            self.bound = max(self.bound, event.data_out.mip_dual_bound)

    def _note_solution(self, event: Any) -> None:
        self.values = np.array(event.data_out.mip_solution)
