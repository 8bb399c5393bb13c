"""The tests' own judge, against spectra that are known."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.linalg
from flint import arb, ctx
from inertia import count_below
from truth import EPS, assert_true_bracket, count_up_to

from scipy_toeplitz_eig import gallery


@pytest.mark.parametrize("n", [1, 2, 17, 41, 42, 300])
@pytest.mark.parametrize("imaginary", [0, 1j])
def test_counts_agree_with_lapack_between_its_eigenvalues(n, imaginary):
    c = gallery.gaussian(n, 1) + imaginary * np.r_[0, gallery.gaussian(n, 2)[1:]]
    matrix = scipy.linalg.toeplitz(c)
    values = np.linalg.eigvalsh(matrix)
    for form in (c, matrix) if n < 20 else (c,):
        for i in {0, n // 3, n - 1}:
            assert count_below(form, values[i] - 1e-10) == i
            assert count_below(form, values[i] + 1e-10) == i + 1


@pytest.mark.parametrize(("n", "index"), [(50, 20), (700, 0), (4200, 2000)])
@pytest.mark.parametrize("phase", [1, 1j])
def test_counts_resolve_a_thousandth_of_a_rounding(n, index, phase):
    c = np.r_[2, -phase, np.zeros(n - 2)]
    with ctx.workprec(200):
        value = 2 - 2 * (arb(index + 1) / (n + 1)).cos_pi()
        mantissa, exponent = value.mid().man_exp()
    value, step = int(mantissa) * Fraction(2) ** int(exponent), Fraction(EPS) / 1000
    assert count_below(c, value - step) == index
    assert count_below(c, value + step) == index + 1


@pytest.mark.parametrize("scale", [1, 1e-300, 1e300])
def test_singular_leading_minors(scale):
    ones, path = np.full(70, 1.0 * scale), np.r_[0, 1.0 * scale, np.zeros(69)]
    assert (count_below(ones, 0), count_up_to(ones, 0)) == (0, 69)
    assert (count_below(path, 0), count_up_to(path, 0)) == (35, 36)


@pytest.mark.parametrize("bounds", [(1 + EPS, 2), (0, 1 - EPS)])
def test_a_bracket_that_misses_by_one_rounding_is_refused(bounds):
    c, (lower, upper) = np.r_[2.0, np.ones(99)], np.array(bounds)[:, None]
    assert_true_bracket(c, SimpleNamespace(lower=np.ones(1), upper=np.ones(1)))
    with pytest.raises(AssertionError, match="false bound"):
        assert_true_bracket(c, SimpleNamespace(lower=lower, upper=upper))
