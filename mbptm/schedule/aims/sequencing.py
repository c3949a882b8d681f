"""Finds the sequence in which each product's orders get its goods, for the least delay."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.plant.book import COUNTED, TOLERATED, OrderBook
from mbptm.schedule.rules.deliveries import completion_day
from mbptm.schedule.rules.goals import delay_of

_ALL_SEQUENCES_TRIED = 8
"""Up to so many orders of one product, the least delay is certain."""
_MOST_TRIES = 30_000
"""For a product with more, this limits the sequences that are tried, times its orders."""


class _Order(NamedTuple):
    position: int
    due: int
    amount: int
    delays: list[int]
    """Its delay, by the day on which it is complete."""


class _Sequence(NamedTuple):
    """Some orders in the sequence in which they get their goods, and their delay."""

    delay: int
    orders: list[_Order]


def completion_days(
    book: OrderBook, covered: Ints, start: Ints, earlier: Ints | None = None
) -> Ints:
    """Returns the day by which each order can be complete, with the least delay that is found.

    `covered` are the ticks for orders by product and day, summed up to that day. `start` has
    the orders' positions, product by product, in a sequence that is kept unless another is better.
    Where it still gives the `earlier` days, another must be better by a whole late order. Closing a
    day changes the weights a little, and that is no reason to tell customers other dates.
    """
    possible_days = np.arange(covered.shape[1] + 1)
    days_late = np.maximum(possible_days - book.due[:, None], 0)
    complete = book.day
    for product in np.unique(book.product).tolist():
        goods = covered[product].tolist()
        positions = start[book.of_product(product)]
        due = book.due[positions].tolist()
        amounts = book.parts[COUNTED, positions].tolist()
        days = _first_days(goods, due, accumulate(amounts))
        days_if_alone = _first_days(goods, due, amounts)
        if days != days_if_alone:
            once = book.once[positions, None]
            daily = book.daily[positions, None]
            delays = delay_of(days_late[positions], once, daily).tolist()
            is_as_before = earlier is not None and days == earlier[positions].tolist()
            orders = list(map(_Order, positions.tolist(), due, amounts, delays))
            sequence = _better_sequence(goods, orders, margin=once.min() if is_as_before else 0)
            positions = np.array([order.position for order in sequence])
            days = _days(goods, sequence)
        complete[positions] = days
    return complete


def _first_days(goods: list[int], due_days: list[int], amounts: Iterable[int]) -> list[int]:
    """Returns the first day, from its due day on, by which the goods reach each amount."""
    return [
        completion_day(goods, due, amount) for due, amount in zip(due_days, amounts, strict=True)
    ]


def _better_sequence(goods: list[int], sequence: list[_Order], margin: int) -> list[_Order]:
    """Returns a sequence with less delay by more than the margin, or this one if none is found."""
    search = _best_sequence if len(sequence) <= _ALL_SEQUENCES_TRIED else _improved_sequence
    other = search(goods, sequence)
    return other if _delay(goods, other) + margin < _delay(goods, sequence) else sequence


def _days(goods: list[int], sequence: Sequence[_Order]) -> list[int]:
    """Returns the day by which each order of the sequence is complete."""
    needed_so_far = accumulate(order.amount for order in sequence)
    return [
        completion_day(goods, order.due, needed)
        for order, needed in zip(sequence, needed_so_far, strict=True)
    ]


def _delay(goods: list[int], sequence: Sequence[_Order]) -> int:
    return sum(
        order.delays[day] for order, day in zip(sequence, _days(goods, sequence), strict=True)
    )


def _best_sequence(goods: list[int], orders: list[_Order]) -> list[_Order]:
    """Returns the sequence with the least delay.

    The best sequence of a set of orders is that of the set without its last, and then the last. A
    set is a number with one bit for each order, and `best` has the best sequence of each set.
    """
    with_bits = [(1 << index, order) for index, order in enumerate(orders)]
    best = [_Sequence(0, [])]
    # The first day on which the goods cover each set. No larger set is covered sooner.
    covered_on = [0]
    for order_set in range(1, 2 ** len(orders)):
        members = [(bit, order) for bit, order in with_bits if order_set & bit]
        needed = sum(order.amount for _, order in members)
        first_day = completion_day(goods, covered_on[order_set & (order_set - 1)], needed)
        covered_on.append(first_day)
        chosen = None
        for bit, last in members:
            others = best[order_set - bit]
            day = completion_day(goods, max(last.due, first_day), needed)
            delay = others.delay + last.delays[day]
            # Between equals, the order that came last stays last.
            if chosen is None or delay <= chosen.delay:
                chosen = _Sequence(delay, [*others.orders, last])
        assert chosen
        best.append(chosen)
    return best[-1].orders


def _improved_sequence(goods: list[int], sequence: list[_Order]) -> list[_Order]:
    """Returns the sequence after moving one order at a time, while that lowers the delay."""
    least = _delay(goods, sequence)
    tries_left = _MOST_TRIES // len(sequence)
    while True:
        for source, target in _promising_moves(goods, sequence):
            if not tries_left:
                return sequence
            tries_left -= 1
            moved = sequence.copy()
            moved.insert(target, moved.pop(source))
            delay = _delay(goods, moved)
            if delay < least:
                sequence = moved
                least = delay
                break
        else:
            return sequence


def _promising_moves(goods: list[int], sequence: list[_Order]) -> Iterator[tuple[int, int]]:
    """Yields an order's place in the sequence, and another at which it may help a late order."""
    days = _days(goods, sequence)
    late_places = [place for place, order in enumerate(sequence) if days[place] > max(order.due, 0)]
    for late in late_places:
        for ahead in reversed(range(late)):
            yield late, ahead  # The late order passes the other.
            yield ahead, late  # The other falls behind it.
            yield ahead, len(sequence)  # The other goes to the end.


def days_for_tolerated_parts(book: OrderBook, covered: Ints, complete: Ints) -> Ints:
    """Returns the first day on which each order can get its tolerated part without delaying any.

    `covered` is as for `completion_days`, and `complete` is what that has returned.
    """
    product_count, day_count = covered.shape
    taken = np.zeros((product_count, day_count + 1), covered.dtype)
    np.add.at(taken, (book.product, complete), book.parts[COUNTED])
    spare = covered - np.cumsum(taken[:, :day_count], axis=1)
    days = complete.copy()
    for order in np.argsort(complete, kind="stable").tolist():
        amount = book.parts[TOLERATED, order]
        if amount:
            spare_by_day = spare[book.product[order]]
            last_short_day = np.flatnonzero(spare_by_day < amount).max(initial=-1)
            days[order] = max(complete[order], last_short_day + 1)
            spare_by_day[days[order] :] -= amount
    return days
