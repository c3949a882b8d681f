"""Floats as the decimals that they were written as, and whole numbers that never overflow."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import numpy.typing as npt

Ints = npt.NDArray[Any]
Floats = npt.NDArray[np.float64]
Flags = npt.NDArray[np.bool_]

DECIMALS = 9
SHOWN_DECIMALS = 3
"""The least that a result has where its decimals could go on for ever."""
DIGITS = 14
"""Significant digits kept: one fewer than a spreadsheet writes, as it rounded the last one."""
SMALLEST = 10.0**-DECIMALS
LARGEST = 10**12

INT64_ROOM = 2.0**61
_POWERS = 10 ** np.arange(16)


def first_come(claims: Ints, amount: int) -> Ints:
    """Meet the claims from the top until `amount` is gone."""
    before = np.cumsum(claims) - claims
    return np.minimum(np.maximum(amount - before, 0), claims)


def divided_up(amount: Any, divisor: Any) -> Any:
    """Returns the quotient of whole numbers, rounded up."""
    return -(-amount // divisor)


def times(values: Ints, factor: Ints | int) -> Ints:
    """`values * factor`, in a type that holds the results and their sum."""
    fits = float(values.sum()) * float(np.max(factor, initial=1)) < INT64_ROOM
    return values * factor if fits else values.astype(object) * factor


@dataclass(frozen=True)
class Decimals:
    """Floats as the decimal numbers that they were written as."""

    whole: Ints
    billionths: Ints

    @classmethod
    def of(cls, values: Floats, *, round_up: bool) -> Self:
        whole = values.astype(np.int64)
        if (whole == values).all():
            return cls(whole, np.zeros(1, dtype=np.int64))  # One zero serves for all.
        whole_digits = np.searchsorted(_POWERS, whole, side="right")
        kept = np.minimum(DIGITS - whole_digits, DECIMALS)
        # Rounding to the nearest, a little further out, first removes binary noise:
        # 0.30000000000000004 is 0.3, and must not be rounded up from there.
        clean = np.minimum(DIGITS + 1 - whole_digits, DECIMALS + 3)
        digits = np.rint(values * _POWERS[clean]).astype(np.int64)
        dropped = _POWERS[clean - kept]
        digits = -(-digits // dropped) if round_up else digits // dropped
        whole, fraction = np.divmod(digits, _POWERS[kept])
        return cls(whole, fraction * _POWERS[DECIMALS - kept])

    def places(self) -> int:
        """The fewest decimal places that hold every value."""
        divisor = math.gcd(int(np.gcd.reduce(self.billionths)), 10**DECIMALS)
        return min(
            places for places in range(DECIMALS + 1) if divisor * 10**places % 10**DECIMALS == 0
        )

    def shifted(self, places: int, dtype: type) -> Ints:
        if not places:
            return self.whole.astype(dtype, copy=False)
        if places > DECIMALS:
            return self.shifted(DECIMALS, dtype) * 10 ** (places - DECIMALS)
        fraction = self.billionths // 10 ** (DECIMALS - places)
        return self.whole.astype(dtype) * 10**places + fraction.astype(dtype)
