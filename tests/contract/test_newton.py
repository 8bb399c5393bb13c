"""Newton's method on the characteristic polynomial."""

import numpy as np
import pytest
import scipy.linalg
from method_checks import MethodChecks, assert_order_limit, checked
from truth import modulated

from scipy_toeplitz_eig import gallery
from scipy_toeplitz_eig.methods import Newton


class TestNewton(MethodChecks):
    @pytest.fixture
    def method(self):
        return Newton()


@pytest.mark.parametrize("c", [gallery.cvl(30), modulated(gallery.cvl(30))])
def test_iterates_are_newtons(c):
    spectrum, shift = np.linalg.eigvalsh(scipy.linalg.toeplitz(c)), 0.0
    for estimate in checked(c, "newton").history:
        shift += 1 / np.sum(1 / (spectrum - shift))
        assert estimate == pytest.approx(shift, abs=1e-12)


def test_multiple_eigenvalue_takes_bounded_work():
    # Unguarded, each step would cover 1/196 of the distance.
    assert checked(gallery.tones(200), "newton").iterations < 90


def test_order_limit():
    assert_order_limit("newton", 65536)
