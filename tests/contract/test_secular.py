"""Kostić and Voss's method."""

import numpy as np
import pytest
from method_checks import MethodChecks, assert_order_limit, checked

from scipy_toeplitz_eig import gallery
from scipy_toeplitz_eig.methods import Secular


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


def test_limits_and_options():
    assert_order_limit("secular", 65536)
    with pytest.raises(ValueError, match=r"step is 'halley'.*'secant'"):
        Secular("halley")
