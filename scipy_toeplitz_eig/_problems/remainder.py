"""What some right singular vectors leave of a matrix, in the Frobenius norm.

‖X − Σ w vᴴ‖² is ‖X‖² − 2 Σ Re(wᴴXv) + ΣΣ (wᴴw′)(v′ᴴv). The terms cancel to the
square of a rounding if X has a low rank, so they are summed in double-double.
"""

import math
from itertools import product

import numpy as np

from scipy_toeplitz_eig._factor.split_products import WIDE_EPS
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._problems.rectangular import Rectangular
from scipy_toeplitz_eig._types import EPS, Array, FloatArray


def remainder(factor: Rectangular, right: Array) -> float:
    """Bound that norm, for any nonzero rows `right`, each with w = Xv/‖v‖².

    No singular value after the first ``len(right)`` is larger.
    """
    d, goal = factor.diagonals, WIDE_EPS * math.sqrt(factor.squares)
    weights = np.repeat(factor.lengths(), d.itemsize // 8)
    terms = [*_dot(_products(weights, d.view(float)), d)]
    # An inner product is a tree of sums, and errs in proportion to its depth.
    rounding = (math.log2(len(d)) + 4) * WIDE_EPS
    left = np.empty((len(right), factor.shape[0]), d.dtype)
    (a, b), error = np.empty((2, len(right))), rounding * factor.squares
    for i, (w, v) in enumerate(zip(left, right, strict=True)):
        image, square = factor.accurately(v[None, None], False, goal), _dot(v[None], v)
        w[:] = image.polynomials[0, 0] / square[0]
        a[i], b[i] = np.linalg.norm(w), math.sqrt(square[0])
        error += 2.1 * rounding * (a[i] * b[i]) ** 2
        terms += [*(-2 * _dot(image.polynomials[:, 0], w))]
        error += 2 * a[i] * (image.error + rounding * core.norms(image.polynomials)[1])
        terms += [*_products(_dot(w[None], w)[:, None], square).ravel()]
        # With the unit i come the imaginary parts of the inner products.
        for j, unit in product(range(i), (1, 1j)[: d.itemsize // 8]):
            x = _dot(left[j][None], unit * w).sum()
            y = _dot(right[j][None], unit * v).sum()
            terms.append(2 * x * y)
            error += 8 * EPS * abs(x * y)
            error += 3 * rounding * (abs(x) * b[i] * b[j] + abs(y) * a[i] * a[j])
    return 1.001 * math.sqrt(max(math.fsum(terms), 0) + error)


def _dot(words: Array, y: Array) -> FloatArray:
    """Return the two words of Re xᴴy, where the rows `words` add up to x."""
    terms = _products(words.view(float), y.view(float)).reshape(2, 1, -1)
    while (count := terms.shape[2]) > 1:
        half = count // 2
        rest, terms = terms[:, :, count - half :], terms[:, :, : count - half]
        core.add_multiple(terms[:, :, :half], 1.0, 0.0, rest)
    return terms.ravel()


def _products(x: FloatArray, y: FloatArray) -> FloatArray:
    """Return the rounded products and their exact errors, by Dekker's method."""
    (a, b), (c, d), rounded = _halves(x), _halves(y), x * y
    return np.array([rounded, ((a * c - rounded) + a * d + b * c) + b * d])


def _halves(x: FloatArray) -> tuple[FloatArray, FloatArray]:
    spread = x * (2.0**27 + 1)
    high = spread - (spread - x)
    return high, x - high
