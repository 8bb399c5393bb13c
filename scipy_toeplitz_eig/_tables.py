"""A bounded cache for tables that depend on the order alone."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

# Tables that depend on the order alone are kept for a few recent orders up to this.
MAX_KEPT_ORDER = 1 << 17

_T = TypeVar("_T")


def kept_for_small_orders(make: Callable[..., _T]) -> Callable[..., _T]:
    """Cache a function of the order, and of whatever follows it."""
    recent = lru_cache(maxsize=4)(make)
    return lambda n, *rest: (recent if n <= MAX_KEPT_ORDER else make)(n, *rest)
