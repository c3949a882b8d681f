"""A web page's tables, which ERPs often name .xls. As in Excel, they follow each other."""

import re
from html.parser import HTMLParser

from mbptm.files.sheets.sheet import MAX_COLUMNS, Sheet
from mbptm.files.sheets.workbooks.cells import Cell, Format, number_cell
from mbptm.files.sheets.workbooks.sparse import SparseSheet

_Attributes = dict[str, str | None]

_CELL_TAGS = ("td", "th")
_UNSEEN_TAGS = ("script", "style", "title", "xml", "sup")
_STRUCK_TAGS = ("s", "del", "strike")
_LINE_TAGS = ("p", "div", "br", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_BOUNDARY_TAGS = (*_CELL_TAGS, "tr", "table", *_LINE_TAGS)
_NESTING: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("table", "tbody", "tfoot"), ()),
    "tr": ("tbody",),
    **dict.fromkeys(_CELL_TAGS, ("tbody", "tr")),
}
"""For each part of a table, the parts around it whose striking through it takes over."""
_STRUCK_CLASS = re.compile(r"\.([\w-]{1,60})\s*\{[^{}]{0,2000}line-through")
_FULL_VALUE = re.compile(r"-?\d+(\.\d+)?")
_SHOWN_NUMBER = re.compile(r"(?!0\d)-?[\d.,]+")
"""Matches a bare number, but not a code like 0017."""
_MOST_SPAN_DIGITS = 9


def html_sheet(text: str) -> Sheet:
    """Returns all tables of a page as one sheet. A line of text outside them is a row too."""
    reader = _Reader(struck_classes=set(_STRUCK_CLASS.findall(text)))
    reader.feed(text)
    reader.close()
    reader.end_text()
    return reader.sheet.finished()


class _Reader(HTMLParser):
    """Gathers a page's cells. Closing tags are often missing, so whatever comes next ends one."""

    def __init__(self, struck_classes: set[str]) -> None:
        super().__init__()
        self.sheet = SparseSheet("")
        self._struck_classes = struck_classes
        self._row = -1
        self._column = 0
        self._free_from: dict[int, int] = {}
        """For each column, the first row below a cell that spans rows."""
        self._open_cell: _Attributes | None = None
        """The attributes of the cell that is being read, or None between cells."""
        self._text: list[str] = []
        self._struck_text: list[str] = []
        self._unseen_until = ""
        """The tag whose end makes text visible again. It is empty while text is visible."""
        self._struck_until = ""
        """The tag whose end stops striking text through. It is empty while text is plain."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._pass_boundary(tag)
        attributes = dict(attrs)
        if tag in _UNSEEN_TAGS or (tag == "span" and _is_hidden(attributes)):
            self._unseen_until = self._unseen_until or tag
        self._follow_striking(tag, attributes)
        if tag == "tr":
            self._row += 1
            self._column = 0
            if _is_hidden(attributes):
                self.sheet.hide_row(self._row)
        elif tag in _CELL_TAGS:
            self._open_cell = attributes
            self._row = max(self._row, 0)

    def handle_endtag(self, tag: str) -> None:
        self._pass_boundary(tag)
        if tag in (self._unseen_until, "td", "tr"):
            self._unseen_until = ""
        if tag == self._struck_until:
            self._struck_until = ""

    def handle_data(self, data: str) -> None:
        if self._unseen_until:
            return
        if self._struck_until:
            self._struck_text.append(data)
        else:
            self._text.append(data)

    def end_text(self) -> None:
        """Puts the text gathered so far into the open cell, or else into a row of its own."""
        text = _single_spaced(self._text)
        struck_text = _single_spaced(self._struck_text)
        if self._open_cell is not None:
            # Beside its replacement, a struck value counts for nothing.
            cell = _cell(text or struck_text, self._open_cell)
            self._put(cell._replace(is_struck=not text), self._open_cell)
        elif text:
            self._row += 1
            self.sheet.put(self._row, 0, Cell(text))
        self._text = []
        self._struck_text = []
        self._open_cell = None

    def _pass_boundary(self, tag: str) -> None:
        """Ends the text at a tag that ends it. Within a cell, a new line is only a space."""
        if tag in _LINE_TAGS and self._open_cell is not None:
            self._text.append(" ")
        elif tag in _BOUNDARY_TAGS:
            self.end_text()

    def _follow_striking(self, tag: str, attributes: _Attributes) -> None:
        """Notes where struck text starts. It ends with the next cell, row or group of rows."""
        if tag in _NESTING and self._struck_until not in _NESTING[tag]:
            self._struck_until = ""
        classes = (attributes.get("class") or "").split()
        by_class = not self._struck_classes.isdisjoint(classes)
        by_style = "line-through" in (attributes.get("style") or "")
        if tag in _STRUCK_TAGS or by_style or by_class:
            self._struck_until = self._struck_until or tag

    def _put(self, cell: Cell, attributes: _Attributes) -> None:
        """Puts a cell into the next column of the row that no cell from above reaches into."""
        while self._free_from.get(self._column, 0) > self._row:
            self._column += 1
        down = _span(attributes, "rowspan")
        across = _span(attributes, "colspan")
        self.sheet.put(self._row, self._column, cell)
        if _is_hidden(attributes):
            self.sheet.hide_column(self._column, across)
        self.sheet.merge(self._row, self._column, down, across)
        if down > 1:
            spanned = range(self._column, self._column + across)
            self._free_from |= dict.fromkeys(spanned, self._row + down)
        self._column += across


def _cell(text: str, attributes: _Attributes) -> Cell:
    # Excel writes the full value beside a number that it shows rounded.
    value = attributes.get("x:num") or attributes.get("sdval") or ""
    if _FULL_VALUE.fullmatch(value) and _SHOWN_NUMBER.fullmatch(text):
        return number_cell(float(value), Format())
    return Cell(text)


def _span(attributes: _Attributes, name: str) -> int:
    stated = (attributes.get(name) or "").strip()[:_MOST_SPAN_DIGITS]
    if not stated.isdecimal():
        return 1
    return min(max(int(stated), 1), MAX_COLUMNS)


def _is_hidden(attributes: _Attributes) -> bool:
    style = attributes.get("style") or ""
    return "hidden" in attributes or bool(re.search(r"display:\s*none", style))


def _single_spaced(pieces: list[str]) -> str:
    return " ".join("".join(pieces).split())
