"""The matrix as a method sees it: checked, scaled, and with its rounding allowance."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple, Protocol

import numpy as np
import scipy.linalg

from scipy_toeplitz_eig._bracket.windowed_tones import WindowedTones, window_weights
from scipy_toeplitz_eig._embedding import HermitianEmbedding
from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._factor.inertia import Inertia, inertia
from scipy_toeplitz_eig._factor.schur import factor
from scipy_toeplitz_eig._factor.split_products import AccurateResiduals
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import NEGLIGIBLE
from scipy_toeplitz_eig._types import EPS, Array

# The norm's lower bound is improved when it is this far below its upper bound.
LOOSE_NORM = 4.0
POWER_STEPS = 8
# An inertia that cannot be established is tried again, at these shares of its margin
# under the shift, since an eigenvalue of the matrix or a leading block is in the way.
NUDGES = (0.0, 0.31, 0.53)
# The error that an accurate residual aims for, as a share of the allowance.
RESIDUAL_GOAL = 1 / 512


def relative_allowance(order: int) -> float:
    """Return the promise's δ for a matrix of norm one."""
    return max(256, 4 * math.sqrt(order)) * EPS


class Inverse(Protocol):
    """An approximate inverse of a shifted problem."""

    def solve(self, x: Array) -> Array:
        """Apply the inverse to a contiguous vector, and return a new array."""


class Verdict(NamedTuple):
    """Whether a shifted matrix is definite, and its inverse if so and if wanted.

    The verdict is exact for some shift within `error` of the given one.
    """

    definite: bool
    error: float
    inverse: Inverse | None = None


class Problem(ABC):
    """A Hermitian matrix of order one in size, whose smallest eigenvalues are wanted.

    Attributes
    ----------
    order, dtype
        The matrix's order, and float64 or complex128.
    scale
        The user's matrix is `scale` times this one. It is a power of two, negated
        when the largest eigenvalues are wanted.
    norm
        A lower bound on the 2-norm, within a small factor of it.
    floor
        A lower bound on the eigenvalues.
    product_error
        A bound on the error of `multiply`, for a unit vector.
    own_matvecs, own_factorizations
        The work that no method asked for: finding `norm`, and repeating a test.
    """

    order: int
    dtype: np.dtype
    scale: float
    norm: float
    floor: float
    product_error: float
    own_matvecs = own_factorizations = 0

    @property
    def allowance(self) -> float:
        """The promise's δ, or a little less, since `norm` is a lower bound."""
        return relative_allowance(self.order) * self.norm

    def noise(self, rng: np.random.Generator) -> Array:
        """Return a random vector of about unit length."""
        count = self.order * self.dtype.itemsize // 8
        reach = (3 / count) ** 0.5
        return rng.uniform(-reach, reach, count).view(self.dtype)

    @abstractmethod
    def multiply(self, x: Array) -> Array:
        """Return the product with a contiguous vector of type `dtype`."""

    def multiply_for_quotient(self, x: Array) -> tuple[Array, float]:
        """Return the product y with a unit x, and a bound on the error of xᴴy."""
        return self.multiply(x), self.product_error

    @abstractmethod
    def accurate_residual(self, x: Array, value: float) -> tuple[Array, float]:
        """Return the product less value·x for a unit x, and a bound on its error."""

    @abstractmethod
    def test(self, shift: float, margin: float, want_inverse: bool) -> Verdict:
        """Factor the shifted matrix, with an error of at most `margin` if possible.

        An infinite margin asks for no bound at all.
        """

    @abstractmethod
    def toarray(self) -> Array:
        """Return the dense matrix."""


class ToeplitzProblem(Problem):
    """The Hermitian Toeplitz matrix with a given finite first column, times `sign`."""

    def __init__(
        self, column: Array, sign: int = 1, options: FFTOptions = DEFAULT_OPTIONS
    ) -> None:
        self.order, self.dtype, self.options = len(column), column.dtype, options
        self.column = np.empty(self.order, self.dtype)
        self.scale = core.scale_column(column, sign, NEGLIGIBLE, self.column)

        # The matrix is a principal submatrix of the embedding, so their spectra
        # interlace.
        self.embedding = embedding = HermitianEmbedding(
            self.column, window_weights(self.order), options
        )
        least, error = embedding.least, embedding.error
        self.tones = WindowedTones(embedding)
        self.norm = max(-self.tones.lowest, self.tones.highest)
        largest = max(-least, embedding.largest)
        if LOOSE_NORM * self.norm < largest:
            self._improve_norm()
        self.floor = least - error - EPS * largest
        self.product_error = error + 2.1 * self.embedding.rounding * largest
        goal = RESIDUAL_GOAL * self.allowance
        self._residuals = AccurateResiduals(self.column, goal, options)
        # The precision that the last test took, and the widest margin that a count
        # missed in working precision.
        self._slices, self._missed_margin = 1, 0.0

    def multiply(self, x: Array) -> Array:
        return self.embedding.multiply(x)

    def multiply_for_quotient(self, x: Array) -> tuple[Array, float]:
        return self.embedding.multiply_for_quotient(x)

    def accurate_residual(self, x: Array, value: float) -> tuple[Array, float]:
        return self._residuals(x, value)

    def factor(
        self, shift: float, *, definite: bool = True, slices: int = 1
    ) -> Factorization | None:
        """Factor the shifted matrix, with no check."""
        with np.errstate(all="ignore"):
            return factor(
                self.column,
                shift,
                definite=definite,
                slices=slices,
                options=self.options,
            )

    def inertia(
        self,
        shift: float,
        margin: float,
        *,
        two_sided: bool = False,
        max_count: float = math.inf,
    ) -> Inertia | None:
        """Count the eigenvalues under `shift`, to within `margin` if possible."""
        slices = 2 if margin <= self._missed_margin else 1
        found = inertia(
            self.column,
            shift,
            margin,
            two_sided=two_sided,
            max_count=max_count,
            slices=slices,
            options=self.options,
        )
        if found is not None and found.slices > slices:
            self._missed_margin = max(self._missed_margin, margin)
        return found

    def test(self, shift: float, margin: float, want_inverse: bool) -> Verdict:
        if margin == math.inf:
            factorization = self.factor(shift, slices=self._slices)
            return self._verdict(factorization is not None, margin, factorization)
        best = Verdict(False, math.inf)
        for nudge in NUDGES:
            self.own_factorizations += nudge > 0
            moved = shift - nudge * margin
            found = inertia(
                self.column,
                moved,
                (1 - nudge) * margin,
                definite=True,
                predictor=want_inverse,
                slices=self._slices,
                options=self.options,
            )
            if found is not None and found.error + (shift - moved) < best.error:
                self._slices = min(found.slices, 2)
                error = found.error + (shift - moved)
                best = self._verdict(found.count == 0, error, found.factorization)
            if best.error <= margin:
                break
        return best

    def toarray(self) -> Array:
        return scipy.linalg.toeplitz(self.column)

    def _verdict(
        self, definite: bool, error: float, factorization: Factorization | None
    ) -> Verdict:
        inverse = factorization and GohbergSemencul(factorization, self.options)
        return Verdict(definite, error, inverse)

    def _improve_norm(self) -> None:
        """Run the power method, for a column whose weight is in lags the tones damp."""
        x = self.column
        self.norm = max(self.norm, float(np.linalg.norm(x)))
        for _ in range(POWER_STEPS):
            x = self.multiply(x / np.linalg.norm(x))
            self.norm = max(self.norm, float(np.linalg.norm(x)))
        self.own_matvecs += POWER_STEPS
