"""The record's amounts. They are decimals, so that months of sums lose no gram."""

from decimal import ROUND_CEILING, Decimal

from mbptm.base.exact import DECIMALS, SHOWN_DECIMALS

NOTHING = Decimal(0)
_FINEST = Decimal(10) ** -DECIMALS
_GRAM = Decimal(10) ** -SHOWN_DECIMALS


def exact(value: float | Decimal) -> Decimal:
    """Returns a table's number as the decimal that was meant, without the noise of floats."""
    return Decimal(repr(round(float(value), DECIMALS)))


def whole_grams(amount: Decimal) -> Decimal:
    """Returns the amount rounded up to a thousandth of its unit."""
    return amount.quantize(_GRAM, ROUND_CEILING)


def good_part(film: Decimal, good_share: Decimal) -> Decimal:
    """Returns the goods that film becomes.

    Where the decimals do not end it rounds up, so that an order that was covered stays covered.
    """
    goods = film * good_share
    is_exact = goods / _FINEST == (goods / _FINEST).to_integral_value()
    return goods if is_exact else whole_grams(goods)
