"""Counts inside the spectrum, where the leading blocks are singular, against LAPACK."""

import numpy as np
import pytest
import scipy.linalg
from truth import modulated

from scipy_toeplitz_eig._problems import ToeplitzProblem
from scipy_toeplitz_eig._problems.interior import BUMP_WIDTHS

K = np.arange(400)
COLUMNS = {
    "sincs": 0.2 * np.sinc(0.2 * K) + 0.8 * np.sinc(0.8 * K),
    "tones": np.cos(0.3 * K) - np.cos(1.1 * K),
    "echo": 1.0 * (K == 133),
}
each_column = pytest.mark.parametrize("name", COLUMNS)
both_types = pytest.mark.parametrize("twist", [np.asarray, modulated])


@each_column
@both_types
@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize("width", BUMP_WIDTHS)
def test_a_bump_is_semidefinite(name, twist, sign, width):
    problem = ToeplitzProblem(twist(COLUMNS[name]))
    bump = problem.tones.bump(sign, 1.0, width)
    spectrum = np.linalg.eigvalsh(scipy.linalg.toeplitz(bump))
    assert spectrum[0] >= -1e-14
    assert 0.1 <= spectrum[-1] <= 2


@each_column
@both_types
@pytest.mark.parametrize("offset", [-0.3, -1e-6, -1e-11, 1e-11, 1e-6, 0.3])
def test_the_counts_between_bumps_enclose_the_true_one(name, twist, offset):
    problem = ToeplitzProblem(twist(COLUMNS[name]))
    spectrum = np.linalg.eigvalsh(scipy.linalg.toeplitz(problem.column))
    shift = problem.column[0].real + offset * problem.norm
    count = problem.interior.count_between_bumps(shift, 1e-12 * problem.norm)
    assert np.sum(spectrum < count.low) <= count.most
    assert count.least <= np.sum(spectrum <= count.high)
    assert count.most - count.least <= 4
