"""The double-double kernels, against rational arithmetic.

A compiler that contracts or reorders their sums would lose the low words.
"""

from fractions import Fraction

import numpy as np
import pytest

from scipy_toeplitz_eig import gallery
from scipy_toeplitz_eig._kernels import core

pytestmark = pytest.mark.usefixtures("instruction_set")


def exact(words):
    """Return the sums of an array's words, as fractions."""
    return np.vectorize(Fraction, otypes=[object])(words).sum(axis=0)


def test_a_product_of_two_doubles_is_exact():
    x = np.random.default_rng(0).standard_normal((1, 1, 37))
    product = np.zeros((2, 1, 37))
    core.add_multiple(product, np.pi, 0.0, x)
    assert (exact(product) == Fraction(np.pi) * exact(x)).all()


def test_a_sum_of_products_keeps_a_hundred_bits():
    c, x = np.random.default_rng(1).standard_normal((2, 2, 1, 37))
    c[1], x[1], factor = (
        c[0] * 2.0**-54 / 3,
        x[0] * 2.0**-54 / 7,
        np.array([np.e, 1e-16]),
    )
    before, term = exact(c), exact(factor) * exact(x)
    core.add_multiple(c, *factor, x)
    assert (abs(exact(c) - before - term) <= (abs(before) + abs(term)) / 2**100).all()


def test_the_wide_recurrence_rounds_ill_conditioned_pivots_correctly():
    """In working precision, the last of them would have about five digits."""
    c = gallery.rbf(16, 4.0, 1e-13)
    upper, lower, truth = exact(c[None, 1:]), exact(c[None, :-1]), []
    while len(upper):
        reflection = -upper[0] / lower[0]
        upper, lower = upper + reflection * lower, lower + reflection * upper
        truth.append(float(lower[0]))
        upper, lower = upper[1:], lower[:-1]
    reflections, pivots = np.empty((2, 15))
    generator = np.array([[c[1:], c[:-1]]])
    core.schur(generator, c[0], reflections, pivots, True, True, None)
    np.testing.assert_allclose(pivots, truth, rtol=1e-14)
