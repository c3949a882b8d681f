"""Reads the words by which an export says that an order is closed, or still open."""

import re

from mbptm.files.notation import dates
from mbptm.files.notation.headers import fit
from mbptm.files.notation.vocabulary import VOCABULARY, any_of, plain, words
from mbptm.files.tables.table import SAMPLED, Table

_PARTIAL = re.compile(any_of(VOCABULARY["in_cells"]["partial"]))
_HEADER_WORDS = VOCABULARY["header_words"]
_OPEN_WORDS = VOCABULARY["still_open"] | VOCABULARY["beside_closed"] | VOCABULARY["under_way"]
_DUE_WORDS = VOCABULARY["columns"]["date"]["best"] | VOCABULARY["columns"]["date"]["better"]
_SAP_OPEN = ("O", "OR")
"""SAP's open status, and its standard type of order."""
_SAP_CLOSED = "C"


def status_columns(table: Table) -> list[int]:
    """Returns the positions of the columns that are headed as a status or a type of document."""

    def is_one(position: int) -> bool:
        header = table.header_words(position)
        if header & _HEADER_WORDS["status"] or fit(table.headers[position], "document_type"):
            return True
        # "Delivered" may as well head amounts, or the dates of part deliveries.
        is_filled = bool(table.sample(position))
        fits = fit(table.headers[position], "status") and _holds_ticks(table, position)
        return is_filled and bool(fits or holds_closing_dates(table, position))

    return list(filter(is_one, table.used()[:SAMPLED]))


def is_of_another_status(table: Table, position: int) -> bool:
    """Says whether a header, like "Payment status", may be of something other than the goods."""
    header = table.headers[position]
    says_status = table.header_words(position) & _HEADER_WORDS["status"]
    return bool(says_status) and not fit(header, "status")


def holds_closing_dates(table: Table, position: int) -> bool:
    """Says whether a column has the day on which a line was cancelled, or was delivered.

    Beside an open or a delivered amount, the latter may be that of a part delivery.
    """
    header = table.header_words(position)
    is_of_delivery = header & VOCABULARY["closing_dates"] and not header & _DUE_WORDS
    if not (header & VOCABULARY["never_left"] or is_of_delivery):
        return False
    texts = table.distinct(position)
    if not texts or not all(map(dates.is_date, texts)):
        return False
    if header & VOCABULARY["never_left"]:
        return True
    has_empty_cells = not table.sheet.filled[table.rows, position].all()
    return has_empty_cells and not states_what_is_open(table)


def states_what_is_open(table: Table) -> bool:
    """Says whether a table's amounts allow for part deliveries."""
    name = table.layout.open_amount
    is_balance = name in table.columns and fit(table.header_of(name), "balance")
    return bool(is_balance) or "delivered" in table.columns


def says_partial(text: str) -> bool:
    """Says whether a status tells that only a part of the order is meant."""
    return bool(_PARTIAL.search(plain(text)))


def _holds_ticks(table: Table, position: int) -> bool:
    """Says whether a column has only yes and no. Under a quantity's header, a 1 is an amount."""
    if table.header_words(position) & VOCABULARY["columns"]["quantity"]["sure"]:
        return False
    ticks = VOCABULARY["yes"] | VOCABULARY["no"]
    return all(plain(text) in ticks for text in table.distinct(position))


def _asks_if_open(table: Table, position: int) -> bool:
    """Says whether a column, like "Pending", has yes for an open line. A 0 may be an amount."""
    is_headed_so = table.header_words(position) & _HEADER_WORDS["open"]
    return (
        bool(is_headed_so) and not table.holds_numbers(position) and _holds_ticks(table, position)
    )


def says_open(table: Table, position: int, text: str) -> bool:
    """Says whether a text of a status column is known to mean that goods are still needed."""
    if table.header_words(position) & VOCABULARY["closed"] and plain(text) in VOCABULARY["no"]:
        return True
    if _asks_if_open(table, position):
        return plain(text) not in VOCABULARY["no"]
    if not text or text in _SAP_OPEN:
        return True
    first, *rest = words(text) or [""]
    if first in VOCABULARY["no"] and rest and set(rest) <= VOCABULARY["has_left"]:
        return True
    telling = {word for word in words(text) if not word.isdecimal()}
    is_partial = says_partial(text) and not says_cancelled(text)
    is_known = telling <= _OPEN_WORDS and not _says_closed(text)
    return bool(is_partial or (telling and is_known))


def closed_texts(table: Table, position: int) -> list[str]:
    """Returns the texts of a status column that say that an order needs no more goods."""
    header = table.header_words(position)
    texts = table.distinct(position)
    if holds_closing_dates(table, position):
        return texts
    if _asks_if_open(table, position):
        return [text for text in texts if plain(text) in VOCABULARY["no"]]
    if header & VOCABULARY["closed"]:
        ticks = texts if _holds_ticks(table, position) else []
        return [text for text in ticks if plain(text) in VOCABULARY["yes"]]
    if set(texts) == {"O", _SAP_CLOSED}:
        return [_SAP_CLOSED]
    return list(filter(_says_closed, texts))


def cancelled_texts(table: Table, position: int) -> list[str]:
    """Returns those of the `closed_texts` which say that the goods never left."""
    texts = closed_texts(table, position)
    if table.header_words(position) & VOCABULARY["never_left"]:
        return texts
    return list(filter(says_cancelled, texts))


def delivered_texts(table: Table, position: int) -> list[str]:
    """Returns those of the `closed_texts` which say that the goods have left."""
    texts = closed_texts(table, position)
    return [text for text in texts if set(words(text)) & VOCABULARY["has_left"]]


def says_cancelled(status: str) -> bool:
    """Says whether the status or heading of closed orders tells of a cancellation."""
    return any(_is_one_of(word, VOCABULARY["never_left"]) for word in words(status))


def _says_closed(status: str) -> bool:
    telling = [
        word
        for word in words(status)
        if not word.isdecimal() and word not in VOCABULARY["beside_closed"]
    ]
    if not telling:
        return False
    # After "Cancelled", any words may give the reason.
    if telling[0] in VOCABULARY["cancelled"] and not says_partial(status):
        return True
    if set(telling) & VOCABULARY["not_firm"] and not set(telling) & VOCABULARY["still_open"]:
        return True
    return set(telling) <= VOCABULARY["closed"]


def heads_closed_orders(heading: str) -> bool:
    """Says whether a heading, like CANCELADOS, stands over orders that need no more goods."""
    return _says_only(heading, VOCABULARY["closed"])


def heads_open_orders(heading: str) -> bool:
    """Says whether a heading, like "Open orders", stands over orders that still need goods."""
    return _says_only(heading, VOCABULARY["still_open"])


def _says_only(heading: str, statuses: frozenset[str]) -> bool:
    """Says whether a heading has one of these statuses, and no other word that tells anything."""
    fillers = VOCABULARY["beside_closed"] | VOCABULARY["beside_status"]
    telling = [
        word for word in words(heading) if not (word.isdecimal() or _is_one_of(word, fillers))
    ]
    return bool(telling) and all(_is_one_of(word, statuses) for word in telling)


def _is_one_of(word: str, singulars: frozenset[str]) -> bool:
    return word in singulars or word.removesuffix("s") in singulars
