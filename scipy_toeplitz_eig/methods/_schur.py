"""Bounds from the QR factorization of T, which the generalized Schur algorithm gives.

N. Mastronardi, M. Van Barel and R. Vandebril, "A Schur-based algorithm for computing
the smallest eigenvalue of a symmetric positive definite Toeplitz matrix", report
TW 461, K.U.Leuven, 2006.
"""

import math
import numbers
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._bracket import (
    IterativeMethod,
    Request,
    ToeplitzSearch,
    factor_at_origin,
    no_step_left,
    probe,
)
from scipy_toeplitz_eig._bracket.departure import (
    ROUNDED_UP,
    has_objects,
    lost_in_rounding,
)
from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.generalized_schur import (
    TriangularSummary,
    summarise,
)
from scipy_toeplitz_eig._problems import ToeplitzProblem
from scipy_toeplitz_eig._types import EPS, Array, FloatArray
from scipy_toeplitz_eig._validation import (
    as_double,
    as_vector,
    check_choice,
    check_finite,
    rounding_tolerance,
)
from scipy_toeplitz_eig.methods._newton import iterate_from
from scipy_toeplitz_eig.methods._secular import Secular

# On a cluster Fassino's bound creeps, and Newton's steps are far cheaper. A well
# separated eigenvalue takes fewer than half this many.
MAX_FASSINO_STEPS = 24


class Interval(NamedTuple):
    """Bounds on the smallest eigenvalue, and the lower one after each pass."""

    lower: float
    upper: float
    history: FloatArray


@dataclass(frozen=True)
class Schur(IterativeMethod):
    """Fassino's and Duff and Vömel's bounds on a singular value, then a root finder.

    The bounds come from TᴴT, which holds only half the digits, so another method goes
    on from them. `interval` gives the bounds themselves. A step is one factorization of
    either kind, in O(n²) time and O(n) memory, and the estimate of a pass through the
    paper's Algorithm 5 is its lower bound. The order is limited to 16,384.

    This is slower than `Newton` alone, since a pass costs more than the steps it saves.

    Parameters
    ----------
    threshold : float, optional
        The passes end when the last diagonal entry of R, in T − σI = QR, is under
        ``threshold * sqrt(n)`` for a unit diagonal. The default is the paper's, and
        ends them at once on many large, nearly singular matrices. With 0 they go on
        until rounding stops them.
    finish : {"newton", "secular"}, optional
        `Newton` goes on from the lower bound, as in the paper's Example 3. `Secular`
        takes the upper bound as its first shift, as in Example 2.

    Examples
    --------
    >>> from scipy_toeplitz_eig import methods, toeplitz_eigmin
    >>> method = methods.Schur(finish="secular")
    >>> toeplitz_eigmin([2, 1, 0, 0], method=method)[0].round(6)
    array([0.381966])
    """

    threshold: float = 1e-4
    finish: Literal["newton", "secular"] = "newton"

    name = "schur"
    _max_order = 1 << 14

    def __post_init__(self) -> None:
        check_choice(self.finish, "finish", ("newton", "secular"))
        remedy = f"threshold is {self.threshold!r}; pass a finite number, 0 or more"
        if not isinstance(self.threshold, numbers.Real):
            raise TypeError(remedy)
        if not 0 <= float(self.threshold) < math.inf:
            raise ValueError(remedy)

    @standard_arithmetic
    def interval(self, c: ArrayLike) -> Interval:
        """Enclose the smallest eigenvalue by the paper's Algorithm 5 alone.

        Parameters
        ----------
        c : array_like
            The first column of a Hermitian Toeplitz matrix.

        Returns
        -------
        lower, upper : float
            Fassino's bound and Duff and Vömel's. They are true: a factorization and a
            Rayleigh quotient check them, and widen them for rounding.
        history : ndarray
            The lower bound after each pass, unchecked. The last pass repeats it, unless
            the limit of 24 ended them.

        Examples
        --------
        >>> from scipy_toeplitz_eig import gallery, methods
        >>> lower, upper, history = methods.Schur().interval(gallery.cvl(64))
        >>> print(f"[{lower:.7f}, {upper:.7f}] in {len(history)} passes")
        [0.0078148, 0.0078150] in 4 passes
        """
        given = as_vector(c, "c")
        self._check_scope(len(given), given.dtype.kind == "c", "toeplitz", 1)
        column = as_double(given)
        check_finite(column, "c")
        slack = rounding_tolerance(given.dtype) * np.abs(column).max(initial=0)
        if not len(column) or abs(column[0].imag) > slack:
            raise ValueError("c must begin with a real entry; pass a first column")
        lost = lost_in_rounding(given[None], column[None], has_objects(c))
        departure = 0.0 if lost is None else ROUNDED_UP * lost.item()
        if not column.any():
            return Interval(0.0 - departure, departure, np.zeros(1))
        request = Request(1, 0.0, None, None, False, None, None)
        with np.errstate(under="ignore"):
            problem = ToeplitzProblem(column)
            search, check = (
                ToeplitzSearch(problem, request, self.name, MAX_FASSINO_STEPS)
                for _ in range(2)
            )
            lower, upper = enclose(search, self.threshold)
            # A search with no estimate yet checks a factorization to working precision.
            retreat = 0.0
            while not check.is_definite(lower - retreat):
                retreat = 4 * retreat + check.allowance
            if upper == math.inf:
                # The matrix is so nearly singular that the first pass broke down.
                probe(search, search.shift)
        upper = search.upper if upper == math.inf else max(upper, search.upper)
        lower = min(lower, check.lower)
        return Interval(
            math.nextafter(lower * problem.scale - departure, -math.inf),
            math.nextafter(upper * problem.scale + departure, math.inf),
            search.info().history,
        )

    def _narrow(self, search: ToeplitzSearch) -> None:
        lower, upper = enclose(search, self.threshold)
        if self.finish == "newton":
            iterate_from(search, lower)
        else:
            Secular()._iterate(search, lower, upper)


