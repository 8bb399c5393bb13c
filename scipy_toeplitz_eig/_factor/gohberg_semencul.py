"""The inverse of a Hermitian Toeplitz matrix, in transforms of about its own order.

With the predictor a, the last pivot E and the reversal J, the Gohberg–Semencul formula
is T⁻¹ = (M + J M̄ J)/2E, where M = KᴴΣK, K is the convolution with a, and Σ negates the
powers from n on. Let S and C be the skew-circulant and the circulant of a, of any order
m ≥ n. The corner of CᴴΣS differs from M by a skew-Hermitian Toeplitz matrix, which the
sum cancels. For m = n this is the formula of Ammar and Gader.
"""

from functools import cached_property

import numpy as np

from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions, borrow, fast_length
from scipy_toeplitz_eig._types import Array


class GohbergSemencul:
    """T⁻¹. Its terms cancel, so a solve is not backward stable."""

    def __init__(
        self, factorization: Factorization, options: FFTOptions = DEFAULT_OPTIONS
    ) -> None:
        self.predictor = factorization.predictor
        self.pivot = float(factorization.pivots[-1])
        self._length = fast_length(len(self.predictor))
        self._options = options

    def solve(self, x: Array) -> Array:
        """Apply the inverse to a vector, or to each row of `x`."""
        if x.dtype.kind == "c":
            mirror = x[..., ::-1].conj()
            y = self.half_solve(x)
            y += self.half_solve(mirror)[..., ::-1].conj()
            return y
        # A real matrix takes x and its reversal as the two parts of one operand.
        both = np.empty(x.shape, complex)
        both.real, both.imag = x, x[..., ::-1]
        y = self.half_solve(both)
        return y.real + y.imag[..., ::-1]

    def half_solve(self, x: Array) -> Array:
        """Return y such that T⁻¹x = y + Jȳ, for a contiguous complex x = Jx̄."""
        rows = None if x.ndim == 1 else len(x)
        skew, adjoint = self._spectra
        with borrow(self._length, complex, rows, self._options) as transform:
            return transform.multiply_twice(x, skew, adjoint)

    @cached_property
    def _spectra(self) -> tuple[Array, Array]:
        """The eigenvalues of S/2E and of Cᴴ."""
        a = np.ascontiguousarray(self.predictor, complex)
        skew, adjoint = np.empty((2, self._length), complex)
        with borrow(self._length, complex, None, self._options) as transform:
            transform.evaluate(a, skew)
            transform.evaluate(a, adjoint, cyclic=True)
        skew *= 0.5 / self.pivot
        return skew, np.conjugate(adjoint, out=adjoint)
