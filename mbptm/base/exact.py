"""Floats as the decimals that they were written as, and whole numbers that never overflow."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import numpy.typing as npt

Ints = npt.NDArray[Any]
"""An array of whole numbers: int64, or Python's unbounded integers where those could overflow."""
Floats = npt.NDArray[np.float64]
Flags = npt.NDArray[np.bool_]

DECIMALS = 9
"""The most decimal places of an input that are kept."""
SHOWN_DECIMALS = 3
"""The fewest decimal places that a result has where its decimals could go on for ever."""
DIGITS = 14
"""The significant digits kept: one fewer than a spreadsheet writes, as it rounded the last one."""
SMALLEST = 10.0**-DECIMALS
"""The least input that counts as above 0."""
LARGEST = 10**12
"""The largest input that is accepted."""

INT64_ROOM = 2.0**61
"""The size up to which int64 is used. A few numbers of this size can still be added."""
_POWERS_OF_TEN = 10 ** np.arange(16)


def first_come(claims: Ints, amount: float) -> Ints:
    """Returns what each claim gets if they are met from the top until `amount` is gone."""
    claimed_before = np.cumsum(claims) - claims
    left = np.maximum(amount - claimed_before, 0)
    return np.minimum(left, claims)


def divided_up(amount: Any, divisor: Any) -> Any:
    """Returns the quotient of whole numbers, rounded up."""
    return -(-amount // divisor)


def times(values: Ints, factor: Ints | int) -> Ints:
    """Returns `values * factor`, in a type that holds the results and their sum."""
    largest_sum = float(values.sum()) * float(np.max(factor, initial=1))
    if largest_sum < INT64_ROOM:
        return values * factor
    return values.astype(object) * factor


def as_whole(values: npt.NDArray[Any], dtype: npt.DTypeLike) -> Ints:
    """Returns whole values as int64, or as Python's own integers if `dtype` is object.

    `astype` would leave NumPy's integers among those, and each of them can overflow.
    """
    if np.dtype(dtype) == np.int64:
        return values.astype(np.int64, copy=False)
    python_ints: Ints = np.frompyfunc(int, 1, 1)(values)
    return python_ints


@dataclass(frozen=True)
class Decimals:
    """Floats as the decimal numbers that they were written as."""

    whole: Ints
    """Each value's part before the decimal mark."""
    billionths: Ints
    """Each value's part after the mark. If all values are whole, one zero serves for all."""

    @classmethod
    def of(cls, values: Floats, *, round_up: bool) -> Self:
        """Returns the values, which are not negative, cut to `DIGITS` and `DECIMALS`."""
        whole = values.astype(np.int64)
        if (whole == values).all():
            return cls(whole, np.zeros(1, dtype=np.int64))
        whole_digits = np.searchsorted(_POWERS_OF_TEN, whole, side="right")
        kept_places = np.minimum(DIGITS - whole_digits, DECIMALS)

        # Rounding to the nearest, a little further out, first removes binary noise:
        # 0.30000000000000004 is 0.3, and must not be rounded up from there.
        clean_places = np.minimum(DIGITS + 1 - whole_digits, DECIMALS + 3)
        digits = np.rint(values * _POWERS_OF_TEN[clean_places]).astype(np.int64)

        dropped = _POWERS_OF_TEN[clean_places - kept_places]
        digits = divided_up(digits, dropped) if round_up else digits // dropped
        whole, fraction = np.divmod(digits, _POWERS_OF_TEN[kept_places])
        return cls(whole, fraction * _POWERS_OF_TEN[DECIMALS - kept_places])

    def places(self) -> int:
        """Returns the fewest decimal places that hold every value."""
        divisor = math.gcd(int(np.gcd.reduce(self.billionths)), 10**DECIMALS)
        places = 0
        while divisor % 10 ** (DECIMALS - places):
            places += 1
        return places

    def shifted(self, places: int, dtype: type) -> Ints:
        """Returns the values times 10 to the power of `places`, as whole numbers of `dtype`."""
        if not places:
            return self.whole.astype(dtype, copy=False)
        if places > DECIMALS:
            return self.shifted(DECIMALS, dtype) * 10 ** (places - DECIMALS)
        fraction = self.billionths // 10 ** (DECIMALS - places)
        return self.whole.astype(dtype) * 10**places + fraction.astype(dtype)
