"""A table of routes, and the one rule that picks from it."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from scipy_toeplitz_eig._solve.costs import Shape


class Job(NamedTuple):
    """So many `calls` with so many `sides` each, refined in so many `rounds`.

    With `is_fit`, the matrix is known to be singular to working precision.
    """

    shape: Shape
    sides: int
    calls: int = 1
    rounds: int = 0
    is_fit: bool = False


class Route(NamedTuple):
    """One way to do a job.

    Attributes
    ----------
    build
        Does the set-up, and raises LinAlgError if the route fails on this matrix.
    applies, setup, call
        Whether it can take such a matrix, and the costs of `build` and of one call.
    odds
        The share of matrices on which it is expected to work.
    reach
        The condition number up to which it can be accurate.
    """

    build: Callable[..., Any]
    applies: Callable[[Shape], object]
    setup: Callable[[Shape], float]
    call: Callable[[Job], float]
    odds: float = 1.0
    reach: float = math.inf

    def cost(self, job: Job) -> float:
        """Return the time for each success, which counts the set-ups that fail."""
        return self.setup(job.shape) / self.odds + job.calls * self.call(job)


class Table:
    """Routes by name.

    The order depends on the job alone, and not on which routes have been built. So a
    result does not depend on earlier calls, or on other threads.
    """

    def __init__(self, **routes: Route) -> None:
        self.routes = routes
        self.ranked = lru_cache(maxsize=64)(self._ranked)

    def cheapest(self, job: Job) -> float:
        """Return the cost of the first route."""
        return self.routes[self.ranked(job)[0]].cost(job)

    def _ranked(self, job: Job) -> tuple[str, ...]:
        """Return the names of the routes that apply, cheapest first."""
        routes = self.routes
        names = [name for name in routes if routes[name].applies(job.shape)]
        return tuple(sorted(names, key=lambda name: routes[name].cost(job)))


def always(shape: Shape) -> bool:
    """The condition of a route that takes any matrix."""
    return True
