"""How hard a search is asked to try: by a named effort, or for some seconds."""

from numbers import Integral

from mbptm.base import checks
from mbptm.base.problems import InputError, Problem
from mbptm.schedule.programs.budget import StoppingRule

EFFORTS = {"quick": 5, "normal": 30, "thorough": 180}
"""The standard seconds of work that each effort stands for."""


class _Unsaid(int):
    """A default that can be told from the same number given by a caller."""


DEFAULT_SECONDS = _Unsaid(30)


def stopping_rule(seconds: float = DEFAULT_SECONDS, effort: str | None = None) -> StoppingRule:
    """Returns the rule for the arguments of `solve_schedule`, or raises `InputError`."""
    if effort is not None and (problems := checks.choice(effort, "effort", tuple(EFFORTS))):
        raise InputError(problems)
    work = EFFORTS[effort] if effort else None
    if work and seconds is DEFAULT_SECONDS:
        return StoppingRule(work)
    checked, problems = checks.number(seconds, "seconds", checks.Rule(positive=True))
    if checked is None:
        raise InputError(problems)
    return StoppingRule(work, checked)


def checked_seed(seed: object) -> int:
    """Returns the seed, or raises `InputError` unless it is a whole number of 0 or more."""
    if not isinstance(seed, Integral) or int(seed) < 0:
        raise InputError([Problem("bad_seed", "seed", None, str(seed))])
    return int(seed)


def is_short(rule: StoppingRule) -> bool:
    """Says whether the search takes no longer than a quick one."""
    return min(limit for limit in rule if limit) <= EFFORTS["quick"]
