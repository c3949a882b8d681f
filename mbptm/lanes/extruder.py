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
"""The declaration of each number that describes an extruder."""
FIGURE_UNITS = {figure.name: figure.unit for figure in FIGURES} | {"films": None}
"""The unit of all that is entered for an extruder, by name."""


@dataclass(frozen=True)
class Extruder:
    """A machine that blows one tube of film, which is slit into lanes.

    With a throughput or a speed, it sets each lane's rate from the widths and the grammage.
    Without both, each lane runs at its product's own rate.

    Attributes:
        max_width: The widest tube that it blows, lying flat, in mm.
        min_width: The narrowest such tube, in mm.
        lanes: The most lanes at once. None is no limit.
        trim: The width that goes to scrap, in mm.
        throughput: The most that it melts, in kg/h. None is no limit.
        speed: The most that it hauls off, in m/min. None is no limit.
        films: The films that it can run, also as one text with | between them. None is all.

    Raises:
        InputError: A figure is bad, or `min_width` or `trim` does not fit within `max_width`.

    Example:
        >>> extruder = mbptm.Extruder(1300, lanes=4, trim=20, throughput=90, films="white | blue")
        >>> extruder.films, extruder.sets_rates
        (('white', 'blue'), True)
    """

    max_width: float
    min_width: float = 0
    lanes: int | None = None
    trim: float = 0
    throughput: float | None = None
    speed: float | None = None
    films: Iterable[str] | None = None

    def __post_init__(self) -> None:
        problems: list[Problem] = []
        for figure in FIGURES:
            assert isinstance(figure.holds, Rule)
            stated = getattr(self, figure.name)
            value, figure_problems = checks.number(stated, figure.name, figure.holds)
            object.__setattr__(self, figure.name, value)  # The class is frozen.
            problems += figure_problems
        if not problems:
            problems = self._width_problems()
        if problems:
            raise InputError(problems)
        object.__setattr__(self, "films", _film_names(self.films))

    @property
    def sets_rates(self) -> bool:
        """Says whether it has a throughput or a speed, from which the lanes' rates follow."""
        return bool(self.throughput or self.speed)

    def runs(self, film: str) -> bool:
        """Says whether the extruder can run a film.

        Args:
            film: The film's name. Case and spacing do not matter.

        Returns:
            True if it is among `films`, or if there is no such list.

        Example:
            >>> extruder = mbptm.Extruder(1300, films=["HD white"])
            >>> extruder.runs("hd White"), extruder.runs("LD black")
            (True, False)
        """
        return self.films is None or checks.loosely(film) in map(checks.loosely, self.films)

    def _width_problems(self) -> list[Problem]:
        too_wide = {}
        if self.min_width > self.max_width:
            too_wide["min_width"] = self.min_width
        if self.trim >= self.max_width:
            too_wide["trim"] = self.trim
        return [
            Problem("above_max_width", name, value=str(width), details={"most": self.max_width})
            for name, width in too_wide.items()
        ]


def _film_names(films: Iterable[str] | None) -> tuple[str, ...] | None:
    """Returns the names without outer spaces, or None if there is no name."""
    if isinstance(films, str):
        films = films.split("|")
    names = [str(film).strip() for film in films or ()]
    return tuple(name for name in names if name) or None
