"""The route for a matrix whose leading minors vanish, in O(n log² n).

T + E has no such minors, so the superfast algorithm can factor it in double-double. Its
pair is then refined along T + tE, down to t = 0. For a Hermitian T, E is an imaginary
multiple of I, which keeps the singular values of every leading block above ‖E‖. For any
other T it is complex noise, which makes a tiny minor far less likely than real noise.
"""

import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.polynomial.legendre import leggauss

from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._solve.bezoutian import bezoutian_traces
from scipy_toeplitz_eig._solve.checks import from_pair
from scipy_toeplitz_eig._solve.determinant import SlogdetResult
from scipy_toeplitz_eig._solve.edges import band_of
from scipy_toeplitz_eig._solve.factors import MAX_CONDITION, Factor, Pair
from scipy_toeplitz_eig._solve.matrix import SEED, Matrix, noise
from scipy_toeplitz_eig._solve.recurrences import PIVOT_ERROR, two_sided

# While tE is large beside T's least singular value, t falls by this factor at a time.
# A Krylov method bridges that in some fifteen steps.
DESCENT = 8
MAX_DESCENTS = 8
# The determinant's integral takes at most this many panels.
MAX_PANELS = 40


def perturbed(matrix: Matrix, size: float) -> Factor:
    """Take an E whose norm is about `size` times that of T's rows."""
    path = _Path(matrix, size)
    t, found = 1.0, path.start
    for _ in range(MAX_DESCENTS):
        t = t / DESCENT if t * path.influence(found) > 0.5 else 0.0
        found = path.pair_at(t, found)
        if not t:
            break
    else:
        raise LinAlgError("the matrix is too ill-conditioned for a perturbation")
    pair = found.pair if matrix.shape.is_complex else found.pair.real.copy()
    factor = Pair(matrix, pair, found.condition)
    if path.start.determinant is not None:
        factor.determinant = lambda: path.determinant(found)
        factor.determinant_error = path.start.determinant_error
    return factor


class _Path:
    """The matrices T + tE, which are complex."""

    def __init__(self, matrix: Matrix, size: float) -> None:
        n, (column, row) = matrix.order, matrix.edges
        self._matrix, self._edges = matrix, np.array([column, row], complex)
        size *= matrix.row_norm
        if matrix.shape.is_hermitian:
            self._change = np.zeros((2, n), complex)
            self._change[0, 0] = 1j * size
        else:
            draws = np.random.default_rng(SEED).uniform(-1, 1, (2, 2 * n))
            self._change = draws.view(complex) * (size / n**0.5)
        self._change[1, 0] = self._change[0, 0]
        self.start = two_sided(self._at(1), wide=True, patient=True)

    def pair_at(self, t: float, near: Pair) -> Pair:
        """Refine the pair of a nearby point."""
        found = from_pair(self._at(t), near.pair, patient=True)
        if found.condition > MAX_CONDITION:
            raise LinAlgError("the matrix is ill-conditioned")
        return found

    def influence(self, found: Pair) -> float:
        """Estimate the norm of E times this inverse."""
        solve, n = found.by_fft.solve, self._matrix.order
        x = solve(solve(noise(n, self._edges.dtype)).conj()[:, ::-1])
        moved = solve(self._matrix.like(*self._change).multiply(x).conj()[:, ::-1])
        return float(norms(moved)[0] / norms(x)[0])

    def determinant(self, end: Pair) -> SlogdetResult | None:
        """Return det T from det(T + E), unless the integral between them is too hard.

        The derivative of log det(T + tE) is the trace of (T + tE)⁻¹E, which a pair
        gives in O(n log n). Gauss's rule integrates it, on panels that reach halfway to
        the nearest t at which the matrix could be singular.
        """
        n, result = (
            self._matrix.order,
            self.start.determinant and self.start.determinant(),
        )
        t, found, integral = 0.0, end, 0j
        for _ in range(MAX_PANELS):
            influence = self.influence(found)
            width = min(1 - t, 0.5 / influence)
            # Each point gains the square of this factor on the panel's integral.
            gain = 4 / (width * influence) - 2
            size = abs(self._slope(found)) * width + n**0.5
            count = max(math.ceil(math.log(size / (PIVOT_ERROR * n), gain**2)), 1)
            for point, weight in zip(*leggauss(count), strict=True):
                try:
                    found = self.pair_at(t + width * (1 + point) / 2, found)
                except LinAlgError:
                    return None
                integral += width * weight / 2 * self._slope(found)
            if width == 1 - t and result:
                sign = result.sign * np.exp(-1j * integral.imag)
                return SlogdetResult(sign, result.logabsdet - integral.real)
            t += width
        return None

    def _slope(self, found: Pair) -> complex:
        n = self._matrix.order
        change = band_of(self._change[0], self._change[1], n - 1, n - 1)
        traces = bezoutian_traces(found.pair, self._matrix.options)
        return complex(traces[-2:0:-1] @ change)

    def _at(self, t: float) -> Matrix:
        return self._matrix.like(*(self._edges + t * self._change))
