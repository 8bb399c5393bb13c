"""Independence from the floating-point modes of the calling thread.

A library that was built with ``-ffast-math`` flushes subnormal numbers to zero for the
whole thread, and interval arithmetic changes the rounding. Either would make our error
bounds false.
"""

from collections.abc import Callable
from functools import update_wrapper
from types import FunctionType
from typing import Any, TypeVar, cast

from scipy_toeplitz_eig._kernels import core

_Function = TypeVar("_Function", bound=Callable[..., Any])


def standard_arithmetic(function: _Function) -> _Function:
    """Make a function or method run in IEEE's default modes, and restore the caller's.

    Every public entry point that computes needs this. It adds no Python frame.
    """
    return cast(_Function, update_wrapper(core.Guarded(function), function))


def guard_methods(cls: type, base: type) -> None:
    """Guard the methods that others call: public, special, or a hook of `base`."""
    for name, member in list(vars(cls).items()):
        is_private = name.startswith("_") and not name.endswith("__")
        if is_private and not hasattr(base, name):
            continue
        if isinstance(member, FunctionType):
            setattr(cls, name, standard_arithmetic(member))
        elif isinstance(member, classmethod):
            setattr(cls, name, classmethod(standard_arithmetic(member.__func__)))
