"""The styles of an ods file, as far as they change what a sheet or a cell means."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from mbptm.files.sheets.workbooks.styles import inherited

_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_DATE_FORMAT = f"{_NUMBER}date-style"
STYLE_TAGS = (f"{_STYLE}style", _DATE_FORMAT)
"""The tags of the elements that `Styles` takes note of."""


class CellStyle(NamedTuple):
    """What a cell's style says about its meaning."""

    is_struck: bool
    hides_day: bool
    """Whether a date is shown as its month, like Jan-27."""


class Styles:
    """The styles that have been noted so far, by their names."""

    def __init__(self) -> None:
        self.hidden_sheets: set[str] = set()
        self._month_formats: set[str] = set()
        self._parents: dict[str, str] = {}
        self._strikes: dict[str, str] = {}
        self._formats: dict[str, str] = {}

    def note(self, element: Element) -> None:
        """Notes an element if it is a style or a date's format."""
        name = element.get(f"{_STYLE}name", "")
        if element.tag == _DATE_FORMAT:
            parts = {part.tag.removeprefix(_NUMBER) for part in element}
            if "month" in parts and "day" not in parts:
                self._month_formats.add(name)
        elif element.tag == f"{_STYLE}style":
            if any(properties.get(f"{TABLE}display") == "false" for properties in element):
                self.hidden_sheets.add(name)
            if element.get(f"{_STYLE}family", "table-cell") == "table-cell":
                self._note_cell_style(name, element)

    def of_cell(self, name: str) -> CellStyle:
        """Returns a cell's style, with what it inherits."""
        return CellStyle(
            is_struck=inherited(name, self._strikes, self._parents) not in ("", "none"),
            hides_day=inherited(name, self._formats, self._parents) in self._month_formats,
        )

    def _note_cell_style(self, name: str, style: Element) -> None:
        if parent := style.get(f"{_STYLE}parent-style-name"):
            self._parents[name] = parent
        if number_format := style.get(f"{_STYLE}data-style-name"):
            self._formats[name] = number_format
        for properties in style:
            if strike := properties.get(f"{_STYLE}text-line-through-style"):
                self._strikes[name] = strike
