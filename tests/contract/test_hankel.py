"""The Hankel operator, against `scipy.linalg.hankel`."""

import pickle

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig import HankelOperator


def noise(shape, dtype, seed=0):
    real, imaginary = np.random.default_rng(seed).standard_normal((2, *shape))
    return (real + 1j * imaginary if np.dtype(dtype).kind == "c" else real).astype(
        dtype
    )


@pytest.mark.parametrize("backend", ["fftw", "scipy"])
@pytest.mark.parametrize("dtype", "fdFD")
@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 4), (5, 1), (7, 7), (300, 700)])
def test_products_and_algebra(m, n, dtype, backend):
    c, r = noise((m,), dtype), noise((n,), dtype, 1)
    H, A = HankelOperator(c, r, backend=backend), scipy.linalg.hankel(c, r)
    pairs = (H, A), (H.T, A.T), (H.H, A.conj().T), (H - 2j * H, A - 2j * A), (-H, -A)
    for operator, matrix in (*pairs, (pickle.loads(pickle.dumps(H)), A)):
        assert isinstance(operator, HankelOperator)
        assert_allclose(operator.toarray(), matrix, rtol=1e-6)
        for shape in (), (3,), (900,):
            x = noise((matrix.shape[1], *shape), dtype, 2)
            product = operator @ x
            assert product.dtype == (matrix @ x).dtype
            assert_allclose(product, matrix @ x, atol=3000 * np.finfo(dtype).eps)


def test_the_last_row_is_zero_by_default_and_its_first_entry_is_ignored():
    assert_array_equal(HankelOperator([1, 2]).toarray(), [[1, 2], [2, 0]])
    assert_array_equal(HankelOperator([1, 2], [np.nan, 3]).toarray(), [[1, 2], [2, 3]])


def test_empty_operators():
    assert_array_equal(HankelOperator([1, 2], []) @ np.empty(0), [0, 0])
    assert HankelOperator([], [1, 2]).T.shape == (2, 0)


@pytest.mark.parametrize("dtype", "dD")
def test_solves(dtype):
    c, r, b = noise((60,), dtype), noise((60,), dtype, 1), noise((60, 2), dtype, 2)
    H, tall = HankelOperator(c, r), HankelOperator(c, r[:20])
    assert_allclose(H.solve(b), np.linalg.solve(H.toarray(), b), rtol=1e-9)
    assert_allclose(tall.lstsq(b), np.linalg.lstsq(tall.toarray(), b)[0], rtol=1e-10)


def test_a_warning_names_the_caller():
    x = 1 / np.arange(1, 40)
    with pytest.warns(LinAlgWarning) as caught:
        HankelOperator(x[:20], x[19:]).solve(np.ones(20))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("c", "r", "message"),
    [
        (np.ones((2, 2)), None, r"c has shape \(2, 2\)"),
        ([1, np.inf], None, r"c\[1\] is inf"),
        ([1, 2], [2, 3, np.nan], r"r\[2\] is nan"),
    ],
)
def test_bad_edges(c, r, message):
    with pytest.raises(ValueError, match=message):
        HankelOperator(c, r)