def enclose(search: ToeplitzSearch, threshold: float) -> tuple[float, float]:
    """Run Algorithm 5, and return its lower and upper bound."""
    problem = search.problem
    # Singular values are eigenvalues only while the shifted matrix is definite.
    lower, upper = factor_at_origin(search), math.inf
    threshold *= math.sqrt(problem.order) * (problem.column[0].real - lower)
    for _ in range(MAX_FASSINO_STEPS):
        if no_step_left(search):
            search.is_definite(lower)
        search.begin_step()
        summary, increment = _factor(search, problem.column, lower), 0.0
        if summary is not None:
            # Duff and Vömel's vector also serves for a Rayleigh quotient.
            upper = lower + 1 / float(np.linalg.norm(summary.image))
            search.offer(summary.image)
            if summary.diagonal[-1] > threshold:
                increment = fassino(summary)
        # An increment means nothing if its square is within the rounding of TᴴT.
        # Once rounding has carried the bound past λ₁, each one would double the excess.
        done = increment <= math.sqrt(EPS) * problem.norm or lower >= search.estimate
        lower += 0.0 if done else increment
        search.end_step(lower)
        if done:
            break
    return lower, upper


def _factor(
    search: ToeplitzSearch, column: Array, shift: float
) -> TriangularSummary | None:
    """Run Algorithm 4 on the generator of T − shift·I."""
    column = column.copy()
    column[0] -= shift
    product = search.multiply(column) - shift * column
    search.n_factorizations += 1
    return summarise(Displacement.of_gram(product, column.conj(), column[::-1]))


def fassino(summary: TriangularSummary) -> float:
    """Return Algorithm 2's lower bound δ on the smallest singular value of R."""
    pivots = summary.diagonal**2
    # By Lemma 2.1, x is −R(k, k) times the part of R⁻¹'s column above the diagonal.
    x_squares = np.maximum(pivots * summary.squares - 1, 0)
    delta2 = float(pivots[0])
    for rho2, x2 in zip(pivots[1:].tolist(), x_squares[1:].tolist(), strict=True):
        # δ²E of Theorem 2.1 is the smaller root of t² − (δ²(1 + x²) + ρ²)t + δ²ρ².
        # Dividing their product by the larger root avoids the cancellation in E.
        half_gap = math.hypot((delta2 * (x2 - 1) + rho2) / 2, delta2 * math.sqrt(x2))
        delta2 *= rho2 / ((delta2 * (x2 + 1) + rho2) / 2 + half_gap)
    return math.sqrt(delta2)
