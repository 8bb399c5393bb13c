"""The splitting of a long period, on series that are short enough to check."""

import numpy as np
import pytest
from draws import assert_exact

from scipy_toeplitz_eig import MultilevelToeplitzOperator, ToeplitzOperator, gallery
from scipy_toeplitz_eig._solve import sampling


@pytest.mark.parametrize("unit", [0, 1j])
@pytest.mark.parametrize("n", [2, 16, 50, 700])
def test_split_periods_keep_the_covariance(monkeypatch, n, unit):
    monkeypatch.setattr(sampling, "MAX_WHOLE_PERIOD", 2)
    monkeypatch.delattr(sampling, "by_factor")
    assert_exact(ToeplitzOperator(gallery.fgn(n) * np.exp(unit * np.pi * np.arange(n))))
    assert_exact(MultilevelToeplitzOperator([1 - unit, 3, 1 + unit], n))
