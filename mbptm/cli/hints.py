"""Names the flags that would settle a problem of the input."""

from mbptm.base.problems import InputError, Problem
from mbptm.words.catalogue import N_, _

_COLUMN_QUESTIONS = (
    "column_unknown",
    "column_perhaps",
    "columns_tie",
    "column_hidden",
    "limit_or_on_hand",
)
"""The kinds of problem that --column settles."""
_FLAG_HINTS = {
    "unbounded": N_("The flags are --max-time (max_time), --outlet-total and --stock-total."),
    "date_order_unknown": N_("Add --date-order day-first or --date-order month-first."),
    "unknown_product": N_("Add --skip-unknown to leave out orders for what is no product."),
    "part_perhaps": N_(
        "Add --column orders.delivered=HEADER or --column orders.demand=HEADER, or "
        "--column orders.delivered= if it is neither. --recipes follows the dashboard's answers."
    ),
    "walls_unknown": N_("Add --walls one or --walls both."),
    "density_unknown": N_("Add --density, for example --density 0.95."),
    "style_unknown": N_("Add --decimal point or --decimal comma."),
}
"""The hint for each other kind of problem that a flag settles."""


def with_hints(error: InputError) -> str:
    """Returns the error's problems in words, and then each hint that applies, once."""
    hints = [_hint(problem) for problem in error.problems]
    sentences = [_(hint) for hint in dict.fromkeys(hints) if hint]
    return "\n".join([str(error), *sentences])


def _hint(problem: Problem) -> str | None:
    if problem.kind not in _COLUMN_QUESTIONS:
        return _FLAG_HINTS.get(problem.kind)
    if problem.table:
        return N_(
            "Match columns with --column TABLE.NAME=HEADER, for example --column orders.demand=C."
        )
    return N_(
        "Match columns with --column NAME=HEADER, for example --column rate=B; "
        "--column stock_limit= says that there is none."
    )
