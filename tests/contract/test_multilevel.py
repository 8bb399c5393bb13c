"""The multilevel operator, against `scipy.signal.convolve`."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import cg

from scipy_toeplitz_eig import MultilevelToeplitzOperator, toeplitz_eigmin


def noise(shape, dtype="d", seed=0):
    real, imaginary = np.random.default_rng(seed).standard_normal((2, *shape))
    return (real + 1j * imaginary if dtype in "FD" else real).astype(dtype)


def laplacian(grid):
    return MultilevelToeplitzOperator([[0, -1, 0], [-1, 4, -1], [0, -1, 0]], grid)


@given(
    st.lists(st.tuples(st.integers(1, 6), st.integers(0, 7)), min_size=1, max_size=3),
    st.sampled_from("fdFD"),
    st.sampled_from(["fftw", "scipy"]),
)
def test_every_member_on_small_grids(axes, dtype, backend):
    grid, kernel = [n for n, _ in axes], noise([2 * r + 1 for _, r in axes], dtype)
    G = MultilevelToeplitzOperator(kernel, grid, backend=backend)
    units = np.eye(G.shape[0], dtype=dtype).reshape(-1, *grid)
    A = np.array([scipy.signal.convolve(x, kernel, "same").ravel() for x in units]).T
    close = {"atol": 1000 * np.finfo(dtype).eps}
    assert_allclose(G.as_block().toarray(), A, **close)
    for operator, matrix in [
        (pickle.loads(pickle.dumps(G)), A),
        (G.T, A.T),
        (G.H, A.conj().T),
        (G.shifted(2j), A - 2j * np.eye(len(A), dtype=dtype)),
    ]:
        assert_allclose(operator.toarray(), matrix, **close)
        for x in noise([len(A)], dtype), noise([len(A), 3], "F"):
            assert (operator @ x).dtype == (matrix @ x).dtype
            assert_allclose(
                operator @ x, matrix @ x, atol=1e-3 if dtype in "fF" else 1e-12
            )


@pytest.mark.parametrize("dtype", "dD")
@pytest.mark.parametrize(
    ("grid", "shape"),
    [
        ((300, 700), (599, 31)),
        ((40, 33, 50), (9, 99, 41)),
        ((70_000,), (9001,)),
        ((3, 40_000), (3, 5)),
    ],
)
def test_large_products_with_any_number_of_threads(grid, shape, dtype):
    kernel, x = noise(shape, dtype), noise(grid, dtype, 1)
    G, threaded = (MultilevelToeplitzOperator(kernel, grid, workers=w) for w in (1, 2))
    product = G @ x.ravel()
    expected = scipy.signal.fftconvolve(x, kernel, "same").ravel()
    assert_allclose(product, expected, atol=1e-10)
    with ThreadPoolExecutor(2) as pool:
        assert_array_equal(
            list(pool.map(threaded.matvec, [x.ravel()] * 2)), [product] * 2
        )


@pytest.mark.parametrize("scale", [1e-250, 1e250])
def test_scaling(scale):
    kernel, x = noise((3, 5)), noise((42,))
    kernel[1, 2] = 9
    G, scaled = (MultilevelToeplitzOperator(s * kernel, (6, 7)) for s in (1, scale))
    assert_allclose(scaled @ x / scale, G @ x, atol=1e-13)
    assert_allclose(
        scaled.preconditioner() @ x * scale, G.preconditioner() @ x, atol=1e-13
    )


def test_lags_beyond_the_grid_do_not_set_the_scale():
    G = MultilevelToeplitzOperator([1e300, 0, 1e-30, 0, 1e300], 2)
    assert_allclose(G @ np.ones(2), 1e-30)
    with pytest.raises(OverflowError, match="scale the matrix up"):
        MultilevelToeplitzOperator([1e-310], 2).preconditioner()


def test_the_preconditioner_inverts_the_nearest_circulant():
    G = MultilevelToeplitzOperator(noise((7, 3), "D"), (4, 5))
    F = np.kron(*(np.fft.fft(np.eye(n), norm="ortho") for n in (4, 5)))
    eigenvalues = np.diag(F @ G.toarray() @ F.conj().T) - 0.5
    assert_allclose(
        G.preconditioner(shift=0.5).toarray(), F.conj().T / eigenvalues @ F, atol=1e-12
    )


def test_the_preconditioner_speeds_up_conjugate_gradients():
    G, b = laplacian((128, 128)), noise((128**2,))
    assert cg(G, b, maxiter=80)[1] > 0
    assert cg(G, b, maxiter=80, M=G.preconditioner())[1] == 0


def test_the_block_form_gives_eigenvalues():
    w, _ = toeplitz_eigmin(laplacian((200, 5)).as_block())
    assert_allclose(w, 4 - 2 * np.cos(np.pi / 201) - 2 * np.cos(np.pi / 6), rtol=1e-12)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: MultilevelToeplitzOperator([1, 2], (3,)), ValueError, "odd length"),
        (lambda: MultilevelToeplitzOperator([1], (3, 3)), ValueError, "one axis for"),
        (lambda: MultilevelToeplitzOperator([1], (0,)), ValueError, "at least 1"),
        (lambda: MultilevelToeplitzOperator([[np.nan]], (1, 1)), ValueError, "is nan"),
        (
            lambda: MultilevelToeplitzOperator([0], 3).preconditioner(),
            LinAlgError,
            "shift",
        ),
        (lambda: laplacian((1000, 1000)).as_block(), ValueError, "preconditioner"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()
