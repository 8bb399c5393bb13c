"""Dense and sparse matrices that are Toeplitz but for the rounding of a grid."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from operators import noise

from scipy_toeplitz_eig import (
    NoConvergence,
    ToeplitzOperator,
    toeplitz_eigh,
    toeplitz_eigmin,
)

FORMS = [np.array, scipy.sparse.csr_array]


def kernel(grid, length):
    return np.exp(-((np.subtract.outer(grid, grid) / length) ** 2) / 2)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("change", [1e-9, 1e-3, np.nan])
def test_a_wrong_entry_stands_out_from_the_scatter(change, form):
    A = kernel(np.linspace(1950, 1960, 120), 0.3)
    A[70, 72] += change
    with pytest.raises(ValueError, match=r"c\[70, 72\]"):
        toeplitz_eigmin(form(A))


def test_noise_is_not_rounding():
    with pytest.raises(ValueError, match=r"first column c\[:, 0\].*axis="):
        toeplitz_eigmin(np.eye(30) + 1e-6 * noise((30, 30)))


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda T: ToeplitzOperator(([2, 1], [2, 3])), r"ToeplitzOperator\(c, r\)"),
        (lambda T: ToeplitzOperator(([2, 1, 0], [2])), r"ToeplitzOperator\(c, r\)"),
        (lambda T: ToeplitzOperator(T.toarray()), "from_matrix"),
        (lambda T: ToeplitzOperator(scipy.sparse.eye_array(2)), "from_matrix"),
        (lambda T: ToeplitzOperator(np.ones((5, 2))), "solve_toeplitz"),
        (lambda T: T + 1e-6 * np.eye(2), "shifted"),
        (lambda T: np.eye(2) + T, "shifted"),
        (lambda T: np.eye(2) - T, "shifted"),
        (lambda T: T - scipy.sparse.eye_array(2), "shifted"),
        (lambda T: T + 1, "shifted"),
    ],
)
def test_mistakes_name_their_remedy(call, remedy):
    with pytest.raises((TypeError, ValueError), match=remedy):
        call(ToeplitzOperator([2, 1]))


@pytest.mark.parametrize("solve", [toeplitz_eigmin, toeplitz_eigh])
def test_the_bracket_holds_for_the_given_matrix(solve):
    """Departures of 40 roundings add up along one vector, to 31 times δ."""
    n, step = 200, 40 * np.finfo(float).eps
    A = np.eye(n)
    A[1:, 1:] -= step * (1 - np.eye(n - 1))
    info = solve(A, return_info=True)[-1]
    assert 1 - 2 * n * step <= info.lower[0] <= 1 - (n - 2) * step


def test_a_gridded_kernel_has_its_nugget_in_every_bracket():
    A = kernel(np.linspace(1950, 2010, 732), 0.3) + 0.01 * np.eye(732)
    truth, seen = np.linalg.eigvalsh(A)[0], []
    w, _, info = toeplitz_eigmin(A, return_info=True, callback=seen.append)
    with pytest.raises(NoConvergence) as caught:
        toeplitz_eigmin(A, method="newton", maxiter=1)
    assert abs(w[0] - 0.01) < info.upper[0] - info.lower[0] < 1e-9
    for each in (info, caught.value.info, *seen):
        assert each.lower[0] <= truth <= each.upper[0]
