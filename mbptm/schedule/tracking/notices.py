"""What there is to say of a plant's record after a step: proposals, stale files, odd figures."""

from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from typing import Any

from mbptm.base.checks import int_if_whole
from mbptm.base.problems import Notice, listed, quoted
from mbptm.schedule.outline import iso
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.record.entries import Entry, LineId, Made, Shipped, Worked
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.record.questions import IsItTheSameLine
from mbptm.schedule.tracking.files import repeats_an_earlier_day, todays

_MOST_OF_THE_PLAN = Decimal("1.5")
"""A run that makes more than this many times its plan is probably a slip of the finger."""
_LEAST_OF_THE_PLAN = Decimal("0.75")
"""Below this share of the plan, a shift has probably not reported yet."""
_MOST_OF_AN_ORDER = Decimal("1.1")
"""The trade delivers up to this many times what was ordered."""


def is_far_more(film: Decimal, planned: Decimal) -> bool:
    """Says whether a run is said to have made so much that it is probably a slip."""
    return film > planned * _MOST_OF_THE_PLAN


def question_notices(plant: Plant) -> Iterator[Notice]:
    """Yields a notice for each open question, which says what is taken meanwhile."""
    ledger = ledger_of(memory_of(plant).record)
    for question in ledger.questions:
        details = _about(question.line, ledger, plant, amount=question.amount)
        if isinstance(question, IsItTheSameLine):
            yield Notice("taken_as_new_line", details | {"meant": iso(question.new_date)})
        elif question.reason == "listed_again":
            yield Notice("taken_as_left" if question.has_left else "taken_as_not_left", details)
        elif question.has_left:
            yield Notice("taken_as_delivered", details)
        else:
            yield Notice("taken_as_cancelled", details | {"amount": _said(question.dropped)})


def stale_file_notices(plant: Plant, parts: Collection[str]) -> Iterator[Notice]:
    """Yields a notice for each sign that one of these `FromFiles.parts` is an earlier day's."""
    ledger = ledger_of(memory_of(plant).record)
    for part in sorted(parts):
        entry = todays(ledger, part.removeprefix("opening_"))
        if not entry:
            yield Notice("left_over", {"column": part})
        elif part in ("orders", "stock") and repeats_an_earlier_day(entry, ledger):
            yield Notice("same_as_earlier", {"table": part})
    if "orders" in parts and ledger.export and (lines := ledger.export.returned()):
        yield Notice("lines_returned", {"names": listed([_name(line, ledger) for line in lines])})


def odd_figure_notices(plant: Plant, facts: Iterable[Entry]) -> Iterator[Notice]:
    """Yields a notice for each of the record's facts whose amount can hardly be."""
    ledger = ledger_of(memory_of(plant).record)
    for fact in facts:
        if isinstance(fact, Made | Worked):
            name = quoted(ledger.name_of(fact.product))
            amounts = {"amount": _said(fact.amount), "most": _said(fact.planned)}
            output = {"names": name, "unit": plant.unit, **amounts}
            if isinstance(fact, Made) and is_far_more(fact.amount, fact.planned):
                yield Notice("made_far_more", output)
            if fact.source == "floor" and fact.amount < fact.planned * _LEAST_OF_THE_PLAN:
                yield Notice("reported_far_less", output)
        if isinstance(fact, Worked):
            waited = ledger.stock.queues.had_waiting.get(fact.id, fact.amount)
            if fact.amount > waited * _MOST_OF_AN_ORDER:
                job = {"names": quoted(ledger.name_of(fact.product)), "centre": fact.centre}
                figures = {"amount": _said(fact.amount), "most": _said(waited), "unit": plant.unit}
                yield Notice("worked_more_than_waited", job | figures)
        if isinstance(fact, Shipped) and fact.id in ledger.book.limits:
            was_open, in_stock = ledger.book.limits[fact.id]
            details = _about(fact.line, ledger, plant, amount=fact.amount)
            if fact.amount > was_open * _MOST_OF_AN_ORDER:
                yield Notice("shipped_more_than_open", details | {"most": _said(was_open)})
            elif fact.amount > in_stock * _MOST_OF_AN_ORDER:
                yield Notice("shipped_more_than_held", details | {"most": _said(in_stock)})


def _about(line: LineId, ledger: Ledger, plant: Plant, amount: Decimal) -> dict[str, Any]:
    return {
        "line": _name(line, ledger),
        "order": line.order,
        "day": iso(line.date),
        "amount": _said(amount),
        "unit": plant.unit,
    }


def _name(line: LineId, ledger: Ledger) -> str:
    return quoted(f"{line.order} {ledger.name_of(line.product)}".strip())


def _said(amount: Decimal) -> float:
    """Returns an amount with two decimals at most, since three look like thousands."""
    return int_if_whole(round(float(amount), 2))
