"""Trench's method."""

import numpy as np
import pytest
from method_checks import MethodChecks, assert_order_limit, checked

from scipy_toeplitz_eig import gallery
from scipy_toeplitz_eig.methods import Trench


class TestTrench(MethodChecks):
    @pytest.fixture
    def method(self):
        return Trench()


def test_bisects_and_then_converges_faster():
    info = checked(gallery.cvl(64), "trench")
    np.testing.assert_array_equal(info.history[:4], [0, 0.5, 0.25, 0.125])
    # Bisection alone would take over forty steps.
    assert info.iterations <= 20
    assert info.n_factorizations <= info.iterations + 3


def test_order_limit():
    assert_order_limit("trench", 65536)
