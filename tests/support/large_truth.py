"""The promise at orders that are too large for a dense reference.

Counts of eigenvalues decide every bound. The returned vectors only save counts: with
their residuals in long double, one count bounds all the eigenvalues on either side.
"""

import math

import inertia
import numpy as np
import scipy.fft
import scipy.linalg
import screen
from scipy.sparse.linalg import LinearOperator, eigsh
from truth import allowance

# This many roundings of the largest entry of the symbol cover a product by FFTs.
LONG_ERROR = 64 * np.finfo(np.longdouble).eps
MAX_DENSE_ORDER = 800


class Matrix:
    """A nonzero Hermitian Toeplitz matrix with entries of order one."""

    def __init__(self, c):
        self.c, n = c, len(c)
        self.size = scipy.fft.next_fast_len(2 * n, real=True)
        self.is_complex = np.iscomplexobj(c)
        self.forward = scipy.fft.fft if self.is_complex else scipy.fft.rfft
        self.backward = scipy.fft.ifft if self.is_complex else scipy.fft.irfft
        self.long = np.clongdouble if self.is_complex else np.longdouble
        self.symbol = self._symbol(c.astype(self.long))
        # A lower bound: the norm of a column, and the quotients of Fourier vectors.
        quotients = self._symbol((1 - np.arange(n) / n) * c)
        self.norm = max(np.abs(quotients).max(), np.linalg.norm(c))

    def _symbol(self, c):
        return 2 * self.forward(c, self.size).real - c[0].real

    def multiply(self, rows):
        spectra = self.forward(rows.astype(self.long), self.size) * self.symbol
        return self.backward(spectra, self.size)[..., : len(self.c)]

    def sharpen_norm(self):
        """Find `norm` by LAPACK, or at large orders to within 1 %, from below."""
        n, dtype = len(self.c), self.c.dtype
        if n <= MAX_DENSE_ORDER:
            self.norm = np.abs(np.linalg.eigvalsh(scipy.linalg.toeplitz(self.c))).max()
            return
        operator = LinearOperator(
            (n, n), lambda x: self.multiply(x.ravel()).astype(dtype), dtype=dtype
        )
        start = np.random.default_rng(0).standard_normal(n)
        (value,) = eigsh(operator, 1, v0=start, tol=1e-2, return_eigenvectors=False)
        self.norm = max(self.norm, abs(value))


def inner_products(left, right):
    """Return the matrix of them, summed pairwise so that errors do not pile up."""
    return np.array([(row.conj() * right).sum(axis=1) for row in left])


