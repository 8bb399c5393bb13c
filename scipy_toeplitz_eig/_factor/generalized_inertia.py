"""Count the eigenvalues of a matrix of low displacement rank, with an error bound.

The bound comes from the residual GΘ of the last transfer. It needs Θ to be J-unitary
only roughly, and each node of the recursion is checked for that. The argument is in
docs/internals/displacement.rst.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.generalized_schur import GeneralizedSchur
from scipy_toeplitz_eig._factor.matrix_products import MatrixSpectra, MatrixTransform
from scipy_toeplitz_eig._factor.split_products import WIDE_EPS, more_slices
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array

# The precisions that are tried in turn, in slices.
PRECISIONS = (1, 2, 3, 5)
# How far from ±I a diagonal block of ΘᴴJΘ or ΘJΘᴴ may be, on the unit circle.
MAX_DEFECT = 1 / 2


class Signs(NamedTuple):
    """At most so many eigenvalues lie under σ − error.

    After a two-sided run, at least so many lie up to σ + error. `inverse` generates
    the negated inverse, and `slices` is the precision that this took.
    """

    negatives: int
    error: float
    inverse: Array
    slices: int


def signs(
    displacement: Displacement,
    shift: float,
    margin: float,
    two_sided: bool,
    slices: int,
    options: FFTOptions,
) -> Signs | None:
    """Factor A − shift·I, adding to `slices` until the error is at most `margin`."""
    best = None
    for precision in (each for each in PRECISIONS if each >= slices):
        run = _CheckedRun(displacement, shift, precision, options, two_sided)
        try:
            with np.errstate(all="ignore"):
                transfer = run.transfer()
                error = run.error(transfer, margin)
        except LinAlgError:
            continue
        if error < (best.error if best else math.inf):
            negatives = int(np.count_nonzero(run.diagonal < 0))
            best = Signs(negatives, error, run.inverse_generator(transfer), precision)
        if error <= margin:
            break
    return best


class _CheckedRun(GeneralizedSchur):
    """A run that raises LinAlgError unless its pivots' signs are those of its transfer.

    The negative half of the columns, number 1 of `halves`, bounds the count from above,
    and the positive half from below.
    """

    _with_defect = True

    def __init__(
        self,
        displacement: Displacement,
        shift: float,
        slices: int,
        options: FFTOptions,
        two_sided: bool,
    ) -> None:
        super().__init__(displacement, shift, slices, options)
        self.halves = (1, 0) if two_sided else (1,)
        if slices == PRECISIONS[-1]:
            # A leaf's bound on its defect grows as the square of its length.
            self._min_leaf = 2
        # The residual is that of the exact generator, whatever the run's precision.
        self._exact = displacement.generator(shift, 2)[0]

    def error(self, transfer: Array, margin: float) -> float:
        """Return ‖GΘ‖² / (1 − defect), with the product's own error under `margin`."""
        n, defect, largest = len(self.pivots), self._defect(transfer), 0.0
        # This is for the generator's corner.
        rounding = 8 * WIDE_EPS * core.norms(self._exact.reshape(2, -1, n))[0] ** 2
        for columns in self._columns(transfer):

            def residual(
                transform: MatrixTransform, x: Array = columns
            ) -> tuple[Array, float]:
                left, right = transform.prepare(self._exact), transform.prepare(x)
                return transform.multiply(left, right, 0, n), transform.error(
                    left, right
                )

            largest = max(largest, self._peak(residual, 2 * n, math.sqrt(margin) / 8))
        return 1.01 * (largest * largest / (1 - defect) + rounding)

    def _inspect(
        self,
        early: Array,
        late: Array,
        transform: MatrixTransform,
        *spectra: MatrixSpectra,
    ) -> None:
        # A leaf has bounded this defect itself.
        if self._has_split or not self._is_leaf(early.shape[3] - 1, early.shape[2]):
            self._defect(early.swapaxes(1, 2))
        self._defect(late)
        if not math.sqrt(transform.length) * transform.error(*spectra) <= MAX_DEFECT:
            raise LinAlgError("a transfer is lost in its rounding")

    def _defect(self, transfer: Array) -> float:
        """Bound the distance of ΘᴴJΘ from J in its diagonal blocks, or raise."""
        rank, count, largest = *transfer.shape[2:], 0.0
        for half, columns in zip(self.halves, self._columns(transfer), strict=True):

            def excess(
                transform: MatrixTransform, x: Array = columns, half: int = half
            ) -> tuple[Array, float]:
                spectra = transform.prepare(x)
                signed = spectra._replace(values=spectra.values.copy())
                signed.values[:, :, (1 - half) * rank // 2 :][:, :, : rank // 2] *= -1
                # The negative powers mirror the others.
                square = transform.multiply(spectra, signed, 0, count, adjoint=True)
                square[0, :, :, 0] -= np.eye(rank // 2)
                return square, transform.error(spectra, spectra)

            peak = 2 * self._peak(excess, 2 * count - 1, MAX_DEFECT / 8)
            if not peak <= MAX_DEFECT:
                raise LinAlgError("a transfer is not J-unitary")
            largest = max(largest, peak)
        return largest

    def _columns(self, transfer: Array) -> list[Array]:
        width = transfer.shape[2] // 2
        return [transfer[:, :, half * width :][:, :, :width] for half in self.halves]

    def _peak(
        self,
        product: Callable[[MatrixTransform], tuple[Array, float]],
        minimum: int,
        goal: float,
    ) -> float:
        """Bound a product on the unit circle, with enough slices to err by `goal`."""
        slices = 1
        while True:
            transform = self._transform(minimum, slices)
            words, error = product(transform)
            error *= math.sqrt(words.shape[3])
            if not error > goal or slices == core.MAX_SLICES:
                break
            slices += more_slices(error, goal, transform.length)
            slices = min(slices, core.MAX_SLICES)
        squares = np.abs(words).sum(axis=0) ** 2
        peak = float(np.sqrt(squares.sum(axis=(0, 1))).sum()) + error
        # An overflow must not come out as NaN, which a later maximum would drop.
        return peak if peak >= 0 else math.inf
