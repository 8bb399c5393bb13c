"""The rounding errors that the bracket's margins have to cover."""

import numpy as np
import pytest
import scipy.linalg
from hard import HARD, close_tones, hidden_by_a_corner, lowest_in_span, stagnating
from truth import allowance, assert_promise

from scipy_toeplitz_eig import methods, toeplitz_eigmin


@pytest.mark.parametrize("method", ["auto", "shift-invert"])
@pytest.mark.parametrize(
    "case",
    [
        (4096, 7e-4, 3.1, 1.4136939205072012, 2),
        (16384, 5e-5, 4.7, 0.496576256261592, 1),
    ],
)
def test_an_eigenvalue_that_the_predictor_does_not_see(case, method):
    c, (n, _, turn, _, omega) = hidden_by_a_corner(*case), case
    j = np.arange(n)
    waves = np.exp(1j * np.outer(j, np.array([0, turn, -turn]) / n))
    waves = np.c_[waves, j == 0, j == n - 1] * np.exp(1j * omega * j)[:, None]
    info = toeplitz_eigmin(c, method=method, return_info=True)[2]
    assert info.lower[0] <= lowest_in_span(c, waves) <= info.upper[0]


def test_the_vector_survives_an_inexact_inverse():
    n = 8000
    j = np.arange(n)
    c = np.cos((2.2 + 0.8 / n) * j) - 0.002 * np.cos(2.2 * j)
    w, v = toeplitz_eigmin(c)
    residual = scipy.linalg.matmul_toeplitz(c, v) - w * v
    assert np.linalg.norm(residual) <= allowance(n, n / 2)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("name", HARD)
@pytest.mark.parametrize("n", [90, 512, 700])
def test_the_promise_on_hard_columns(name, n):
    c = HARD[name](n)
    assert_promise(c, *toeplitz_eigmin(c, return_info=True))
    w, info = toeplitz_eigmin(c, tol=1e-11, return_eigenvectors=False, return_info=True)
    assert_promise(c, w, None, info, 1e-11)


@pytest.mark.parametrize("name", methods.__all__)
def test_every_method_on_a_stagnating_column(name):
    c = stagnating(500, 1.1e-8)
    c[0] = 2
    method = getattr(methods, name)()
    assert_promise(c, *toeplitz_eigmin(c, method=method, return_info=True))


@pytest.mark.parametrize(
    ("n", "size", "seed", "k"), [(2000, 3e-14, 488563, 1), (1000, 1e-13, 657094, 2)]
)
def test_a_tight_cluster_on_a_stagnating_column(n, size, seed, k):
    c = stagnating(n, lag=-5)
    c[-4:] += size * np.random.default_rng(seed).normal(size=4)
    assert_promise(c, *toeplitz_eigmin(c, k, return_info=True))


@pytest.mark.parametrize("n", [4000, 8000])
@pytest.mark.parametrize("gap", [0.5, 2, 4])
def test_close_tones_leave_the_noise_floor(n, gap):
    # With a power of two for the gap, the phases are exact.
    c = close_tones(n, gap * n / 2 ** round(np.log2(n)))
    info = toeplitz_eigmin(c, return_eigenvectors=False, return_info=True)[1]
    assert info.lower[0] <= 1 <= info.upper[0]


@pytest.mark.parametrize("c", [[1, 1e-170j], [1e300, 1e-300], [-3, 0, 1e-200]])
def test_an_entry_whose_square_underflows_still_counts(c):
    w, info = toeplitz_eigmin(c, return_eigenvectors=False, return_info=True)
    assert info.lower[0] < c[0] == w[0]