class Enclosure:
    """What is known of the eigenvalues with the given consecutive indices.

    `rows` are nearly orthonormal vectors, or None, and `products` is T applied to them.
    """

    def __init__(self, matrix, indices, rows=None, products=None):
        self.c, self.indices, self.counts = matrix.c, indices, 0
        self.lower = np.full(len(indices), -np.inf, np.longdouble)
        self.upper = -self.lower
        self.values = self.squares = np.empty(0, np.longdouble)
        self.slack = 0
        if rows is not None:
            self._take_ritz_pairs(matrix, rows.astype(matrix.long), products)
        # These two give the bounds of Rayleigh and Ritz.
        self._learn(-np.inf, 0)
        self._learn(np.inf, len(self.c))

    def _take_ritz_pairs(self, matrix, rows, products):
        correction = (np.eye(len(rows)) - inner_products(rows, rows)).T / 2
        rows, products = rows + correction @ rows, products + correction @ products
        projected = inner_products(rows, products)
        self.values = projected.diagonal().real
        self.squares = (np.abs(products - self.values[:, None] * rows) ** 2).sum(axis=1)
        # These are exact Ritz pairs of a matrix that is no further than this from T.
        self.slack = np.linalg.norm(projected - np.diag(self.values))
        self.slack += LONG_ERROR * np.abs(matrix.symbol).max()

    def _learn(self, shift, count):
        """Use the fact that `count` eigenvalues are under `shift`."""
        under = self.indices < count
        self.upper[under] = np.minimum(self.upper[under], shift)
        self.lower[~under] = np.maximum(self.lower[~under], shift)
        for distance, bound in enumerate(self._lehmann(self.values, shift)):
            at = self.indices == count - 1 - distance
            self.lower[at] = np.maximum(self.lower[at], bound)
        for distance, bound in enumerate(-self._lehmann(-self.values, -shift)):
            at = self.indices == count + distance
            self.upper[at] = np.minimum(self.upper[at], bound)

    def _lehmann(self, values, shift):
        """Return lower bounds on the eigenvalues under `shift`, from the nearest down.

        This is Lehmann's theorem, with RᴴR bounded by its diagonal times its order.
        """
        gaps = shift - self.slack - values
        under = gaps > 0
        bounds = values[under] - under.sum() * self.squares[under] / gaps[under]
        return np.sort(bounds)[::-1] - self.slack

    def assert_within(self, lower, upper):
        """Prove each bound, starting with those whose counts settle the most."""
        assert np.all(lower <= upper), ("empty bracket", lower, upper)
        for j in reversed(range(len(lower))):
            if self.lower[j] < lower[j]:
                self._prove(j, lower[j], is_lower=True)
        for j in range(len(upper)):
            if self.upper[j] > upper[j]:
                self._prove(j, upper[j], is_lower=False)

    def _prove(self, j, bound, is_lower):
        # An eigenvalue equal to an upper bound is under it, hence the mirror image.
        def count_by(count_below):
            if is_lower:
                return count_below(self.c, bound)
            return len(self.c) - count_below(-self.c, -bound)

        def agrees(count):
            return count is not None and (count <= self.indices[j]) == is_lower

        self.counts += 1
        try:
            count = count_by(screen.count_below)
        except FloatingPointError:
            count = None
        if not agrees(count):
            count = count_by(inertia.count_below)
        side = "lower" if is_lower else "upper"
        assert agrees(count), f"false {side} bound on eigenvalue {self.indices[j]}"
        self._learn(bound, count)


def assert_large_promise(c, first, w, v, info, tol=0, narrow=True):
    """Check the eigenpairs from index `first` on. `v` may be None.

    Return whether every bracket is closed, which is required if `narrow`.
    """
    n, k = len(c), len(w)
    assert w.dtype == np.float64
    assert w.shape == info.lower.shape == info.upper.shape == (k,)
    assert np.all((info.lower <= w) & (w <= info.upper)), (
        "a value is outside its bracket"
    )
    assert np.all(np.diff(w) >= 0), "the values are not ascending"
    if not c.any():
        assert not np.any([info.lower, info.upper])
        return True
    # A power of two changes no digits.
    scale = 2.0 ** -math.frexp(np.abs(c).max())[1]
    matrix = Matrix(c * scale)
    w, lower, upper = w * scale, info.lower * scale, info.upper * scale

    rows, products, residuals = None, None, np.zeros(k)
    if v is not None:
        assert v.shape == (n, k)
        assert np.iscomplexobj(v) == matrix.is_complex
        rows = np.ascontiguousarray(v.T, matrix.long)
        error = np.abs(inner_products(rows, rows) - np.eye(k)).max()
        assert error <= 1e-13, f"the vectors are orthonormal only to {error:.1e}"
        products = matrix.multiply(rows)
        residuals = np.linalg.norm(products - w[:, None] * rows, axis=1)

    def permitted():
        return tol * np.abs(w) + allowance(n, matrix.norm)

    if np.any(np.maximum(upper - lower, residuals) > permitted()):
        matrix.sharpen_norm()
    enclosure = Enclosure(matrix, first + np.arange(k), rows, products)
    enclosure.assert_within(lower, upper)
    widths = (upper - lower) / permitted()
    assert widths.max() <= 1 or not narrow, f"{widths.max():.3g} times too wide"
    excess = np.max(residuals / permitted())
    assert excess <= 1, f"a residual is {excess:.3g} times too large"
    if v is not None:
        misreport = np.abs(info.residual_norm * scale - residuals)
        assert np.all(misreport <= permitted() / 4), "a residual is misreported"
    # Even in a weaker bracket, the value is as accurate as ever.
    enclosure.assert_within(w - permitted(), w + permitted())
    return bool(widths.max() <= 1)
