"""Puts problems and notices into words."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from mbptm.base.language import is_english, marks
from mbptm.base.problems import (
    ERROR_VALUE,
    MOST_PROBLEMS,
    NOT_CALCULATED,
    InputError,
    Notice,
    Problem,
    in_words,
    quoted,
)
from mbptm.words.amounts import day, long_day
from mbptm.words.catalogue import _, ngettext
from mbptm.words.labels import label
from mbptm.words.sentences import NOTICES, PROBLEMS, Cases, Sentence

LISTED = 200
"""Problems that an error's text spells out."""
_NUMBERS, _DATES = {"point", "comma", "fraction", "number", "densities"}, {"day", "held", "meant"}
"""The details that hold them as text."""


@in_words.register
def _problem(problem: Problem) -> str:
    details, place = problem.details, []
    if problem.table:
        place.append(_("{table} table", table=label(problem.table)))
    if "file" in details:
        place.append(_("file {name}", name=quoted(details["file"])))
    if problem.row is not None:
        place.append(_("row {row}", row=problem.row))
    if "letter" in details:
        place.append(_("column {letter}", letter=details["letter"]))
    if "run_of" in details:
        place += [details["run_of"][0], day(details["run_of"][1])]
    if problem.column is not None:
        place.append(label(problem.column))
    cause = _filled(_sentence(problem), {"value": quoted(problem.value or ""), **details})
    where = ", ".join(place)
    return f"{where[0].upper()}{where[1:]}: {cause}" if where else cause


@in_words.register
def _notice(notice: Notice) -> str:
    return _filled(NOTICES[notice.kind], notice.details)


@in_words.register
def _error(error: InputError) -> str:
    lines = [str(problem) for problem in error.problems[:LISTED]]
    more = len(error.problems) - LISTED
    if len(error.problems) >= MOST_PROBLEMS:
        lines.append(_("…and at least {count:,} more problems.", count=more))
    elif more > 0:
        lines.append(ngettext("…and {count} more problem.", "…and {count:,} more problems.", more))
    return "\n".join(lines)


def _sentence(problem: Problem) -> Sentence | Cases:
    if problem.kind in ("not_a_number", "error_value") and problem.value == NOT_CALCULATED:
        return PROBLEMS["not_calculated"]
    if problem.kind == "not_a_number" and ERROR_VALUE.fullmatch(problem.value or ""):
        return PROBLEMS["error_value"]
    return PROBLEMS[problem.kind]


def _filled(sentence: Sentence | Cases, details: Mapping[str, Any]) -> str:
    if isinstance(sentence, Cases):
        sentence = sentence.sentences[details[sentence.field]]
    fields = dict(details)
    fields |= {name: label(fields[name]) for name in ("column", "table", "unit") if name in fields}
    for name in fields.keys() & _NUMBERS:
        fields[name] = str(fields[name]).replace(".", marks()[0])
    for name in (name for name in fields.keys() & _DATES if isinstance(fields[name], str)):
        fields[name] = fields[name] if is_english() else long_day(date.fromisoformat(fields[name]))
    return _(sentence, **fields) if isinstance(sentence, str) else ngettext(*sentence, **fields)
