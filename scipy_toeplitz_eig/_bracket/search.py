"""The bracket around the smallest eigenvalue, and the test for stopping.

Only evidence moves the bracket: a factorization's pivots, a bound from an embedding's
spectrum or a Rayleigh quotient, each widened by a margin for its rounding. A method's
own estimates only choose where to look, so a method that goes astray is slow or fails,
but cannot give a false bracket.
"""

import numpy as np

from scipy_toeplitz_eig._bracket.ledger import Ledger
from scipy_toeplitz_eig._bracket.problem import (
    Inverse,
    Problem,
    relative_allowance,
)
from scipy_toeplitz_eig._bracket.result import Request
from scipy_toeplitz_eig._types import EPS, Array

# The margins, as shares of the allowance δ and of its least value, 256 roundings.
# docs/promise.rst has the measured errors.
FACTOR_MARGIN = 1 / 4
PRODUCT_MARGIN = 3 / 16
# The share of tol·|λ| that is added to the first.
TOL_MARGIN = 1 / 16
# The shares of the permitted residual and width that are aimed for. The rest absorbs
# the rounding of the test itself, and of a user's check.
AIM = 0.9
WIDTH_AIM = 0.97
# Above this order the O(n²) recurrence is too slow to settle a doubtful failure.
MAX_ARBITER_ORDER = 1 << 17
# Without it, shifts are tried at distances from the estimate that grow by this factor.
SALVAGE_STEP = 4


