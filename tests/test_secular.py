"""Kostić and Voss's method."""

import numpy as np
import pytest
import scipy.linalg
from method_checks import MethodChecks, assert_order_limit, checked

from scipy_toeplitz_eig import gallery
from scipy_toeplitz_eig._bracket.secular_function import Knot, Side
from scipy_toeplitz_eig.methods import Secular
from scipy_toeplitz_eig.methods._secular import (
    fixed_pole_root,
    hermite_root,
    pole_bound,
    quadratic_root,
)


class TestSecular(MethodChecks):
    @pytest.fixture(params=["secant", "false-position", "newton"])
    def method(self, request):
        return Secular(request.param)

    def test_estimates_fall_to_the_eigenvalue(self, method):
        info = checked(gallery.cvl(100, 3), method)
        assert np.all(np.diff(info.history) <= 0)
        assert np.all(info.history >= info.lower)
        assert info.n_factorizations <= info.iterations + 3

    def test_recovers_where_durbin_loses_signs(self, method):
        checked(gallery.prolate(300), method, vectors=True)


def dense_knot(c, shift):
    minor = scipy.linalg.toeplitz(c[:-1]) - shift * np.eye(len(c) - 1)
    w = np.linalg.solve(minor, c[1:])
    value = shift - c[0] + c[1:] @ w
    return Knot(shift, Side.BELOW_ROOT, value, 1 + w @ w, np.linalg.slogdet(minor)[1])


@pytest.mark.parametrize("seed", range(5))
def test_theorems_2_and_4_enclose_the_eigenvalue(seed):
    c = gallery.cvl(12, seed)
    root, pole = (np.linalg.eigvalsh(scipy.linalg.toeplitz(x))[0] for x in (c, c[:-1]))
    below, above = dense_knot(c, root / 2), dense_knot(c, (root + pole) / 2)
    p = pole_bound(below, above)
    assert above.shift < p < pole
    assert below.shift < fixed_pole_root(above, below, p) < root
    assert below.shift < quadratic_root(below, above) < root
    assert root < hermite_root(above, below) < above.newton
    # A knot past the pole gives an upper bound too.
    assert root < hermite_root(below, dense_knot(c, 1.01 * pole)) < below.newton


def test_limits_and_options():
    assert_order_limit("secular", 65536)
    with pytest.raises(ValueError, match=r"step is 'halley'.*'secant'"):
        Secular("halley")
