"""Puts problems and notices into words."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from mbptm.base.language import is_english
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
from mbptm.words.amounts import day, day_and_time, long_day, moment
from mbptm.words.catalogue import _, decimal_mark, ngettext
from mbptm.words.labels import label
from mbptm.words.sentences import NOTICES, PROBLEMS, Cases, Sentence

_MOST_LISTED = 200
"""How many problems an error's text spells out."""
_NAME_DETAILS = {"column", "table", "unit"}
"""The details that hold a name of the code's, for which a planner has a word."""
_NUMBER_DETAILS = {"point", "comma", "fraction", "number", "densities"}
"""The details that hold numbers as text, with a decimal point."""
_DATE_DETAILS = {"day", "held", "meant"}
"""The details that are ISO dates if they hold text."""
_TIME_DETAILS = {"time", "reached"}
"""The details that may hold a time on the plant's clock."""


@in_words.register
def _problem(problem: Problem) -> str:
    details = {"value": quoted(problem.value or ""), **problem.details}
    cause = _filled(_sentence(problem), details)
    place = _place(problem)
    if not place:
        return cause
    return f"{place[0].upper()}{place[1:]}: {cause}"


@in_words.register
def _notice(notice: Notice) -> str:
    return _filled(NOTICES[notice.kind], notice.details)


@in_words.register
def _error(error: InputError) -> str:
    lines = [str(problem) for problem in error.problems[:_MOST_LISTED]]
    more = len(error.problems) - _MOST_LISTED
    if len(error.problems) >= MOST_PROBLEMS:
        lines.append(_("…and at least {count:,} more problems.", count=more))
    elif more > 0:
        lines.append(ngettext("…and {count} more problem.", "…and {count:,} more problems.", more))
    return "\n".join(lines)


def _place(problem: Problem) -> str:
    """Returns where the problem is, like "orders table, row 3, demand", as far as it is known."""
    details = problem.details
    parts = []
    if problem.table:
        parts.append(_("{table} table", table=label(problem.table)))
    if "file" in details:
        parts.append(_("file {name}", name=quoted(details["file"])))
    if problem.row is not None:
        parts.append(_("row {row}", row=problem.row))
    if "letter" in details:
        parts.append(_("column {letter}", letter=details["letter"]))
    if "run_of" in details:
        extruder, run_date = details["run_of"]
        parts += [extruder, day(run_date)]
    if problem.column is not None:
        parts.append(label(problem.column))
    return ", ".join(parts)


def _sentence(problem: Problem) -> Sentence | Cases:
    """Returns the sentence of the problem's kind, or a closer one if the cell has a formula."""
    if problem.kind in ("not_a_number", "error_value") and problem.value == NOT_CALCULATED:
        return PROBLEMS["not_calculated"]
    if problem.kind == "not_a_number" and ERROR_VALUE.fullmatch(problem.value or ""):
        return PROBLEMS["error_value"]
    return PROBLEMS[problem.kind]


def _filled(sentence: Sentence | Cases, details: Mapping[str, Any]) -> str:
    """Returns the sentence in the current language, with the details in its fields."""
    if isinstance(sentence, Cases):
        case = details[sentence.field]
        sentence = sentence.sentences[case]
    fields = {name: _localised(name, value) for name, value in details.items()}
    if isinstance(sentence, str):
        return _(sentence, **fields)
    singular, plural = sentence
    return ngettext(singular, plural, **fields)


def _localised(name: str, value: Any) -> Any:
    """Returns a detail as a reader of the current language would write it."""
    if name in _NAME_DETAILS:
        return label(value)
    if name in _NUMBER_DETAILS:
        return str(value).replace(".", decimal_mark())
    if name == "entered":
        return moment(value)
    if isinstance(value, datetime) and name in _TIME_DETAILS:
        return day_and_time(value)
    if name in _DATE_DETAILS and isinstance(value, str) and not is_english():
        return long_day(date.fromisoformat(value))
    return value
