"""An extruder: the tubes that it can blow, and how fast."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mbptm.base import checks
from mbptm.base.checks import SIZE, Rule
from mbptm.base.forms import Column
from mbptm.base.problems import InputError, Problem

FIGURES = (
    Column("max_width", Rule(positive=True), "mm"),
    Column("min_width", Rule(empty=0), "mm", "optional"),
    Column("lanes", Rule(empty=np.nan, positive=True, whole=True), need="optional"),
    Column("trim", Rule(empty=0), "mm", "optional"),
    Column("throughput", SIZE, "kg/h", "optional"),
    Column("speed", SIZE, "m/min", "optional"),
)


@dataclass(frozen=True)
class Extruder:
    """Widths are of the flat tube, in mm; `throughput` is in kg/h and `speed` in m/min.

    None is no limit. `films` are those that it can run, also as one text with | between them.
    Bad input raises `InputError`.
    """

    max_width: float
    min_width: float = 0
    lanes: int | None = None
    trim: float = 0
    throughput: float | None = None
    speed: float | None = None
    films: Iterable[str] | None = None

    def __post_init__(self) -> None:
        problems = list[Problem]()
        for figure in FIGURES:
            assert isinstance(figure.holds, Rule)
            value, found = checks.number(getattr(self, figure.name), figure.name, figure.holds)
            object.__setattr__(self, figure.name, value)  # The class is frozen.
            problems += found
        if problems := problems or self._too_wide():
            raise InputError(problems)
        named = self.films.split("|") if isinstance(self.films, str) else self.films or ()
        films = tuple(filter(None, (str(film).strip() for film in named)))
        object.__setattr__(self, "films", films or None)

    @property
    def sets_rates(self) -> bool:
        """Otherwise each lane runs at its product's own rate."""
        return bool(self.throughput or self.speed)

    def runs(self, film: str) -> bool:
        return self.films is None or checks.loosely(film) in map(checks.loosely, self.films)

    def _too_wide(self) -> list[Problem]:
        faults = {"min_width": self.min_width > self.max_width, "trim": self.trim >= self.max_width}
        return [
            Problem(
                "above_max_width", name, None, str(getattr(self, name)), {"most": self.max_width}
            )
            for name, faulty in faults.items()
            if faulty
        ]
