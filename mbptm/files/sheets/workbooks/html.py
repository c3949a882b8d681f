"""A web page's tables, which ERPs often name .xls. As in Excel, they follow each other."""

import re
from html.parser import HTMLParser

from mbptm.files.sheets.sheet import MAX_COLUMNS, Sheet
from mbptm.files.sheets.workbooks.cells import Cell, Format, number_cell
from mbptm.files.sheets.workbooks.sparse import SparseSheet

_UNSEEN = ("script", "style", "title", "xml", "sup")
_STRUCK = ("s", "del", "strike")
_STRUCK_CLASS = re.compile(r"\.([\w-]{1,60})\s*\{[^{}]{0,2000}line-through")
_LINES = ("p", "div", "br", "caption", "h1", "h2", "h3", "h4", "h5", "h6")


def html_sheet(text: str) -> Sheet:
    reader = _Reader(struck_classes={*_STRUCK_CLASS.findall(text)})
    reader.feed(text)
    reader.close()
    reader.end_text()
    return reader.sheet.sheet()


def _is_hidden(stated: dict[str, str | None]) -> bool:
    return "hidden" in stated or bool(re.search(r"display:\s*none", stated.get("style") or ""))


class _Reader(HTMLParser):
    """Closing tags are often missing, so whatever comes next ends a cell."""

    def __init__(self, struck_classes: set[str]) -> None:
        super().__init__()
        self.sheet, self._row, self._column = SparseSheet(""), -1, 0
        self._text, self._cell = list[str](), dict[str, str | None]()
        self._in_cell, self._unseen_until = False, ""
        self._struck_classes, self._struck_until = struck_classes, ""
        self._struck_text = list[str]()
        self._free_from = dict[int, int]()
        """For each column, the first row below a cell that spans rows."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._boundary(tag)
        stated = dict(attrs)
        hidden = _is_hidden(stated)
        if tag in _UNSEEN or (hidden and tag == "span"):
            self._unseen_until = self._unseen_until or tag
        if tag == "tr" or (tag in ("td", "th") and self._struck_until != "tr"):
            self._struck_until = ""
        if self._strikes(tag, stated):
            self._struck_until = self._struck_until or tag
        if tag == "tr":
            self._row, self._column = self._row + 1, 0
            if hidden:
                self.sheet.hide(self._row)
        elif tag in ("td", "th"):
            self._in_cell, self._cell, self._row = True, stated, max(self._row, 0)

    def _strikes(self, tag: str, stated: dict[str, str | None]) -> bool:
        classes = (stated.get("class") or "").split()
        by_style = "line-through" in (stated.get("style") or "")
        return tag in _STRUCK or by_style or not self._struck_classes.isdisjoint(classes)

    def handle_endtag(self, tag: str) -> None:
        self._boundary(tag)
        if tag in (self._unseen_until, "td", "tr"):
            self._unseen_until = ""
        if tag == self._struck_until:
            self._struck_until = ""

    def handle_data(self, data: str) -> None:
        if not self._unseen_until:
            (self._struck_text if self._struck_until else self._text).append(data)

    def end_text(self) -> None:
        text, self._text = " ".join("".join(self._text).split()), []
        struck, self._struck_text = " ".join("".join(self._struck_text).split()), []
        if self._in_cell:
            # Beside its replacement, a struck value counts for nothing.
            self._put(text or struck, is_struck=not text)
        elif text:
            self._row += 1
            self.sheet.put(self._row, 0, Cell(text))
        self._in_cell = False

    def _boundary(self, tag: str) -> None:
        if tag in _LINES and self._in_cell:
            self._text.append(" ")
        elif tag in ("td", "th", "tr", "table", *_LINES):
            self.end_text()

    def _put(self, text: str, *, is_struck: bool) -> None:
        while self._free_from.get(self._column, 0) > self._row:
            self._column += 1
        down, across = (self._span(name) for name in ("rowspan", "colspan"))
        # Excel writes the full value beside a number that it shows rounded.
        value = self._cell.get("x:num") or self._cell.get("sdval") or ""
        exact = re.fullmatch(r"-?\d+(\.\d+)?", value) and re.fullmatch(r"(?!0\d)-?[\d.,]+", text)
        cell = number_cell(float(value), Format()) if exact else Cell(text)
        self.sheet.put(self._row, self._column, cell._replace(is_struck=is_struck))
        if _is_hidden(self._cell):
            self.sheet.hide_column(self._column, across)
        self.sheet.merge(self._row, self._column, down, across)
        if down > 1:
            spanned = range(self._column, self._column + across)
            self._free_from |= dict.fromkeys(spanned, self._row + down)
        self._column += across

    def _span(self, name: str) -> int:
        stated = (self._cell.get(name) or "").strip()[:9]
        return min(max(int(stated), 1), MAX_COLUMNS) if stated.isdecimal() else 1
