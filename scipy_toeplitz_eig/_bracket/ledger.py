"""Work counts, history and progress reports, in the user's units."""

from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._bracket.result import (
    UNSEEN,
    EigenInfo,
    Request,
    Solution,
    out_of_steps,
)
from scipy_toeplitz_eig._krylov import Action
from scipy_toeplitz_eig._problems import Inverse, Problem
from scipy_toeplitz_eig._types import Array, FloatArray

_Bound = TypeVar("_Bound", float, FloatArray)


class Ledger(Generic[_Bound]):
    """The record of one run. Methods do their work through it, so that it is counted.

    A subclass keeps the bracket and `estimate` current, in the problem's units: floats
    for one eigenvalue, ascending arrays for several. Others can only read the bracket.
    """

    _lower: _Bound
    _upper: _Bound
    estimate: _Bound

    def __init__(
        self, problem: Problem, request: Request, method: str, default_maxiter: int
    ) -> None:
        self.problem = problem
        self.request = request
        self.method = method
        self.maxiter = request.maxiter or default_maxiter
        self.n_matvecs = self.n_solves = self.n_factorizations = 0
        self.history: list[Any] = []
        self._rng = request.rng

    @property
    def lower(self) -> _Bound:
        return self._lower

    @property
    def upper(self) -> _Bound:
        return self._upper

    def multiply(self, x: Array) -> Array:
        """Return the matrix times `x`."""
        self.n_matvecs += 1
        return self.problem.multiply(x)

    def solve(self, inverse: Inverse, x: Array) -> Array:
        """Return `inverse` times `x`."""
        self.n_solves += 1
        return inverse.solve(x)

    def counted(self, inverse: Action) -> Action:
        """Return the same map, each use of which counts as a solve."""

        def apply(x: Array) -> Array:
            self.n_solves += 1
            return inverse.apply(x)

        return inverse._replace(apply=apply)

    def work(self) -> tuple[int, int, int]:
        """Return the products, solves and factorizations, with the problem's own."""
        return (
            self.n_matvecs + self.problem.own_matvecs,
            self.n_solves + self.problem.own_solves,
            self.n_factorizations + self.problem.own_factorizations,
        )

    def add_work(self, other: "Ledger[Any]") -> None:
        """Count the work of a run that served this one."""
        matvecs, solves, factorizations = other.work()
        self.n_matvecs += matvecs
        self.n_solves += solves
        self.n_factorizations += factorizations

    def noise(self, size: int = 0) -> Array:
        """Return a random vector of about unit length, by default of the order."""
        if self._rng is None:
            self._rng = np.random.default_rng(0)
        return self.problem.noise(self._rng, size)

    def begin_step(self) -> None:
        """Raise `NoConvergence` if no step is left."""
        if len(self.history) >= self.maxiter:
            raise out_of_steps(self.info())

    def end_step(self, estimate: ArrayLike) -> None:
        """Record a step's estimate, and report it to the callback."""
        self.history.append(estimate)
        if self.request.callback is not None:
            self.request.callback(self.info())

    def info(self, residual_norm: ArrayLike | None = None) -> EigenInfo:
        """Return the state of the run."""
        bounds = self._unscale(self.lower), self._unscale(self.upper)
        lower, upper = bounds if self.problem.scale > 0 else bounds[::-1]
        history = self._unscale(self.history)
        return EigenInfo(
            lower,
            upper,
            None if residual_norm is None else np.abs(self._unscale(residual_norm)),
            self.method,
            len(self.history),
            *self.work(),
            history,
        )

    def solution(
        self,
        vectors: Array | None,
        residual_norm: ArrayLike | None,
        shortfall: str | None = None,
    ) -> Solution:
        """Return the final answer. `vectors` has a column for each estimate."""
        if vectors is not None and self.problem.scale < 0:
            vectors = np.ascontiguousarray(vectors[:, ::-1])
        info = self.info(residual_norm) if self.request.want_info else UNSEEN
        return Solution(self._unscale(self.estimate), vectors, info, shortfall)

    def _unscale(self, values: ArrayLike) -> FloatArray:
        scale = self.problem.scale
        # Python's own floats overflow in silence, which spares the errstate.
        if isinstance(values, float):
            return np.array([float(values) * scale])
        if values is self.history and self.request.k == 1:
            return np.array([float(value) * scale for value in self.history])
        with np.errstate(over="ignore", under="ignore"):
            result = np.array(values, float, ndmin=1) * scale
        if scale < 0:
            return result[..., ::-1].copy()
        return result
