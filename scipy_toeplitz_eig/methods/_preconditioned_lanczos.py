"""The preconditioned Lanczos method, with preconditioners from the sine transform.

M. K. Ng, "Preconditioned Lanczos methods for the minimum eigenvalue of a symmetric
positive definite Toeplitz matrix", SIAM J. Sci. Comput. 21 (2000), 1973–1986.
"""

from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from scipy_toeplitz_eig._bracket import (
    IterativeMethod,
    Kind,
    Search,
    certify,
    goal,
    no_step_left,
)
from scipy_toeplitz_eig._krylov import Tridiagonal
from scipy_toeplitz_eig._problems import ToeplitzProblem
from scipy_toeplitz_eig._solve.sine import (
    boman_koltracht_eigenvalues,
    sine_transform,
)
from scipy_toeplitz_eig._types import Array, FloatArray

PRECONDITIONERS = ("sine", "boman-koltracht", None)
# An inner loop restarts when its basis reaches this many entries, but it may always
# hold MIN_BASIS vectors.
MAX_BASIS_ENTRIES = 1 << 22
MIN_BASIS = 32
# Δ − ρ is singular at the start, so its entries are kept above this share of the gap
# between the lowest entries of Δ.
GUARD = 0.1
# Restarts from a random vector, if the check shows that a lower eigenvalue was missed.
MAX_RANDOM_STARTS = 8
# The best sine vector is often in the wrong class. After this many steps, which cost
# more than a factorization, that is tested once an inner loop gains under this share.
MIN_WARY_STEPS = 64
SETTLED = 0.05


@dataclass(frozen=True)
class PreconditionedLanczos(IterativeMethod):
    """Ng's preconditioned Lanczos method, for smooth symbols and Gram operators.

    A step is one product with the matrix, in O(n log n) time, and its estimate is a
    Rayleigh quotient. The start is `v0` or the best sine vector. That is even or odd,
    and for a real Toeplitz matrix the iterates are kept so. If the check finds a lower
    eigenvalue, the method restarts in the other class, and then from random vectors.
    The basis holds at most 32 vectors or 2²² entries, whichever is more.

    Parameters
    ----------
    preconditioner : {"sine", "boman-koltracht", None}, optional
        The nearest matrix that the sine transform diagonalises; Boman and Koltracht's,
        which needs a Toeplitz matrix; or none, which is the plain Lanczos method. They
        approximate only the real part of a complex matrix.

    Examples
    --------
    >>> from scipy_toeplitz_eig import gallery, methods, toeplitz_eigmin
    >>> method = methods.PreconditionedLanczos(preconditioner="boman-koltracht")
    >>> toeplitz_eigmin(gallery.kms(255), method=method)[0].round(6)
    array([0.005025])
    """

    preconditioner: Literal["sine", "boman-koltracht"] | None = "sine"

    name = "preconditioned-lanczos"
    _kinds = ("toeplitz", "gram")
    _default_maxiter = 10_000

    def __post_init__(self) -> None:
        choice = self.preconditioner
        if not isinstance(choice, str | None) or choice not in PRECONDITIONERS:
            listed = ", ".join(map(repr, PRECONDITIONERS))
            raise ValueError(f"preconditioner is {choice!r}; pass one of {listed}")

    def _check_scope(self, order: int, is_complex: bool, kind: Kind, k: int) -> None:
        if kind == "gram" and self.preconditioner == "boman-koltracht":
            raise ValueError(
                "preconditioner 'boman-koltracht' needs a Toeplitz matrix, not a Gram "
                "operator; use preconditioner='sine' or method='auto'"
            )
        super()._check_scope(order, is_complex, kind, k)

    def _narrow(self, search: Search) -> None:
        problem = search.problem
        delta = optimal = problem.sine_eigenvalues()
        if self.preconditioner == "boman-koltracht":
            # The scope has been checked.
            column = cast(ToeplitzProblem, problem).column
            delta = boman_koltracht_eigenvalues(column.real)
        descent = _Descent(search, None if self.preconditioner is None else delta)

        # Sine vectors are even and odd in turn, and Δ holds their Rayleigh quotients.
        best = int(optimal.argmin())
        others = np.arange(1 - best % 2, problem.order, 2)
        if search.request.start is not None and descent.run(search.request.start):
            return
        has_classes = problem.classes.number == 2
        set_aside = []
        for j in (best, *others[np.argsort(optimal[others])[:1]]):
            unit = np.eye(1, problem.order, j, problem.dtype)[0]
            parity = int(j) % 2 if has_classes else None
            if descent.run(sine_transform(unit), parity, has_classes and j == best):
                return
            if not descent.converged:
                set_aside.append((descent.x, parity))
        if any(descent.run(x, parity) for x, parity in set_aside):
            return
        for _ in range(MAX_RANDOM_STARTS):
            if descent.run(search.noise()):
                return


