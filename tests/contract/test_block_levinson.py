"""`block_levinson`, against statsmodels, LAPACK and the scalar recurrence."""

import numpy as np
import pytest
from block_matrices import DEFINITE, estimate, formed, sampled
from numpy.testing import assert_allclose
from operators import noise
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig import block_levinson, gallery, levinson


def yule_walker(r):
    """Return the predictor of the highest order, and its error."""
    n, p, _ = r.shape
    last = np.linalg.solve(formed(r), np.eye(n * p)[:, -p:]).conj().T
    error = np.linalg.inv(last[:, -p:])
    return (error @ last).reshape(p, n, p).swapaxes(0, 1)[::-1], error


def assert_every_order(r, result, orders):
    units = np.sqrt(np.abs(r[0].diagonal()))
    gaps, sums = np.divide.outer(units, units), np.outer(units, units)
    for k in orders:
        predictor, error = yule_walker(r[: k + 1] / sums)
        assert_allclose(result.errors[k] / sums, error, atol=1e-10)
        assert not k or np.allclose(
            result.reflections[k - 1] / gaps, predictor[-1], 0, 1e-10
        )
    assert_allclose(result.predictor / gaps, predictor, atol=1e-10)


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(("n", "p"), [(1, 2), (2, 3), (12, 4), (400, 2)])
@pytest.mark.parametrize("name", DEFINITE)
def test_against_dense_solves(name, n, p, dtype):
    r = DEFINITE[name](n, p, dtype)
    result = block_levinson(r)
    assert [x.shape for x in result] == [r.shape, r.shape, (n - 1, p, p)]
    assert_every_order(r, result, [0, n // 2, n - 1])


def test_a_vector_autoregression_of_statsmodels():
    var_model = pytest.importorskip("statsmodels.tsa.vector_ar.var_model")
    coefficients, innovation = noise((2, 3, 3)) / 5, np.diag([1.0, 2, 3]) + 0.5
    process = var_model.VARProcess(coefficients, None, innovation)
    predictor, errors, _ = block_levinson(process.acf(5))
    assert_allclose(-predictor[1:], [*coefficients, *np.zeros((3, 3, 3))], atol=1e-12)
    assert_allclose(errors[2:], [innovation] * 4, atol=1e-12)


@pytest.mark.parametrize(
    "r", [gallery.acf(50), np.cos(0.3 * np.arange(9)), np.zeros(4)]
)
def test_one_channel_agrees_with_levinson(r):
    for ours, theirs in zip(block_levinson(r[:, None, None]), levinson(r), strict=True):
        assert_allclose(ours.ravel(), theirs, atol=1e-12)


def test_a_channel_that_repeats_the_others_is_left_out():
    x = noise((500, 2)).cumsum(axis=0) @ [[1, 0, 1], [0, 1, -2]]
    r = estimate(x, 6)
    predictor, errors, _ = block_levinson(r)
    assert_allclose(errors[:, :2, :2], block_levinson(r[:, :2, :2]).errors, rtol=1e-9)
    row = predictor[::-1].swapaxes(0, 1).reshape(3, -1)
    assert_allclose((row @ formed(r))[:, :-3], 0, atol=1e-10)


def test_an_indefinite_matrix_warns():
    r = sampled(6, 2)
    r[0] -= 2 * np.eye(2)
    with pytest.warns(LinAlgWarning, match="not positive semidefinite"):
        result = block_levinson(r)
    assert_every_order(r, result, range(6))
    with pytest.warns(LinAlgWarning, match="not positive semidefinite"):
        block_levinson([np.zeros((2, 2)), np.eye(2)])


@pytest.mark.parametrize(
    ("r", "message"),
    [
        (np.ones(4), "use levinson"),
        (np.ones((2, 2, 5)), "lag first"),
        ([[[1, 1], [0, 1]]], r"r\[0\] is not Hermitian"),
        ([[[np.nan]]], "must be finite"),
    ],
)
def test_bad_lags(r, message):
    with pytest.raises(ValueError, match=message):
        block_levinson(r)


def test_levinson_points_here():
    with pytest.raises(ValueError, match="block_levinson"):
        levinson(sampled(5, 3))
