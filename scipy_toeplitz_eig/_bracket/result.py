"""What a method is asked, what it answers, and how it reports running out of steps."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence

from scipy_toeplitz_eig._types import Array, FloatArray


@dataclass(frozen=True, eq=False)
class EigenInfo:
    """The bracket around each eigenvalue, and the work that it took.

    Attributes
    ----------
    lower, upper : ndarray
        Bounds on the wanted eigenvalues, shaped like ``w``.
    residual_norm : ndarray or None
        ``norm(T @ v - w * v)`` for each vector, or None without vectors.
    method : str
        The name of the method that ran, never ``"auto"``.
    iterations : int
        The method's steps, as its paper counts them. In a batch, the number of
        matrices done.
    n_matvecs, n_solves, n_factorizations : int
        All the work done, checks included. In a batch, the totals.
    history : ndarray
        The estimate after each step, of shape ``(iterations,)``, or
        ``(iterations, k)`` for several eigenvalues. It is empty in a batch.
    """

    lower: FloatArray
    upper: FloatArray
    residual_norm: FloatArray | None
    method: str
    iterations: int
    n_matvecs: int
    n_solves: int
    n_factorizations: int
    history: FloatArray = field(repr=False)


# This stands in for what nobody will see, which can take longer to report than to find.
UNSEEN = EigenInfo(
    np.array([-np.inf]), np.array([np.inf]), None, "", 0, 0, 0, 0, np.empty(0)
)


class NoConvergence(ArpackNoConvergence):
    """The method ran out of iterations.

    Code that catches SciPy's ``ArpackNoConvergence`` catches this too.

    Attributes
    ----------
    info : EigenInfo
        The bracket reached so far, which is still true.
    eigenvalues, eigenvectors : ndarray
        Of shapes ``(0,)`` and ``(n, 0)``, since SciPy lists only converged pairs here.
    """

    def __init__(self, message: str, info: EigenInfo) -> None:
        RuntimeError.__init__(self, message)
        self.info = info
        self.eigenvalues = np.empty(0)
        # The front door, which knows the order, gives this its rows.
        self.eigenvectors = np.empty((0, 0))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.args[0], self.info), self.__dict__


def out_of_steps(info: EigenInfo) -> NoConvergence:
    """Return the error for a method that reached its limit on steps."""
    return NoConvergence(
        f"method {info.method!r} did not converge in {info.iterations} steps; raise "
        "maxiter, loosen tol or use method='auto'. The bracket so far is in .info",
        info,
    )


class Request(NamedTuple):
    """The checked options of a call.

    `start` is `v0`, in double precision. Without `want_info` nobody sees the bracket,
    so a method may report `UNSEEN` if its values are accurate all the same. `skipped`
    is the number of eigenvalues that lie between the wanted ones and the end.
    """

    k: int
    tol: float
    maxiter: int | None
    start: Array | None
    want_vectors: bool
    callback: Callable[[EigenInfo], object] | None
    rng: np.random.Generator | None
    want_info: bool = True
    skipped: int = 0

    def indices(self, order: int, sign: int) -> slice:
        """Return the wanted part of the ascending spectrum; the top if `sign` is −1."""
        first = self.skipped if sign > 0 else order - self.skipped - self.k
        return slice(first, first + self.k)


class Solution(NamedTuple):
    """Eigenpairs in the user's units, in ascending order.

    `shortfall` says how the promised accuracy was missed, and becomes a warning.
    """

    values: FloatArray
    vectors: Array | None
    info: EigenInfo
    shortfall: str | None = None
