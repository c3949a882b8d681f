"""HiGHS on the whole model, in a thread of its own. It gives the bound, and solves small plants."""

import math
import threading
from collections import deque
from typing import Any, NamedTuple

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.programs.program import Program

_POLL_SECONDS = 0.05


class _Finding(NamedTuple):
    """What HiGHS had found after so much work."""

    work: float
    bound: float = -math.inf
    values: Floats | None = None
    is_complete: bool = False
    is_last: bool = False


class Proof:
    """One run of HiGHS on an integer program, beside the thread that has begun it.

    With counted work, that thread learns of a finding only when it has done as much work itself,
    and waits if it is ahead. So what it learns does not depend on which of the two is quicker.

    Attributes:
        bound: No solution has a lower sum than this.
        values: The best solution so far, by column. At first it is the `start`, which may be empty.
        is_complete: Whether HiGHS has proved that solution best.
    """

    def __init__(self, program: Program, whole: Ints, start: Floats) -> None:
        """Starts to solve the program, with the columns `whole` as whole numbers."""
        self.bound = -math.inf
        self.values = start
        self.is_complete = False
        self._deadline = program.deadline
        self._has_ended = False
        self._findings = deque[_Finding]()
        self._news = threading.Event()
        self._program = program
        program.deadline = program.deadline.beside().unless(lambda: self._has_ended)
        program.make_whole(whole)
        # HiGHS completes a partial start by a smaller search, and reports that search's bounds.
        if len(start) == len(program.values):
            program.highs.setSolution(len(start), np.arange(len(start)), start)
        program.highs.cbMipInterrupt.subscribe(self._note_bound)
        program.highs.cbMipImprovingSolution.subscribe(self._note_solution)
        threading.Thread(target=self._run).start()

    def has_ended(self) -> bool:
        """Catches up with what HiGHS has found by now, and says whether it has ended."""
        budget = self._deadline.budget
        self._catch_up(budget.work if budget.is_counted else math.inf, waits=budget.is_counted)
        return self._has_ended

    def wait(self, until: float = math.inf) -> None:
        """Waits for the proof to end, but not beyond the point `until` of its budget."""
        budget = self._deadline.budget
        if budget.is_counted:
            reached = self._catch_up(until, waits=True)
            budget.work = max(budget.work, reached)
            return
        while not self.has_ended() and budget.spent < until:
            self._news.wait(_POLL_SECONDS)
            self._news.clear()

    def end(self) -> None:
        """Ends the proof, and keeps what it has found by now."""
        self.has_ended()
        self._has_ended = True

    def _catch_up(self, work: float, *, waits: bool) -> float:
        """Takes in the findings up to this much work. Returns the work of the last of them."""
        reached = 0.0
        while not self._has_ended:
            if self._findings and self._findings[0].work > work:
                return work
            if self._findings:
                reached = self._findings[0].work
                self._take(self._findings.popleft())
            elif self._deadline.seconds_left <= 0:
                self._has_ended = True  # Nobody waits for HiGHS to notice the time.
            elif waits:
                self._news.wait(_POLL_SECONDS)
                self._news.clear()
            else:
                break
        return reached

    def _take(self, finding: _Finding) -> None:
        self.bound = max(self.bound, finding.bound)
        if finding.values is not None:
            self.values = finding.values
        self.is_complete = finding.is_complete
        self._has_ended = finding.is_last

    def _run(self) -> None:
        program = self._program
        try:
            if program.solve():
                bound = program.highs.getInfo().mip_dual_bound
                self._note(bound=bound, values=program.values, is_complete=True, is_last=True)
        finally:
            self._note(is_last=True)

    def _note_bound(self, event: Any) -> None:
        bound = event.data_out.mip_dual_bound
        self._note(bound=bound if math.isfinite(bound) else -math.inf)

    def _note_solution(self, event: Any) -> None:
        self._note(values=np.array(event.data_out.mip_solution))

    def _note(self, **found: Any) -> None:
        self._findings.append(_Finding(self._program.deadline.budget.work, **found))
        self._news.set()