class Search(Ledger):
    """The state of a search for the smallest eigenpair.

    Attributes
    ----------
    lower, upper
        The bracket, margins included.
    slack
        An absolute tolerance on top of the request's, for a search within another.
    estimate
        The least Rayleigh quotient seen, kept inside the bracket.
    vector, product, quotient
        The best unit vector offered, the matrix times it, and its Rayleigh quotient.
    plain
        Whether every factorization is by the plain recurrence, since the superfast one
        has been caught out.
    inverse, shift
        The inverse at the highest shift that `invert` succeeded at, and that shift.
    """

    lower: float
    upper: float
    estimate: float

    def __init__(
        self, problem: Problem, request: Request, method: str, default_maxiter: int
    ) -> None:
        super().__init__(problem, request, method, default_maxiter)
        self.allowance = problem.allowance
        self.slack = 0.0
        # Unlike a recurrence's error, an FFT's does not grow like √n.
        self.product_margin = PRODUCT_MARGIN * 256 * EPS * problem.norm
        self.lower = problem.floor - self.product_margin
        self.upper = self.estimate = self.quotient = np.inf
        self.vector: Array | None = None
        self.product: Array | None = None
        self.inverse: Inverse | None = None
        self.shift = -np.inf
        self.plain = False

    @property
    def tolerance(self) -> float:
        """The widest bracket, and the largest residual, that keep the promise."""
        return self._leeway(self.estimate) + self.allowance

    @property
    def factor_margin(self) -> float:
        """The room left for a factorization's error. A loose `tol` gives it more."""
        size = self.estimate if self.estimate < np.inf else 0
        return FACTOR_MARGIN * self.allowance + TOL_MARGIN * self._leeway(size)

    @property
    def closed(self) -> bool:
        """Whether the bracket is narrow enough."""
        return self.upper - self.lower <= self.tolerance < np.inf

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
        """Return a shift at which a successful factorization closes the bracket."""
        return self.upper - WIDTH_AIM * self.tolerance + self.factor_margin

    def accuracy_goal(self, estimate: float) -> float:
        """Return an error of the estimate at which the closing shift is safe to try."""
        return self._leeway(estimate) / 2 + self.allowance / 16

    def residual_norm(self) -> float:
        """Return the norm of the best vector's residual, or inf without a vector."""
        if self.vector is None or self.product is None:
            return np.inf
        return float(np.linalg.norm(self.product - self.estimate * self.vector))

    def wants_better_vector(self) -> bool:
        """Return whether a vector was asked for and is not yet good enough."""
        return self.request.want_vectors and self.residual_norm() > AIM * self.tolerance

    def offer(self, x: Array, product: Array | None = None) -> float:
        """Return the Rayleigh quotient of `x`, and keep it if it is the best so far.

        `product` is the matrix times `x`, if that is known to working precision.
        """
        length = np.linalg.norm(x)
        if not 0 < length < np.inf:
            return np.inf
        x = x / length
        product = self.multiply(x) if product is None else product / length
        quotient = float(np.vdot(x, product).real)
        # Summing n terms can err by n roundings of the quotient. The correction's
        # terms are those of the residual, which are far smaller.
        quotient += float(np.vdot(x, product - quotient * x).real)
        if quotient <= self.quotient + self.product_margin / 4:
            self.vector, self.product, self.quotient = x, product, quotient
        self.bound_above(quotient)
        return quotient

    def bound_above(self, quotient: float) -> None:
        """Take account of a Rayleigh quotient that is as accurate as a product."""
        self.upper = min(self.upper, quotient + self.product_margin)
        if self.upper < self.lower:
            # A quotient is the surer evidence, so a factorization was wrong.
            self.lower = self.problem.floor - self.product_margin
        self.estimate = max(self.lower, min(self.estimate, quotient))

    def bound_below(self, floor: float) -> None:
        """Take account of a lower bound that is as accurate as a product."""
        self.lower = max(self.lower, floor - self.product_margin)
        self.estimate = max(self.lower, self.estimate)

    def distrust(self) -> bool:
        """Change to the plain recurrence for good, and return whether that is new."""
        if self.plain or self.problem.order > MAX_ARBITER_ORDER:
            return False
        # The highest shift that succeeded may lie above the eigenvalue.
        self.plain, self.inverse, self.shift = True, None, -np.inf
        return True

    def is_definite(self, shift: float, plain: bool = False) -> bool:
        """Test the shifted matrix, and tighten the bracket by the outcome."""
        plain = plain or self.plain
        definite = self.problem.is_definite(shift, plain, self._harmless_doubt(shift))
        return self._record(shift, definite, plain)

    def invert(self, shift: float, plain: bool = False) -> Inverse | None:
        """Do as `is_definite`, but return the inverse on success."""
        plain = plain or self.plain
        inverse = self.problem.invert(shift, plain, self._harmless_doubt(shift))
        if not self._record(shift, inverse is not None, plain):
            return None
        if shift > self.shift:
            self.inverse, self.shift = inverse, shift
        return inverse

    def salvage(self) -> None:
        """Narrow a bracket that doubt keeps open, by shifts far enough to be tested."""
        distance = SALVAGE_STEP * self.tolerance
        while SALVAGE_STEP * distance < self.upper - self.lower:
            shift = self.estimate - distance
            self._record(shift, self.problem.is_definite(shift, False, distance), False)
            distance *= SALVAGE_STEP

    def _leeway(self, estimate: float) -> float:
        return self.request.tol * abs(estimate) + self.slack

    def _would_close(self, shift: float) -> bool:
        """Return whether a success at `shift`, if free of doubt, closes the bracket."""
        width = self.upper - (shift - FACTOR_MARGIN * self.allowance)
        return not self.closed and width <= self.tolerance < np.inf

    def _harmless_doubt(self, shift: float) -> float:
        """Return how much doubt in a factorization is not worth any work to dispel."""
        return (
            self.tolerance - (self.upper - shift)
            if self._would_close(shift)
            else np.inf
        )

    def _record(self, shift: float, definite: bool, plain: bool) -> bool:
        """Tighten the bracket by a factorization, and return the final verdict."""
        self.n_factorizations += 1
        margin, doubt = FACTOR_MARGIN * self.allowance, self.problem.doubt
        if definite:
            self.lower = max(self.lower, shift - max(margin, doubt))
        elif plain:
            # The plain recurrence runs in double-double, so its failure counts too.
            self.upper = min(self.upper, shift + margin)
        self.estimate = max(self.lower, min(self.estimate, self.upper))
        if (
            definite
            and self._would_close(shift)
            and self.problem.order <= MAX_ARBITER_ORDER
        ):
            return plain or self.is_definite(shift, plain=True)
        return definite
