"""The bracket around the smallest eigenvalue, and the test for stopping.

Only evidence moves the bracket: an inertia, a Rayleigh quotient or a bound from an
embedding's spectrum, each widened by a bound on its own rounding. A method only
proposes shifts and vectors, and the search finds the evidence itself. So a method that
goes astray is slow or fails, but cannot give a false bracket.
"""

import math

from scipy_toeplitz_eig._bracket.ledger import Ledger
from scipy_toeplitz_eig._bracket.result import Request
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length
from scipy_toeplitz_eig._problems import Inverse, Problem
from scipy_toeplitz_eig._types import EPS, Array

# The shares of the tolerance that are set aside for the rounding of an inertia and of a
# Rayleigh quotient. Evidence whose error bound is larger is redone more precisely.
INERTIA_SHARE = 1 / 8
QUOTIENT_SHARE = 5 / 16
# No bound lies nearer to its evidence than this many roundings of the norm. That covers
# the bound's own sum, and leaves room for the rounding of a value compared with it.
CUSHION = 16
# The shares of the permitted residual and width that are aimed for. The rest absorbs
# the rounding of the test itself, and of a user's check.
AIM = 0.9
WIDTH_AIM = 0.97


class Search(Ledger[float]):
    """The state of a search for the smallest eigenpair.

    Attributes
    ----------
    slack
        An absolute tolerance on top of the request's, for a search within another.
    estimate
        The least Rayleigh quotient seen, kept inside the bracket.
    vector, product, quotient
        The best unit vector offered, the matrix times it, and its Rayleigh quotient.
    quotient_error
        A bound on the rounding of that quotient.
    inverse, shift
        The inverse at the highest shift that factored, and that shift.
    polisher
        An inverse at a shift just above the eigenvalue, if one was made.
    cushion
        The least margin of a bound, which is about the rounding of a product.
    """

    def __init__(
        self, problem: Problem, request: Request, method: str, default_maxiter: int
    ) -> None:
        super().__init__(problem, request, method, default_maxiter)
        self.allowance = problem.allowance
        self._tol, self.slack = request.tol, 0.0
        self.cushion = CUSHION * EPS * problem.norm
        self._lower = problem.floor
        self._upper = self.estimate = self.quotient = self.quotient_error = math.inf
        self.vector: Array | None = None
        self.product: Array | None = None
        self.inverse: Inverse | None = None
        self.polisher: Inverse | None = None
        self.shift = -math.inf
        self._sharpened: Array | None = None

    @property
    def tolerance(self) -> float:
        """The widest bracket, and the largest residual, that keep the promise."""
        return self._tol * abs(self.estimate) + self.slack + self.allowance

    @property
    def closed(self) -> bool:
        """Whether the bracket is narrow enough."""
        return self._upper - self._lower <= self.tolerance < math.inf

    @property
    def done(self) -> bool:
        """Whether the whole promise is kept, the vector included."""
        return self.closed and not self.wants_better_vector()

    def closing_shift(self) -> float:
        """Return a shift at which a definite matrix closes the bracket."""
        return self._likely_upper() - (WIDTH_AIM - INERTIA_SHARE) * self.tolerance

    def accuracy_goal(self, estimate: float) -> float:
        """Return an error of the estimate at which the closing shift is safe to try."""
        return (self._tol * abs(estimate) + self.slack) / 2 + self.allowance / 16

    def residual_norm(self) -> float:
        """Return the norm of the best vector's residual, or inf without a vector."""
        if self.vector is None or self.product is None:
            return math.inf
        return core.misfit(self.vector, self.product, self.estimate)[1]

    def wants_better_vector(self) -> bool:
        """Return whether a vector was asked for and is not yet good enough."""
        return self.request.want_vectors and self.residual_norm() > AIM * self.tolerance

    def offer(self, x: Array) -> float:
        """Return the Rayleigh quotient of `x`, and keep it if it is the best so far."""
        size = length(x)
        if not 0 < size < math.inf:
            return math.inf
        return self._measure(x * (1 / size))[0]

    def is_definite(self, shift: float) -> bool:
        """Test the shifted matrix, and tighten the bracket by the outcome."""
        return self._test(shift, self._margin(shift), False)[0]

    def invert(self, shift: float, checked: bool = True) -> Inverse | None:
        """Do as `is_definite`, but return the inverse on success.

        Unless it is `checked`, the factorization costs less, and is no evidence.
        """
        margin = self._margin(shift) if checked else math.inf
        inverse = self._test(shift, margin, True)[1]
        if inverse is not None and shift > self.shift:
            self.inverse, self.shift = inverse, shift
        return inverse

    def _measure(self, x: Array) -> tuple[float, float, float]:
        """Offer a unit vector. Return its quotient, its error and its residual norm."""
        self.n_matvecs += 1
        product, error = self.problem.multiply_for_quotient(x)
        rough = core.misfit(x, product, 0.0)[0]
        quotient, summation, residual = _corrected(rough, x, product, rough)
        error += summation
        # Once the bracket is closed, only the residual matters.
        if quotient <= self.quotient + self.cushion or (
            self.closed
            and math.hypot(residual, quotient - self.estimate) < self.residual_norm()
        ):
            self._keep(x, product, quotient, error)
        self._bound_above(quotient, error)
        return quotient, error, residual

    def _keep(self, x: Array, product: Array, quotient: float, error: float) -> None:
        self.vector, self.product = x, product
        self.quotient, self.quotient_error = quotient, error

    def _bound_above(self, value: float, error: float) -> None:
        """Take account of evidence that the eigenvalue is at most value + error."""
        self._upper = min(self._upper, value + error + self.cushion)
        self.estimate = min(self.estimate, value)
        self._settle()

    def _bound_below(self, value: float, error: float) -> None:
        """Take account of evidence that the eigenvalue is at least value − error."""
        self._lower = max(self._lower, value - error - self.cushion)
        self._settle()

    def _sharpen(self) -> float:
        """Find the best vector's quotient accurately, and bound its residual norm."""
        x = self._sharpened = self.vector
        assert x is not None
        self.n_matvecs += 1
        residual, error = self.problem.accurate_residual(x, self.quotient)
        self.quotient, summation, size = _corrected(self.quotient, x, residual, 0.0)
        self.quotient_error = error + summation
        self.estimate = min(self._upper, self.quotient)
        self._bound_above(self.quotient, self.quotient_error)
        return 1.01 * size + error

    def _likely_upper(self) -> float:
        """Return the upper bound that sharpening the best quotient should give."""
        return min(self._upper, self.estimate + QUOTIENT_SHARE * self.tolerance)

    def _margin(self, shift: float) -> float:
        """Return an error of the inertia at `shift` that would cost little."""
        if self.estimate == math.inf:
            return self.allowance
        distance = max(self.tolerance, self.estimate - shift)
        return INERTIA_SHARE * distance

    def _test(
        self, shift: float, margin: float, want_inverse: bool
    ) -> tuple[bool, Inverse | None]:
        self.n_factorizations += 1
        definite, error, inverse = self.problem.test(shift, margin, want_inverse)
        if definite:
            self._bound_below(shift, error)
        else:
            self._bound_above(shift + error, 0.0)
        return definite, inverse

    def _settle(self) -> None:
        """Keep the estimate inside, and sharpen a quotient if that would close."""
        self.estimate = max(self._lower, self.estimate)
        if self.vector is not self._sharpened and not self.closed:
            best = self.quotient + 2 * self.cushion
            if best - self._lower <= self.tolerance:
                self._sharpen()


def _corrected(
    value: float, x: Array, y: Array, multiple: float
) -> tuple[float, float, float]:
    """Return the quotient of x, its rounding, and the norm of its residual at `value`.

    That residual is y − multiple·x. A sum of n terms can err by n roundings of their
    size, which here is the residual's.
    """
    along, size = core.misfit(x, y, multiple)
    return value + along, 2 * EPS * (abs(value) + (len(x) + 4) * size), size
