"""A Hermitian Toeplitz matrix as an eigenproblem."""

import math
from functools import lru_cache

import numpy as np

from scipy_toeplitz_eig._embedding import HermitianEmbedding
from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._factor.inertia import inertia
from scipy_toeplitz_eig._factor.schur import factor
from scipy_toeplitz_eig._factor.split_products import AccurateResiduals
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import Action, Classes
from scipy_toeplitz_eig._problems.base import (
    NUDGES,
    POWER_STEPS,
    Count,
    DenseForm,
    Problem,
    SmoothEnd,
    Verdict,
)
from scipy_toeplitz_eig._problems.blocks import max_order, toeplitz_form
from scipy_toeplitz_eig._problems.esprit import find_tones
from scipy_toeplitz_eig._problems.interior import Interior
from scipy_toeplitz_eig._problems.low_rank import LowRankBound, continued
from scipy_toeplitz_eig._problems.windowed_tones import WindowedTones, window_weights
from scipy_toeplitz_eig._scaling import NEGLIGIBLE
from scipy_toeplitz_eig._solve.sine import optimal_sine_eigenvalues
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# The norm's lower bound is improved when it is this far below its upper bound.
LOOSE_NORM = 4.0
# The error that an accurate residual aims for, as a share of the allowance.
RESIDUAL_GOAL = 1 / 512
# A low-rank bound on k eigenvalues takes 2k points and the first number more, up to the
# second. With fewer it is too low to part them, and with more it costs as a count does.
SPARE_POINTS, MAX_POINTS = 8, 96

_classes = lru_cache(maxsize=4)(Classes)


class ToeplitzProblem(Problem):
    """The Hermitian Toeplitz matrix with a given finite first column, times `sign`."""

    inverse_cost = 13

    def __init__(
        self, column: Array, sign: int = 1, options: FFTOptions = DEFAULT_OPTIONS
    ) -> None:
        self.order, self.dtype, self.options = len(column), column.dtype, options
        self.classes = _classes(self.order, self.dtype, True)
        self.max_dense_order = max_order(self.dtype.kind == "c")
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
        self.ceiling = embedding.largest + error + EPS * largest
        self.product_error = error + 2.1 * self.embedding.rounding * largest
        # The precision that the last test took.
        self._slices = 1

    def multiply(self, x: Array) -> Array:
        return self.embedding.multiply(x)

    def multiply_for_quotient(self, x: Array) -> tuple[Array, float]:
        return self.embedding.multiply_for_quotient(x)

    def accurate_residual(self, x: Array, value: float) -> tuple[Array, float]:
        return self._residuals(x, value)

    @lazy
    def _residuals(self) -> AccurateResiduals:
        goal = RESIDUAL_GOAL * self.allowance
        return AccurateResiduals(self.column, goal, self.options)

    def dense_form(self) -> DenseForm:
        # Scaling by a power of two did not round, and undoing it does not.
        return toeplitz_form(self.scale * self.column[None])

    def test(self, shift: float, margin: float, want_inverse: bool) -> Verdict:
        if margin == math.inf:
            factorization = self._factor(shift)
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

    def count(self, shift: float, margin: float, two_sided: bool) -> Count | None:
        plain = self.interior.count(shift, margin, two_sided)
        if plain is not None and plain.error <= margin:
            return plain
        return self.interior.count_between_bumps(shift, margin) or plain

    @lazy
    def interior(self) -> Interior:
        """What factors the matrix at shifts inside its spectrum."""
        return Interior(self, self.column, self.tones, self.options)

    def lower_bounds(self, k: int) -> FloatArray:
        points = 2 * k + SPARE_POINTS
        if points > min(MAX_POINTS, self.embedding.grid.size - 1):
            return super().lower_bounds(k)
        embedding = self.smooth_embedding
        bound = LowRankBound(embedding, self.order, points)
        return np.array(bound.lowest[:k]) - embedding.error

    def count_outliers(self) -> Count | None:
        """Add tones of rank r, which lifts at most r eigenvalues past any level."""
        if (tones := find_tones(-self.column)) is None:
            return None
        tones, rank = tones.with_rank(self.dtype)
        rest, rounding = tones.taken_from(-self.column)
        embedding = HermitianEmbedding(-rest, None, self.options)
        error, points = embedding.error + rounding, math.isqrt(self.order) // 2
        # The strongest tone gives the norm more closely than a windowed one does.
        strongest = tones.powers.max() * self.order / self.classes.number
        self.norm = max(self.norm, float(strongest) - embedding.largest - error)
        bound = LowRankBound(embedding, self.order, min(points, MAX_POINTS))
        return Count(bound.lowest[0], error, rank)

    def scatter(self) -> tuple[float, float]:
        squares = np.square(self.column[1:].view(float)).reshape(self.order - 1, -1)
        total = 2 * (np.arange(self.order - 1.0, 0, -1) @ squares).sum()
        return self.column.item(0).real, float(total)

    @lazy
    def smooth_embedding(self) -> HermitianEmbedding:
        """The embedding with a tail that fades out, if that has the higher spectrum."""
        longer = continued(self.column, self.options)
        is_better = longer is not None and longer.least > self.embedding.least
        return longer if longer is not None and is_better else self.embedding

    def invert(self, shift: float, count: Count | None = None) -> Action | None:
        with np.errstate(all="ignore"):
            found = self.interior.factor(shift, count and count.factorization)
        return found and half_action(GohbergSemencul(found, self.options))

    def quotients(self) -> FloatArray:
        return self.embedding.passenger_eigenvalues

    def sine_eigenvalues(self) -> FloatArray:
        return optimal_sine_eigenvalues(self.column.real)

    def smooth_end(self) -> SmoothEnd | None:
        shape = self.tones.shape()
        if not shape.is_smooth:
            return None
        depth, classes = max(shape.depth, self.allowance), self.classes

        def preconditioner(further: float) -> Action:
            return classes.whole(self.tones.preconditioner(depth + further).solve)

        starts = map(classes.parts_of_guess, self.tones.smooth_starts())
        return SmoothEnd(starts, preconditioner)

    def sure_start(self) -> Array:
        return np.eye(1, self.order, dtype=self.dtype)[0]

    def _factor(self, shift: float) -> Factorization | None:
        """Factor the shifted matrix if it seems definite, with no check."""
        with np.errstate(all="ignore"):
            return factor(self.column, shift, slices=self._slices, options=self.options)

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


def half_action(inverse: GohbergSemencul, sign: int = 1) -> Action:
    """Return `sign` times an inverse, which costs half as much within the classes."""
    return Action(inverse.half_solve, complex, sign)
