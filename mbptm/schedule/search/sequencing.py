"""Finds the turn in which each product's orders get its goods, for the least delay."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.plant.book import COUNTED, TOLERATED, Book
from mbptm.schedule.rules.deliveries import completion_day
from mbptm.schedule.rules.goals import delay_of

_ALL_TURNS_TRIED = 8
"""Up to so many orders of one product, the least delay is certain."""
_MOST_TRIES = 30_000
"""For a product with more, the orders that are looked at in all."""


class _Order(NamedTuple):
    position: int
    due: int
    amount: int
    delays: list[int]
    """By the day on which it is complete."""


def completion_days(book: Book, covered: Ints, sequence: Ints) -> Ints:
    """Returns the day by which each order can be complete, with the least delay that is found.

    `covered` are the goods for orders by product, summed up to each day. `sequence` has the
    orders' positions, product by product, in a turn that is kept unless another is better.
    """
    days_late = np.maximum(np.arange(covered.shape[1] + 1) - book.due[:, None], 0)
    complete = book.day
    for product in np.unique(book.product).tolist():
        goods, own = covered[product].tolist(), sequence[book.of_product(product)]
        due, amounts = book.due[own].tolist(), book.parts[COUNTED, own].tolist()
        days = [completion_day(goods, *each) for each in zip(due, accumulate(amounts), strict=True)]
        alone = [completion_day(goods, *each) for each in zip(due, amounts, strict=True)]
        if days != alone:
            delays = delay_of(days_late[own], book.once[own, None], book.daily[own, None]).tolist()
            orders = list(map(_Order, own.tolist(), due, amounts, delays))
            is_small = len(orders) <= _ALL_TURNS_TRIED
            better = _best_turn(goods, orders) if is_small else _improved_turn(goods, orders)
            orders = min(orders, better, key=lambda turn: _delay(goods, turn))
            own, days = np.array([order.position for order in orders]), _days(goods, orders)
        complete[own] = days
    return complete


def _days(goods: list[int], turn: Sequence[_Order]) -> list[int]:
    needed = accumulate(order.amount for order in turn)
    return [
        completion_day(goods, order.due, each) for order, each in zip(turn, needed, strict=True)
    ]


def _delay(goods: list[int], turn: Sequence[_Order]) -> int:
    return sum(order.delays[day] for order, day in zip(turn, _days(goods, turn), strict=True))


def _best_turn(goods: list[int], orders: list[_Order]) -> list[_Order]:
    """The best turn of a set of orders is that of the set without its last, and then the last."""
    best: list[tuple[int, list[_Order]]] = [(0, [])]
    for members in range(1, 2 ** len(orders)):
        inside = [(1 << at, order) for at, order in enumerate(orders) if members >> at & 1]
        needed = sum(order.amount for _, order in inside)
        delays = [
            best[members - bit][0] + order.delays[completion_day(goods, order.due, needed)]
            for bit, order in inside
        ]
        # Between equals, the order that came last stays last.
        bit, last = inside[len(delays) - 1 - delays[::-1].index(min(delays))]
        best.append((min(delays), [*best[members - bit][1], last]))
    return best[-1][1]


def _improved_turn(goods: list[int], turn: list[_Order]) -> list[_Order]:
    """Moves one order at a time, for as long as that lowers the delay."""
    least, tries = _delay(goods, turn), _MOST_TRIES // len(turn)
    while True:
        days = _days(goods, turn)
        late = [at for at, order in enumerate(turn) if days[at] > max(order.due, 0)]
        # A late order passes others, or one of those falls behind it or to the end.
        moves = (
            move
            for at in late
            for other in reversed(range(at))
            for move in ((at, other), (other, at), (other, len(turn)))
        )
        for source, target in moves:
            if (tries := tries - 1) < 0:
                return turn
            moved = turn.copy()
            moved.insert(target, moved.pop(source))
            if (delay := _delay(goods, moved)) < least:
                turn, least = moved, delay
                break
        else:
            return turn


def days_for_tolerated_parts(book: Book, covered: Ints, complete: Ints) -> Ints:
    """Returns the first day on which each order can get its tolerated part without delaying any."""
    days = covered.shape[1]
    taken = np.zeros((len(covered), days + 1), covered.dtype)
    np.add.at(taken, (book.product, complete), book.parts[COUNTED])
    spare = covered - np.cumsum(taken[:, :days], axis=1)
    found = complete.copy()
    for order in np.argsort(complete, kind="stable").tolist():
        own, amount = spare[book.product[order]], book.parts[TOLERATED, order]
        if amount:
            found[order] = max(complete[order], np.flatnonzero(own < amount).max(initial=-1) + 1)
            own[found[order] :] -= amount
    return found
