"""Reads the words by which an export says that an order is closed, or still open."""

import re

from mbptm.files.notation import dates
from mbptm.files.notation.vocabulary import VOCABULARY, any_of, plain, words
from mbptm.files.tables.table import Table

_PARTIAL = re.compile(any_of(VOCABULARY["in_cells"]["partial"]))
_SAP_OPEN = "O"
_SAP_CLOSED = "C"


def closed_texts(table: Table, position: int) -> list[str]:
    """Returns the texts of a status column that say that an order needs no more goods."""
    header = table.header_words(position)
    texts = table.distinct(position)
    if header & VOCABULARY["header_words"]["cancellation"]:
        return [text for text in texts if dates.is_date(text) or plain(text) in VOCABULARY["yes"]]
    if header & VOCABULARY["closed"]:
        # Beside other numbers, a 1 is an amount.
        holds_ticks = all(plain(text) in VOCABULARY["yes"] | VOCABULARY["no"] for text in texts)
        if not holds_ticks or header & VOCABULARY["columns"]["quantity"]["sure"]:
            return []
        return [text for text in texts if plain(text) in VOCABULARY["yes"]]
    if set(texts) == {_SAP_OPEN, _SAP_CLOSED}:
        return [_SAP_CLOSED]
    return list(filter(_says_closed, texts))


def cancelled_texts(table: Table, position: int) -> list[str]:
    """Returns those of the `closed_texts` which say that the goods never left."""
    texts = closed_texts(table, position)
    if table.header_words(position) & VOCABULARY["header_words"]["cancellation"]:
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
    if telling[0] in VOCABULARY["cancelled"] and not _PARTIAL.search(plain(status)):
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
