"""The bracket around the smallest eigenvalue, and the test for stopping.

Only evidence moves the bracket: an inertia, a Rayleigh quotient or a bound from an
embedding's spectrum, each widened by a bound on its own rounding. A method's estimates
only choose where to look, so a method that goes astray is slow or fails, but cannot
give a false bracket.
"""

import math

from scipy_toeplitz_eig._bracket.ledger import Ledger
from scipy_toeplitz_eig._bracket.problem import Inverse, Problem, relative_allowance
from scipy_toeplitz_eig._bracket.result import Request
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length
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


class Search(Ledger):
    """The state of a search for the smallest eigenpair.

    Attributes
    ----------
    lower, upper
        The bracket.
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

    lower: float
    upper: float
    estimate: float

    def __init__(
        self, problem: Problem, request: Request, method: str, default_maxiter: int
    ) -> None:
        super().__init__(problem, request, method, default_maxiter)
        self.allowance = problem.allowance
        self._tol, self.slack = request.tol, 0.0
        self.cushion = CUSHION * EPS * problem.norm
        self.lower = problem.floor
        self.upper = self.estimate = self.quotient = self.quotient_error = math.inf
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
        return self.upper - self.lower <= self.tolerance < math.inf

    @property
    def done(self) -> bool:
        """Whether the whole promise is kept, the vector included."""
        return self.closed and not self.wants_better_vector()

    def know_norm(self, norm: float) -> None:
        """Widen the allowance, given another lower bound on the matrix's norm."""
        self.allowance = max(
            self.allowance, relative_allowance(self.problem.order) * norm
        )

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

    def keep(self, x: Array, product: Array, quotient: float, error: float) -> None:
        """Make `x` the best vector."""
        self.vector, self.product = x, product
        self.quotient, self.quotient_error = quotient, error

    def bound_by_temple(self, classes: list[list[Array]], ceiling: float) -> None:
        """Take a vector for each of the eigenvalues that were counted under `ceiling`.

        Each list must lie exactly in a symmetry class of its own, and should start with
        its highest vector. docs/bounds.rst has the argument.
        """
        lowest = []
        for vectors in classes:
            bound = ceiling
            for x in vectors:
                is_last = x is classes[-1][-1]
                x = x * (1 / length(x))
                value, fall = self._temple(x, bound, is_last)
                if not (bound := value - fall - self.cushion) > -math.inf:
                    return
            lowest.append((x, bound, fall))
        others = [bound for x, bound, _ in lowest if x is not self.vector]
        falls = [fall for x, _, fall in lowest if x is self.vector]
        if falls:
            self.bound_by_quotient(falls[0], min(others, default=math.inf))
        else:
            self.bound_below(min(others), 0.0)

    def bound_by_quotient(self, distance: float, other: float = math.inf) -> None:
        """Take account of evidence that the eigenvalue is near the best quotient.

        It is at most `distance` under that quotient's exact value, or above `other`.
        """
        width = distance + 2 * (self.quotient_error + self.cushion)
        if distance < self.tolerance < width and self.vector is not self._sharpened:
            self._sharpen()
        self.bound_below(
            min(self.quotient - self.quotient_error - distance, other), 0.0
        )

    def bound_above(self, value: float, error: float) -> None:
        """Take account of evidence that the eigenvalue is at most value + error."""
        self.upper = min(self.upper, value + error + self.cushion)
        self.estimate = min(self.estimate, value)
        self._settle()

    def bound_below(self, value: float, error: float) -> None:
        """Take account of evidence that the eigenvalue is at least value − error."""
        self.lower = max(self.lower, value - error - self.cushion)
        self._settle()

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
            self.keep(x, product, quotient, error)
        self.bound_above(quotient, error)
        return quotient, error, residual

    def _temple(self, x: Array, ceiling: float, is_last: bool) -> tuple[float, float]:
        """Offer a unit vector, and return the two terms of Temple's lower bound."""
        quotient, error, residual = self._measure(x)
        if not (gap := ceiling - quotient - error) > 0:
            return quotient, math.inf
        size = 1.01 * residual + self.problem.product_error + self.cushion
        room = math.sqrt(gap * self.tolerance)
        if is_last and x is self.vector and 2 * size > room > 1.5 * residual:
            # Only the product's error bound keeps the bracket open.
            size = min(size, self._sharpen())
        return quotient - error, size * size / gap

    def _sharpen(self) -> float:
        """Find the best vector's quotient accurately, and bound its residual norm."""
        x = self._sharpened = self.vector
        assert x is not None
        self.n_matvecs += 1
        residual, error = self.problem.accurate_residual(x, self.quotient)
        self.quotient, summation, size = _corrected(self.quotient, x, residual, 0.0)
        self.quotient_error = error + summation
        self.estimate = min(self.upper, self.quotient)
        self.bound_above(self.quotient, self.quotient_error)
        return 1.01 * size + error

    def _likely_upper(self) -> float:
        """Return the upper bound that sharpening the best quotient should give."""
        return min(self.upper, self.estimate + QUOTIENT_SHARE * self.tolerance)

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
            self.bound_below(shift, error)
        else:
            self.bound_above(shift + error, 0.0)
        return definite, inverse

    def _settle(self) -> None:
        """Keep the estimate inside, and sharpen a quotient if that would close."""
        self.estimate = max(self.lower, self.estimate)
        if self.vector is not self._sharpened and not self.closed:
            best = self.quotient + 2 * self.cushion
            if best - self.lower <= self.tolerance:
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
