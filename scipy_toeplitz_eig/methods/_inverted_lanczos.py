"""The Lanczos process on the inverse, in the Euclidean or the matrix's inner product.

H. Voss, "A variant of the inverted Lanczos method", BIT 41 (2001), 1111–1120.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from scipy_toeplitz_eig._bracket import (
    ALL_KINDS,
    IterativeMethod,
    Search,
    certify,
    factor_at_origin,
    goal,
    no_step_left,
)
from scipy_toeplitz_eig._krylov import Tridiagonal
from scipy_toeplitz_eig._types import EPS, Array
from scipy_toeplitz_eig._validation import check_choice

# The process restarts after this many solves, which bounds its memory and its loss of
# orthogonality. The paper's matrices take about a quarter as many.
MAX_SOLVES = 32
# The rounding of the modified process's βₖ², relative to αₖ².
NOISE = 64 * EPS


@dataclass(frozen=True)
class InvertedLanczos(IterativeMethod):
    """Voss's inverted Lanczos method, started from e₁ or from `v0`.

    A step is one solve, and its estimate is the smallest Ritz value. The bound of his
    Theorem 1 is the stopping test. If 32 steps do not meet it, or it was met by the
    wrong eigenvalue, the process restarts on T − σI with σ nearer the eigenvalue.
    Memory is at most 33 vectors for each class. Gram operators are covered too.

    Parameters
    ----------
    variant : {"modified", "standard"}, optional
        The standard process projects T⁻¹ onto its Krylov space. The modified one
        projects T, which gains about half a step.
    symmetry : bool, optional
        Whether to run an even and an odd process on each solve. Only a real Toeplitz
        matrix has these classes, so for others the option has no effect.

    Examples
    --------
    >>> from scipy_toeplitz_eig import methods, toeplitz_eigmin
    >>> method = methods.InvertedLanczos(variant="standard", symmetry=False)
    >>> toeplitz_eigmin([2, 1, 0, 0], method=method)[0].round(6)
    array([0.381966])
    """

    variant: Literal["modified", "standard"] = "modified"
    symmetry: bool = True

    name = "inverted-lanczos"
    _kinds = ALL_KINDS
    _default_maxiter = 2000

    def __post_init__(self) -> None:
        check_choice(self.variant, "variant", ("modified", "standard"))
        if not isinstance(self.symmetry, bool | np.bool_):
            raise TypeError(f"symmetry is {self.symmetry!r}; pass True or False")

    def _narrow(self, search: Search) -> None:
        factor_at_origin(search)
        start = search.request.start
        while True:
            bound, converged = self._run(search, start)
            if search.closed or (converged and certify(search)):
                return
            if not _raise_shift(search, -math.inf if converged else bound):
                return
            start = None

    def _run(self, search: Search, start: Array | None) -> tuple[float, bool]:
        """Offer the Ritz vectors; return Theorem 1's bound and whether it is met."""
        shift, inverse = search.shift, search.inverse
        assert inverse is not None
        processes = self._processes(search, start)
        active, bound = processes, shift
        for _ in range(MAX_SOLVES):
            if not active:
                break
            if no_step_left(search):
                for process in processes:
                    search.offer(process.vector)
            search.begin_step()
            image = search.solve(inverse, np.sum([p.basis[-1] for p in active], 0))
            for process in active:
                process.extend(image)
            estimate = shift + min(process.value for process in processes)
            search.end_step(min(estimate, search.estimate))
            bound = shift + min(process.bound for process in processes)
            target = goal(search, estimate)
            # A class that has converged rests, or it would lose its orthogonality.
            active = [p for p in active if p.alive and p.value - p.bound > target]
            if not estimate - bound > target:
                active = []
        for process in processes:
            search.offer(process.vector)
        return bound, not active

    def _processes(self, search: Search, start: Array | None) -> list["_Process"]:
        problem = search.problem
        start = problem.sure_start() if start is None else start
        start = search.noise() if start is None else start
        projections: list[Callable[[Array], Array]] = [np.copy]
        if self.symmetry and problem.classes.number == 2:
            projections = [lambda x: (x + x[::-1]) / 2, lambda x: (x - x[::-1]) / 2]
        modified = self.variant == "modified"
        metric = search.multiply(start) - search.shift * start if modified else start
        processes = []
        for project in projections:
            # The matrix is definite, up to the rounding of the product.
            u = project(start)
            square = np.vdot(u, metric).real
            square = max(square, search.cushion * np.vdot(u, u).real)
            if square > 0:
                processes.append(_Process(u / math.sqrt(square), project, modified))
        return processes


class _Process:
    """The three-term recurrence for A = T − σI in one class, as in section 2.

    Attributes
    ----------
    value, vector
        The smallest Ritz value θ of A, and an approximate eigenvector.
    bound
        Theorem 1's lower bound on the eigenvalue that θ approximates.
    alive
        Whether the Krylov space can still grow.
    """

    def __init__(
        self, first: Array, project: Callable[[Array], Array], modified: bool
    ) -> None:
        self.basis, self.project, self.modified = [first], project, modified
        self.tridiagonal = Tridiagonal()
        self.value = self.bound = math.inf
        self.alive = True
        self._weights, self._remainder = np.ones(1), np.zeros_like(first)
        if modified:
            self.tridiagonal.alphas.append(_inner(first, first))

    def extend(self, image: Array) -> None:
        """Take a step, given a vector whose part in this class is A⁻¹qₖ."""
        alphas, betas = self.tridiagonal.alphas, self.tridiagonal.betas
        q, following = self.basis[-1], self.project(image)
        if betas:
            following -= betas[-1] * self.basis[-2]
        if not self.modified:
            alphas.append(_inner(q, following))
        following -= alphas[-1] * q
        square = _inner(following, q if self.modified else following)
        # Once the space is exhausted, the modified β² is rounding noise of either sign.
        noise = NOISE * alphas[-1] ** 2 if self.modified else 0.0
        beta = math.sqrt(square) if square > noise else 0.0

        reciprocal, y = self.tridiagonal.eigenpair(-1)
        self.alive = reciprocal > 0 and beta > 0
        if not reciprocal > 0:
            return
        relative_error = beta * abs(y[-1]) / reciprocal  # (7)
        # By (6), A⁻¹ times the Ritz vector is free, and it is the better vector.
        self._weights, self._remainder = reciprocal * y, y[-1] * following
        if self.alive:
            self.basis.append(following / beta)
            betas.append(beta)
        if self.alive and self.modified:
            # The next α needs no solve, so this process is one Ritz value ahead.
            alphas.append(_inner(self.basis[-1], self.basis[-1]))
            reciprocal = self.tridiagonal.eigenpair(-1)[0]
        self.value = 1 / reciprocal
        self.bound = self.value / (1 + relative_error)

    @property
    def vector(self) -> Array:
        terms = zip(self._weights, self.basis, strict=False)
        return sum((weight * q for weight, q in terms), self._remainder)


def _inner(x: Array, y: Array) -> float:
    return float(np.vdot(x, y).real)


def _raise_shift(search: Search, guess: float) -> bool:
    """Factor nearer the eigenvalue, and return whether that leaves work to be done."""
    base = search.shift
    shift = min(max(guess, (base + search.upper) / 2), search.closing_shift())
    while shift - base > search.allowance / 16:
        if search.invert(shift):
            return True
        shift = (base + shift) / 2
    # Everything above the last shift fails, so bisection closes the bracket.
    while not search.closed:
        search.begin_step()
        inverse = search.invert((search.lower + search.upper) / 2)
        search.end_step(search.estimate)
        if inverse is not None:
            return not search.closed
    return False
