"""Holds an export of open orders against the order book.

An ERP lists a line until it is invoiced. So a line that is listed again may have left all the
same, and would be extruded a second time.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Literal, NamedTuple

from mbptm.schedule.record.amounts import NOTHING
from mbptm.schedule.record.book import Book
from mbptm.schedule.record.entries import LineId, Listed, OrderRow, Shipped
from mbptm.schedule.record.lines import (
    SAME_BUT_THE_DATE,
    SAME_BUT_THE_NUMBER,
    SAME_LINE,
    Delivery,
    Likeness,
    Line,
    paired,
)
from mbptm.schedule.record.questions import (
    DidItLeave,
    IsItTheSameLine,
    Question,
    best_explanation,
)
from mbptm.schedule.record.stock import Stock


class LineChange(NamedTuple):
    """What an export has done to one line."""

    kind: Literal["new", "changed", "back", "gone", "cancelled"]
    before: OrderRow
    """The line with what was open of it."""
    after: OrderRow


class Export:
    """One export, from when it is taken until its doubts are settled.

    They are settled later, because the morning's stock report may come after it.
    """

    def __init__(
        self, listed: Listed, book: Book, stock: Stock, followed: Mapping[LineId, bool]
    ) -> None:
        """Makes the book say what the export says. `followed` has the planner's answers."""
        self.listed = listed
        self._book = book
        self._stock = stock
        self._before = {line: line.as_row(line.open) for line in book.lines.values()}
        self._after: dict[Line, OrderRow] = {}
        self._unpaired_lines = {line: line.as_row(line.listed) for line in book.lines.values()}
        self._unpaired_rows = dict(enumerate(listed.rows))
        self._listed_again: list[tuple[Line, Delivery]] = []
        self._gone: list[DidItLeave] = []

        pairs = self._recognised()
        self._cancelled = self._lines_among(listed.cancelled)
        self._delivered = self._lines_among(listed.delivered)
        for line in self._cancelled:
            del self._unpaired_lines[line]
        pairs |= self._with_new_dates(followed)
        self._moved = self._perhaps_moved(followed)
        for line in self._cancelled:
            self._cancel(line)
        for line in self._unpaired_lines:
            self._take_off(line, NOTHING)
            del book.lines[line.id]
            book.dropped.add(line.id)
        for position, row in enumerate(listed.rows):
            self._list(pairs.get(position) or book.add(row), row)

    def settle(self) -> list[Question]:
        """Returns the questions, and takes the proposal for each."""
        by_product: dict[str, list[tuple[Line, Delivery]]] = defaultdict(list)
        for line, delivery in self._listed_again:
            by_product[line.id.product].append((line, delivery))
        questions: list[Question] = [*self._moved]
        for product, doubts in by_product.items():
            questions += self._settle_listed_again(product, doubts)
        for gone in self._gone:
            if not self._stock.is_counted_since(gone.line.product, gone.at):
                questions.append(gone)
                if gone.has_left:
                    by_status = Shipped(
                        at=gone.at, source="file", line=gone.line, amount=gone.certain + gone.amount
                    )
                    self._stock.ship(gone.line.product, gone.amount, by_status)
        return questions

    def returned(self) -> list[LineId]:
        """Returns the lines that are new, though an earlier export had ceased to list them."""
        new = [line.id for line in self._after if line not in self._before]
        return [line for line in new if line.order and line in self._book.dropped]

    def changes(self) -> list[LineChange]:
        """Returns the lines that the export has opened, changed or closed."""
        listed_again = {line for line, _delivery in self._listed_again}
        changes = []
        for line, after in self._after.items():
            before = self._before.get(line, after._replace(amount=NOTHING))
            if line not in self._before:
                changes.append(LineChange("new", before, after))
            elif line in listed_again and after.amount > before.amount:
                changes.append(LineChange("back", before, after))
            elif before.amount != after.amount or (after.amount and before.date != after.date):
                changes.append(LineChange("changed", before, after))
        for line, before in self._before.items():
            after = before._replace(amount=NOTHING)
            if line in self._cancelled:
                changes.append(LineChange("cancelled", before, after))
            elif line in self._unpaired_lines and before.amount:
                changes.append(LineChange("gone", before, after))
        return changes

    # Which row is which line.

    def _recognised(self) -> dict[int, Line]:
        """Returns the line of each row that has kept its date, by the row's position."""
        lines = self._unpaired_lines
        has_numbers = any(row.order for row in self.listed.rows)
        pairs: dict[int, Line] = {}
        # All that agree in their amounts come first, whether or not they have a number.
        for alike, but_the_number in zip(SAME_LINE[1:], SAME_BUT_THE_NUMBER, strict=True):
            pairs |= self._pair([SAME_LINE[0], alike], lines)
            without_number = [line for line in lines if not (line.id.order and has_numbers)]
            pairs |= self._pair([but_the_number], without_number)
        return pairs

    def _pair(self, likenesses: Iterable[Likeness], lines: Iterable[Line]) -> dict[int, Line]:
        """Pairs some of the lines that are left with rows that are left."""
        candidates = {line: self._unpaired_lines[line] for line in lines}
        pairs = paired(candidates, self._unpaired_rows, likenesses)
        for position, line in pairs.items():
            del self._unpaired_rows[position], self._unpaired_lines[line]
        return pairs

    def _lines_among(self, closed: Iterable[OrderRow]) -> list[Line]:
        return list(paired(self._unpaired_lines, dict(enumerate(closed)), SAME_LINE).values())

    def _with_new_dates(self, followed: Mapping[LineId, bool]) -> dict[int, Line]:
        """Returns the line of each row that has only another date, by the row's position."""
        same_amount, any_amount = SAME_BUT_THE_DATE
        pairs = self._pair([same_amount], self._may_have_moved(followed))
        # What has left may have been invoiced in the same night.
        for line in self._may_have_moved(followed):
            self._unpaired_lines[line] = line.as_row(line.open)
        pairs |= self._pair([same_amount], self._may_have_moved(followed))
        # With the wrong one of several rows, a line's shipments would be taken off a new order.
        rows_alike = Counter(map(any_amount, self._unpaired_rows.values()))
        is_certain = [
            line
            for line in self._may_have_moved(followed)
            if line.id in followed
            or not line.deliveries
            or rows_alike[any_amount(self._unpaired_lines[line])] == 1
        ]
        return pairs | self._pair([any_amount], is_certain)

    def _may_have_moved(self, followed: Mapping[LineId, bool]) -> list[Line]:
        """Returns the lines that may be followed to a new date: open ones, or on an answer."""
        lines = self._unpaired_lines
        still_wanted = [line for line in lines if line not in self._delivered]
        return [line for line in still_wanted if followed.get(line.id, bool(line.open))]

    def _perhaps_moved(self, followed: Mapping[LineId, bool]) -> list[IsItTheSameLine]:
        shipped = {
            line: row
            for line, row in self._unpaired_lines.items()
            if line.deliveries and line.id not in followed
        }
        questions = []
        for position, line in paired(shipped, self._unpaired_rows, SAME_BUT_THE_DATE).items():
            row = self._unpaired_rows[position]
            question = IsItTheSameLine(line.id, row.customer, self.listed.at, row.date, row.amount)
            questions.append(question)
        return questions

    # What becomes of each line.

    def _cancel(self, line: Line) -> None:
        for delivery in [delivery for delivery in line.deliveries if delivery.is_assumed]:
            self._book.withdraw(line, delivery, self.listed.at)
        del self._book.lines[line.id]

    def _list(self, line: Line, row: OrderRow) -> None:
        """Makes the row's amount the line's, and withdraws the assumptions that it contradicts."""
        self._take_off(line, row.amount)
        for delivery in [delivery for delivery in line.deliveries if delivery.is_assumed]:
            self._book.withdraw(line, delivery, self.listed.at)
            self._listed_again.append((line, delivery))
        self._book.follow(line, row)
        line.listed = row.amount
        line.adjusted = line.written_off = NOTHING
        self._after[line] = line.as_row(line.open)

    def _take_off(self, line: Line, still_listed: Decimal) -> None:
        """Confirms the deliveries that the ERP has taken off the line, facts before the rest."""
        invoiced = max(line.listed - still_listed, NOTHING)
        for delivery in sorted(line.deliveries, key=lambda delivery: delivery.is_assumed):
            confirmed = min(delivery.amount, invoiced)
            delivery.amount -= confirmed
            invoiced -= confirmed
        line.deliveries = [delivery for delivery in line.deliveries if delivery.amount]
        self._ask_if_gone(line, invoiced - line.written_off)

    def _ask_if_gone(self, line: Line, unexplained: Decimal) -> None:
        """Asks whether goods from the shelf left for what the export lacks, or it was cancelled."""
        at = self.listed.at
        amount = min(unexplained, self._stock.factory[line.id.product])
        shipment = self._book.shipments.get((at, line.id))
        is_answered = shipment and shipment.is_answer
        if amount <= 0 or is_answered or self._has_a_twin(line):
            return
        certain = self._book.left[shipment.id] if shipment else NOTHING
        has_left = line in self._delivered
        self._gone.append(
            DidItLeave("gone", line.id, line.customer, at, certain, amount, has_left, unexplained)
        )

    def _has_a_twin(self, line: Line) -> bool:
        """Says whether a line without a number is probably listed under another date."""
        like_it = (line.id.product, line.listed)
        rows = self._unpaired_rows.values()
        return not line.id.order and any((row.product, row.amount) == like_it for row in rows)

    def _settle_listed_again(
        self, product: str, doubts: list[tuple[Line, Delivery]]
    ) -> list[DidItLeave]:
        """Returns a question for each doubt, unless a count has found all the goods."""
        missing = self._stock.missing[product]
        counted = [
            delivery
            for _line, delivery in doubts
            if self._stock.is_counted_since(product, delivery.entry.at)
        ]
        explanation = best_explanation([delivery.amount for delivery in counted], missing)
        have_left = [counted[position] for position in explanation]
        questions = []
        for line, delivery in doubts:
            if delivery in counted and missing <= 0:
                continue
            shipment = delivery.entry
            questions.append(
                DidItLeave(
                    "listed_again",
                    shipment.line,
                    line.customer,
                    shipment.at,
                    certain=self._book.left[shipment.id],
                    amount=delivery.amount,
                    has_left=delivery in have_left,
                    missing=missing if delivery in counted else None,
                )
            )
            if delivery in have_left:
                self._take_as_left(line, delivery)
        return questions

    def _take_as_left(self, line: Line, delivery: Delivery) -> None:
        """Restores an assumption that a count bears out. The next export tests it again."""
        delivery.was_listed_again = True
        line.deliveries.append(delivery)
        self._book.left[delivery.entry.id] += delivery.amount
        self._stock.missing[line.id.product] -= delivery.amount
        after = self._after[line]
        self._after[line] = after._replace(amount=max(after.amount - delivery.amount, NOTHING))
