"""Mastronardi, Van Barel and Vandebril's method, and the recurrence under it."""

import numpy as np
import pytest
from inertia import count_below
from method_checks import AWKWARD, MethodChecks, assert_order_limit
from truth import FAMILIES, count_up_to, modulated

from scipy_toeplitz_eig.methods import Schur


class TestSchur(MethodChecks):
    @pytest.fixture(params=[(1e-4, "newton"), (0, "secular")], ids=str)
    def method(self, request):
        return Schur(*request.param)


@pytest.mark.parametrize("threshold", [1e-4, 0])
@pytest.mark.parametrize("name", [*FAMILIES, *AWKWARD])
def test_the_interval_is_true(name, threshold):
    c = FAMILIES[name](40) if name in FAMILIES else np.array(AWKWARD[name]) * 1.0
    for column in (c, modulated(c)):
        lower, upper, history = Schur(threshold).interval(column)
        assert count_below(column, lower) == 0 < count_up_to(column, upper)
        assert np.isfinite([lower, upper]).all()
        assert lower == pytest.approx(history[-1], abs=1e-5 * np.abs(c).max())


def test_options_and_columns_are_checked():
    with pytest.raises(ValueError, match=r"finish is 'trench'.*'secular'"):
        Schur(finish="trench")
    for threshold, error in [(-1, ValueError), (np.nan, ValueError), ("1", TypeError)]:
        with pytest.raises(error, match="threshold is"):
            Schur(threshold)
    for c, message in [
        ([], "first column"),
        ([1j, 0], "real entry"),
        ([1, np.inf], "finite"),
        (np.eye(3), "1-D"),
        (np.ones(16385), "limited to order"),
    ]:
        with pytest.raises(ValueError, match=message):
            Schur().interval(c)


def test_order_limit():
    assert_order_limit("schur", 16384)
