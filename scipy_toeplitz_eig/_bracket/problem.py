"""The matrix as a method sees it: checked, scaled, and with its rounding allowance."""

import math
from abc import ABC, abstractmethod
from typing import Protocol

import numpy as np
import scipy.linalg

from scipy_toeplitz_eig._bracket.doubt import has_true_inertia, predictor_error
from scipy_toeplitz_eig._bracket.symbol import Tones, weigh
from scipy_toeplitz_eig._embedding import HermitianEmbedding
from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._factor.schur import factor
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._scaling import binary_scale
from scipy_toeplitz_eig._types import EPS, Array

# Entries this far below the largest are dropped. All of them together move no
# eigenvalue by a rounding error, and subnormal ones would slow every FFT.
NEGLIGIBLE = 2.0**-90
# The norm's lower bound is improved when it is this far below its upper bound.
LOOSE_NORM = 4.0
POWER_STEPS = 8
# Over thousands of matrices made of close tones, the superfast factorization erred by
# less than this many roundings of its coherence.
COHERENCE_ERROR = 8 * EPS
# The error along the predictor is multiplied by this, to cover other directions.
SAMPLE_SAFETY = 4


def relative_allowance(order: int) -> float:
    """Return the promise's δ for a matrix of norm one."""
    return max(256, 4 * math.sqrt(order)) * EPS


class Inverse(Protocol):
    """An approximate inverse of a shifted problem."""

    def solve(self, x: Array) -> Array:
        """Apply the inverse to a contiguous vector, and return a new array."""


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
        A lower bound on the eigenvalues, up to the rounding of a product.
    doubt
        How far under its shift an eigenvalue might lie despite the latest successful
        factorization, beyond a few roundings.
    own_matvecs, own_solves, own_factorizations
        The work spent on finding `norm` and `doubt`.
    """

    order: int
    dtype: np.dtype
    scale: float
    norm: float
    floor: float
    doubt = 0.0
    own_matvecs = own_solves = own_factorizations = 0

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

    @abstractmethod
    def is_definite(self, shift: float, plain: bool = False, margin: float = 0) -> bool:
        """Return whether the shifted matrix factors with positive pivots.

        Success can be trusted up to `doubt`, and no work is spent on getting that under
        `margin`. Failure can be trusted only with `plain`, which may be O(n²).
        """

    @abstractmethod
    def invert(
        self, shift: float, plain: bool = False, margin: float = 0
    ) -> Inverse | None:
        """Return the shifted matrix's inverse, or None where `is_definite` fails."""

    @abstractmethod
    def toarray(self) -> Array:
        """Return the dense matrix."""


class ToeplitzProblem(Problem):
    """The Hermitian Toeplitz matrix with a given finite first column, times `sign`."""

    def __init__(
        self, column: Array, sign: int = 1, options: FFTOptions = DEFAULT_OPTIONS
    ) -> None:
        self.order, self.dtype, self.options = len(column), column.dtype, options
        self.scale = sign * binary_scale(column)
        self.column = column = column * (1 / self.scale)
        column[np.abs(column) < NEGLIGIBLE] = 0
        column[0] = column[0].real

        weighted = weigh(column)
        self.embedding = HermitianEmbedding(column, weighted, options)
        # The matrix is a principal submatrix of the embedding, so their spectra
        # interlace.
        eigenvalues = self.embedding.eigenvalues
        self.floor = float(eigenvalues.min())
        self.tones = Tones(weighted, self.embedding)
        self.norm = max(-self.tones.lowest, self.tones.highest)
        if LOOSE_NORM * self.norm < max(-self.floor, eigenvalues.max()):
            self._improve_norm()

    def multiply(self, x: Array) -> Array:
        return self.embedding.multiply(x)

    def is_definite(self, shift: float, plain: bool = False, margin: float = 0) -> bool:
        result = self._factor(shift, plain, margin, margin / COHERENCE_ERROR)
        if result is not None and self.doubt > margin and not len(result.predictor):
            # The doubt grew along the way, so it has to be examined after all.
            self.own_factorizations += 1
            result = self._factor(shift, plain, margin, -1)
        return result is not None

    def invert(
        self, shift: float, plain: bool = False, margin: float = 0
    ) -> GohbergSemencul | None:
        factorization = self._factor(shift, plain, margin, -1)
        return factorization and GohbergSemencul(factorization, self.options)

    def doubt_in(
        self, factorization: Factorization, shift: float, margin: float
    ) -> float:
        """Estimate a successful factorization's error, unless it is under `margin`."""
        worst = COHERENCE_ERROR * factorization.coherence
        if worst <= margin or not len(factorization.predictor):
            return worst
        inverse = GohbergSemencul(factorization, self.options)

        def shifted(x: Array) -> Array:
            self.own_matvecs += 1
            return self.multiply(x) - shift * x

        def solve(x: Array) -> Array:
            self.own_solves += 1
            return inverse.solve(x)

        # The predictor weights each eigenvector by its first entry, so it can be blind
        # to one. It only backs up the test that sees them all.
        sampled = SAMPLE_SAFETY * predictor_error(factorization, shifted)
        noise = self.noise(np.random.default_rng(0))
        if sampled < worst and has_true_inertia(shifted, solve, noise):
            return sampled
        return worst

    def toarray(self) -> Array:
        return scipy.linalg.toeplitz(self.column)

    def _factor(
        self, shift: float, plain: bool, margin: float, spare: float
    ) -> Factorization | None:
        result = factor(
            self.column, shift, plain=plain, spare=spare, options=self.options
        )
        self.doubt = 0.0 if result is None else self.doubt_in(result, shift, margin)
        return result

    def _improve_norm(self) -> None:
        """Run the power method, for a column whose weight is in lags the tones damp."""
        x = self.column
        self.norm = max(self.norm, float(np.linalg.norm(x)))
        for _ in range(POWER_STEPS):
            x = self.multiply(x / np.linalg.norm(x))
            self.norm = max(self.norm, float(np.linalg.norm(x)))
        self.own_matvecs += POWER_STEPS
