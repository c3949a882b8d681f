"""The words by which an export says that an order is closed, or still open."""

import re

from mbptm.files.notation import dates
from mbptm.files.notation.vocabulary import VOCABULARY, plain, words
from mbptm.files.tables.table import Table


def closed_texts(table: Table, position: int) -> list[str]:
    """The cells of a status column that say that an order needs no more goods."""
    header, texts = {*words(table.headers[position])}, table.distinct(position)
    if header & {"cancelamento", "cancellation"}:
        return [text for text in texts if dates.is_date(text) or plain(text) in VOCABULARY["yes"]]
    if header & VOCABULARY["closed"]:
        # Beside other numbers, a 1 is an amount.
        is_tick = all(plain(text) in VOCABULARY["yes"] | VOCABULARY["no"] for text in texts)
        counted = header & VOCABULARY["columns"]["quantity"]["sure"]
        return [
            text for text in texts if is_tick and not counted and plain(text) in VOCABULARY["yes"]
        ]
    if {*texts} == {"O", "C"}:  # SAP's letters for open and closed.
        return ["C"]
    return list(filter(_says_closed, texts))


def _says_closed(status: str) -> bool:
    said = [
        word
        for word in words(status)
        if not word.isdecimal() and word not in VOCABULARY["beside_closed"]
    ]
    with_a_reason = {*said[:1]} & VOCABULARY["cancelled"] and not re.search(
        "par[ct]ial", plain(status)
    )
    is_not_firm = {*said} & VOCABULARY["not_firm"] and not {*said} & VOCABULARY["still_open"]
    return bool(with_a_reason or is_not_firm or (said and {*said} <= VOCABULARY["closed"]))


def heads_closed_orders(heading: str) -> bool:
    """Says whether a heading, like CANCELADOS, stands over orders that need no more goods."""
    said = _status_words(heading)
    return bool(said) and all(_is_one_of(word, VOCABULARY["closed"]) for word in said)


def heads_open_orders(heading: str) -> bool:
    """Says whether a heading, like "Open orders", stands over orders that still need goods."""
    said = _status_words(heading)
    return bool(said) and all(_is_one_of(word, VOCABULARY["still_open"]) for word in said)


def _status_words(heading: str) -> list[str]:
    beside = VOCABULARY["beside_closed"] | VOCABULARY["beside_status"]
    return [word for word in words(heading) if not (word.isdecimal() or _is_one_of(word, beside))]


def _is_one_of(word: str, singulars: frozenset[str]) -> bool:
    return word in singulars or word.removesuffix("s") in singulars
