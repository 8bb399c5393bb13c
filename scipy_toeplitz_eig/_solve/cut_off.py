"""Least squares at any condition number, by the normal equations in double-double.

Let M = TᴴT + d²·I, where d is the cut-off. A solve with M scales the solution's part
along each singular vector by f = σ²/(σ² + d²). Further solves turn that factor into
10f³ − 15f⁴ + 6f⁵, which steps from 0 to 1 at σ = d and is flat on both sides.
"""

import math
from contextlib import suppress

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.generalized_schur import (
    DisplacementInverse,
    GeneralizedSchur,
)
from scipy_toeplitz_eig._factor.split_products import AccurateFactor
from scipy_toeplitz_eig._fft import FFTOptions, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.matrix import noise
from scipy_toeplitz_eig._solve.refinement import contraction, refine
from scipy_toeplitz_eig._types import EPS, Array

# The coefficients of that polynomial over f, from the highest power down.
STEP = (6, -15, 10, 0, 0)
# The power method's steps for ‖T‖₂, which only places the cut-off.
POWER_STEPS = 6
# Where double-double cannot resolve the cut-off's square, it is raised by this factor,
# up to this share of ‖T‖₂.
RAISE, MAX_CUTOFF = 10, 1e-6


class CutOff:
    """The solver for a matrix that is at most of order one in size.

    Singular values under `cutoff` times the largest count as zero.

    Attributes
    ----------
    warning
        A message, if the cut-off had to be raised.
    """

    def __init__(
        self, column: Array, row: Array, damp: float, cutoff: float, options: FFTOptions
    ) -> None:
        self._m, self._n = m, n = len(column), len(row)
        self._dtype = row.dtype
        diagonals, length = np.concatenate([row[:0:-1], column]), fast_length(m + n - 1)
        slices = core.MAX_SLICES
        self._factors = [
            AccurateFactor(each[None, None], slices, length, options)
            for each in (diagonals, diagonals[::-1].conj().copy())
        ]
        x, size = noise(n, row.dtype), 1.0
        for _ in range(POWER_STEPS):
            x = self._adjoint(self._multiply(x[None] / size))[0]
            size = float(np.linalg.norm(x)) or 1.0
        first = self._adjoint(column[None, None].copy())
        gram, self.warning = Displacement.of_gram(first, row, diagonals[::-1][:n]), ""
        while cutoff <= MAX_CUTOFF:
            level = max(cutoff * math.sqrt(size), damp)
            self._ridge, self._excess = level * level, level * level - damp * damp
            with suppress(LinAlgError):
                run = GeneralizedSchur(gram, -self._ridge, slices, options, True)
                generator = run.inverse_generator()
                self._inverse = DisplacementInverse(
                    generator, generator, slices, options
                )
                self._rate = contraction(noise(n, row.dtype), self._leftover)
                return
            cutoff = RAISE * level / math.sqrt(size)
            self.warning = (
                "the matrix is too ill-conditioned for its size, and singular values "
                f"under {cutoff:.0e} times the largest were taken for zero"
            )
        raise LinAlgError("the normal equations cannot be factored")

    def __call__(self, sides: Array) -> Array:
        """Return the solution for each row."""
        return np.array([self._filtered(b[None]) for b in np.ascontiguousarray(sides)])

    def _filtered(self, b: Array) -> Array:
        plain = self._refined(b, None)
        if not self._excess:
            return plain[0]
        x = STEP[0] * plain
        for coefficient in STEP[1:]:
            # This multiplies by f, in which any `damp` counts as part of σ.
            x -= self._refined(None, self._excess * x)
            x += coefficient * plain
        return x[0]

    def _refined(self, b: Array | None, extra: Array | None) -> Array:
        """Return M⁻¹(Tᴴb + extra), for one of the two as a single row."""
        x = self._correction(np.zeros((1, self._n), self._dtype), b, extra)
        last, _ = refine(x, lambda x, _: self._correction(x, b, extra), EPS, self._rate)
        return x + last

    def _correction(self, x: Array, b: Array | None, extra: Array | None) -> Array:
        misfit = -self._multiply(x[None])
        if b is not None:
            core.add_multiple(misfit, 1.0, 0.0, b[None])
        residual = self._adjoint(misfit)
        core.add_multiple(residual, -self._ridge, 0.0, x[None])
        if extra is not None:
            core.add_multiple(residual, 1.0, 0.0, extra[None])
        return self._inverse.solve_words(residual)

    def _leftover(self, error: Array) -> Array:
        return error + self._correction(error, None, None)

    def _multiply(self, x: Array) -> Array:
        window = self._n - 1, self._m + self._n - 1
        return self._factors[0].multiply(x, *window).polynomials

    def _adjoint(self, y: Array) -> Array:
        window = self._m - 1, self._m + self._n - 1
        return self._factors[1].multiply(y, *window).polynomials