class _Descent:
    """The two loops of Table 1.1, with Q = Ψ(Δ − ρI)^½, or Q = I without `delta`."""

    def __init__(self, search: Search, delta: FloatArray | None) -> None:
        self.search, self.delta = search, delta
        n = search.problem.order
        self.capacity = min(n, max(MIN_BASIS, MAX_BASIS_ENTRIES // n))
        self.transform = np.asarray if delta is None else sine_transform
        self.guard = 0.0
        if delta is not None:
            self.guard = GUARD * float(np.ptp(np.sort(delta)[:3]))

    def run(self, x: Array, parity: int | None = None, wary: bool = False) -> bool:
        """Descend from `x` to an eigenvalue, and return whether it is the smallest.

        With `parity`, 0 for even and 1 for odd, the iterates are kept in that class. If
        `wary`, a long descent is broken off once it is plainly heading for another
        eigenvalue; `x` and `converged` say where it ended.
        """
        search, self.x, self.converged = self.search, x, False
        rho = min(search.offer(x), search.upper)
        while not self.converged:
            previous = rho
            self.x, rho, self.converged = self._inner_loop(self.x, rho, parity)
            settling = not self.converged and previous - rho < SETTLED * abs(rho)
            if wary and settling and len(search.history) >= MIN_WARY_STEPS:
                search.offer(self.x)
                if not search.is_definite(rho - 2 * SETTLED * abs(rho)):
                    return False
                wary = False
        search.offer(self.x)
        return certify(search)

    def _inner_loop(
        self, x: Array, rho: float, parity: int | None
    ) -> tuple[Array, float, bool]:
        """Run Lanczos on B = Q⁻¹(A − ρI)Q⁻ᵀ, and return the next x and ρ."""
        search, target = self.search, goal(self.search, rho)
        root = np.ones(1)
        if self.delta is not None:
            root = np.sqrt(np.maximum(np.abs(self.delta - rho), self.guard + target))
        basis = np.empty((self.capacity, len(x)), x.dtype)
        dimension = len(x) if parity is None else (len(x) + 1 - parity) // 2
        tridiagonal, coordinates = Tridiagonal(), self.transform(x)
        following = self._project(root * coordinates, parity)
        beta = float(np.linalg.norm(following))
        for k in range(1, self.capacity + 1):
            if no_step_left(search):
                search.offer(self.transform(coordinates))
            search.begin_step()
            basis[k - 1] = q = following / beta
            z = self.transform(q / root)
            following = self.transform(search.multiply(z) - rho * z) / root
            tridiagonal.alphas.append(float(np.vdot(q, following).real))
            # Gram–Schmidt twice over keeps the basis orthogonal to working precision.
            for _ in range(2):
                following -= (basis[:k] @ following.conj()).conj() @ basis[:k]
            following = self._project(following, parity)
            beta = float(np.linalg.norm(following))

            theta, y = tridiagonal.eigenpair(0)
            coordinates = (y @ basis[:k]) / root
            square = float(np.vdot(coordinates, coordinates).real)
            residual, quotient = beta * abs(y[-1]), rho + theta / square
            search.end_step(quotient)
            # Near the end θ is lost in rounding, so the residual alone has to decide.
            solved = residual <= target * square / 2 or k == dimension
            if solved or (self.delta is not None and -theta > residual):
                break
            tridiagonal.betas.append(beta)
        # Without a preconditioner B's eigenvectors are A's. With one, only if θ = 0.
        converged = solved and (self.delta is None or rho - quotient <= target)
        return self.transform(coordinates), min(rho, quotient), converged

    def _project(self, x: Array, parity: int | None) -> Array:
        """Remove what rounding has put in the other class, before it can grow."""
        if parity is None:
            return x
        if self.delta is None:
            return (x + (-1) ** parity * x[::-1]) / 2
        x[1 - parity :: 2] = 0
        return x
