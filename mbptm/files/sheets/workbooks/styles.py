"""How a cell comes by a style that it does not state: from its column, or from a parent style."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping

_MOST_ANCESTORS = 20
"""A damaged file may make a style its own ancestor."""


def inherited(style: str, stated: Mapping[str, str], parents: Mapping[str, str]) -> str:
    """Returns what is `stated` for a style, else for its nearest ancestor, else ""."""
    for _ in range(_MOST_ANCESTORS):
        if style in stated or style not in parents:
            break
        style = parents[style]
    return stated.get(style, "")


class ColumnStyles:
    """The name of the style that each column gives to its cells, or "". Columns count from 0."""

    def __init__(self) -> None:
        self._ends: list[int] = []
        self._names: list[str] = []

    def add(self, column: int, across: int, name: str) -> None:
        """Notes the style of `across` columns. They must lie to the right of all earlier ones."""
        self._ends += [column, column + across]
        self._names += ["", name]

    def at(self, column: int) -> str:
        """Returns the name of one column's style."""
        stretch = bisect_right(self._ends, column)
        return self._names[stretch] if stretch < len(self._names) else ""

    def stretches(self, column: int, across: int) -> Iterator[range]:
        """Yields `across` columns, from this one on, in stretches that each have one style."""
        end = column + across
        while column < end:
            stretch = bisect_right(self._ends, column)
            stop = min(self._ends[stretch], end) if stretch < len(self._ends) else end
            yield range(column, stop)
            column = stop
