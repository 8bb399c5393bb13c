"""Caches: of tables that depend on the order alone, and of lazy attributes."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, Generic, TypeVar

# Tables that depend on the order alone are kept for a few recent orders up to this.
MAX_KEPT_ORDER = 1 << 17

_T = TypeVar("_T")


def kept_for_small_orders(make: Callable[..., _T]) -> Callable[..., _T]:
    """Cache a function of the order, and of whatever follows it."""
    recent = lru_cache(maxsize=4)(make)
    return lambda n, *rest: (recent if n <= MAX_KEPT_ORDER else make)(n, *rest)


class lazy(Generic[_T]):
    """An attribute that is computed when it is first read.

    On Python 3.11, `functools.cached_property` holds one lock for all instances, which
    would make threads wait and could be left held in a forked child. Here threads that
    race may each compute the value, and all get the first result.
    """

    def __init__(self, compute: Callable[[Any], _T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> _T:
        if instance is None:
            return self  # type: ignore[return-value]
        return vars(instance).setdefault(
            self._compute.__name__, self._compute(instance)
        )
