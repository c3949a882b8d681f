"""Compiles the annealer's functions, and lays its records out in memory."""

import inspect
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, get_args

import numba
import numpy as np
from numba.extending import overload, register_jitable

from mbptm.base.exact import Flags, Floats, Ints, divided_up
from mbptm.lanes import rates
from mbptm.schedule.rules import (
    centres,
    changeovers,
    clock,
    deliveries,
    finishing,
    goals,
    output,
    stores,
)
from mbptm.schedule.search.annealing import records
from mbptm.schedule.search.annealing.caching import keep_on_disk
from mbptm.schedule.search.tuning import Move

Function = TypeVar("Function", bound=Callable[..., Any])

_RULES = rates, centres, changeovers, clock, deliveries, finishing, goals, output, stores
_OPTIONS = {"error_model": "numpy", "fastmath": {"nnan", "nsz"}}
_COMPILED_MODULES = {__name__}
_ELEMENTS: dict[object, type] = {
    int: np.int64,
    float: np.float64,
    bool: np.bool_,
    Ints: np.int64,
    Floats: np.float64,
    Flags: np.uint8,  # Numba has no arrays of bool within a record.
}


def _register_rules() -> None:
    """Lets compiled code call every function of the rules' modules."""
    for module in _RULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(**_OPTIONS)(function)


_register_rules()


@overload(divided_up, jit_options=_OPTIONS)
def _divided_up_in_floats(amount, divisor):  # type: ignore[no-untyped-def]
    """Returns `divided_up` for the chain, which holds whole numbers in floats.

    Their `//` is many times slower than this.
    """
    return lambda amount, divisor: np.ceil(amount / divisor)


def compiled(function: Function) -> Function:
    """Marks a function that only compiled code calls."""
    _COMPILED_MODULES.add(function.__module__)
    return register_jitable(**_OPTIONS)(function)


def compiled_entry(function: Function) -> Function:
    """Compiles a function that Python calls. It is kept on disk, and lets other threads run."""
    entry = numba.njit(function, nogil=True, **_OPTIONS)
    keep_on_disk(entry)
    return entry


def sources_checksum() -> int:
    """Returns a number that changes with any source file of the compiled code."""
    compiled_modules = [sys.modules[name] for name in sorted(_COMPILED_MODULES)]
    modules = [*_RULES, *compiled_modules, records]
    sources = [Path(inspect.getfile(module)).read_bytes() for module in modules]
    move_numbers = repr(list(Move)).encode()
    return zlib.crc32(b"".join([*sources, move_numbers]))


def layout_of(record: type) -> np.dtype[Any]:
    """Returns the NumPy record that a class declares. An array's field is annotated with its shape.

    Compiled code passes such a record as one address, and need not count references to it.
    """
    fields: list[Any] = []
    kind: Any
    for name, kind in inspect.get_annotations(record).items():
        shape: list[int] = []
        is_array = hasattr(kind, "__metadata__")
        if is_array:
            kind, *shape = get_args(kind)
        is_list_of_records = kind not in _ELEMENTS and get_args(kind)
        if is_list_of_records:
            [kind] = get_args(kind)
        element = _ELEMENTS[kind] if kind in _ELEMENTS else layout_of(kind)
        fields.append((name, element, tuple(shape)))
    return np.dtype(fields, align=True)
