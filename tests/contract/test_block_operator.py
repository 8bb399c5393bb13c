"""`BlockToeplitzOperator`: its products, algebra and errors, against dense matrices."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse.linalg
from block_matrices import autoregression, formed, hermitian, sampled
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose, assert_array_equal
from operators import BACKENDS, assert_close, noise

from scipy_toeplitz_eig import (
    BlockToeplitzOperator,
    ToeplitzOperator,
    gallery,
    toeplitz_eigmin,
)


def pair(m, n, p, q, dtype=float, **options):
    c, r = noise((m, p, q), dtype), noise((n, p, q), dtype, 1)
    return BlockToeplitzOperator(c, r, **options), formed(c, r)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("dtype", ["f4", "f8", "c8", "c16"])
@pytest.mark.parametrize("shape", [(1, 1, 2, 3), (5, 3, 1, 4), (400, 333, 3, 2)])
def test_products(shape, dtype, backend):
    B, A = pair(*shape, dtype, backend=backend)
    assert_array_equal(B.toarray(), A, strict=True)
    for operand in (noise(A.shape[1], dtype), noise((A.shape[1], 5), complex)):
        assert_close(B @ operand, A @ operand)
    y = noise(len(A), dtype)
    assert_close(B.H @ y, A.conj().T @ y)
    assert_close(B.T @ y, A.T @ y)


@given(st.tuples(*[st.integers(1, 5)] * 4), st.sampled_from([1, 1e-290, 1e290]))
def test_any_shape_and_scale(shape, scale):
    B, A = pair(*shape)
    x = noise(A.shape[1])
    assert_close((B * scale) @ x / scale, A @ x, 1000)


def test_algebra_stays_block_toeplitz():
    (B, A), C = pair(4, 4, 2, 2), BlockToeplitzOperator(sampled(4, 2, complex))
    for operator, expected in [
        (-B, -A),
        (2j * B, 2j * A),
        (B / 4, A / 4),
        (B + C, A + C.toarray()),
        (B - C, A - C.toarray()),
        (B.shifted(1j), A - 1j * np.eye(8)),
        (C.H, C.toarray()),
    ]:
        assert type(operator) is BlockToeplitzOperator
        assert_close(operator.toarray(), expected)
    other, D = pair(2, 2, 4, 4)
    assert_close((B + other) @ np.eye(8), A + D)


def test_it_is_immutable_picklable_and_shared():
    c = sampled(300, 2)
    B, b = BlockToeplitzOperator(c, workers=2), noise(600)
    c[:] = 0
    with ThreadPoolExecutor(4) as pool:
        solutions = list(pool.map(B.solve, [b] * 8))
    assert_array_equal(solutions, [pickle.loads(pickle.dumps(B)).solve(b)] * 8)
    for derived in B.inverse(0.1j).H, B.cholesky().H, B.preconditioner():
        assert_array_equal(pickle.loads(pickle.dumps(derived)) @ b, derived @ b)
    with pytest.raises(AttributeError, match="immutable"):
        B.shape = 1, 1


@pytest.mark.parametrize("dtype", [float, complex])
def test_the_preconditioner_inverts_the_nearest_block_circulant(dtype):
    B, A = pair(6, 6, 3, 3, dtype)
    blocks = (A - 0.5 * np.eye(18)).reshape(6, 3, 6, 3)
    mean = np.mean([np.roll(blocks, (k, k), (0, 2)) for k in range(6)], axis=0)
    assert_close(
        B.preconditioner(shift=0.5) @ mean.reshape(18, 18), np.eye(18, dtype=dtype), 1e4
    )


def test_the_preconditioner_speeds_up_cg():
    B, b = BlockToeplitzOperator(autoregression(500, 3)), noise(1500)
    x, status = scipy.sparse.linalg.cg(
        B, b, M=B.preconditioner(), rtol=1e-10, maxiter=15
    )
    assert status == 0
    assert_allclose(x, B.solve(b), atol=1e-8)


def test_blocks_of_one_entry_agree_with_the_scalar_operator():
    c, b = gallery.acf(700), noise(700)
    B, T = BlockToeplitzOperator(c[:, None, None]), ToeplitzOperator(c)
    assert_close(B @ b, T @ b)
    assert_allclose(B.solve(b), T.solve(b), atol=1e-12)
    assert_allclose(B.inverse(1.0) @ b, T.inverse(1.0) @ b)
    assert_allclose(B.slogdet(), T.slogdet())
    assert_allclose(B.cholesky() @ b, T.cholesky() @ b)
    assert_allclose(toeplitz_eigmin(B)[0], toeplitz_eigmin(T)[0])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([np.ones(4)], "use ToeplitzOperator"),
        ([np.ones((0, 2, 2))], "at least one block"),
        ([np.ones((4, 2, 3))], "pass the first block row as r"),
        ([np.ones((4, 2, 3)), np.ones((4, 3, 2))], "blocks of one shape"),
        ([np.full((2, 2, 2), np.nan)], r"c\[0, 0, 0\] is nan"),
        ([np.ones((2, 1, 2)), [[[0, 0]], [[0, np.inf]]]], r"r\[1, 0, 1\] is inf"),
    ],
)
def test_bad_blocks(arguments, message):
    with pytest.raises(ValueError, match=message):
        BlockToeplitzOperator(*arguments)


@pytest.mark.parametrize("shape", [(3, 2, 2, 2), (3, 2, 2, 3)])
def test_what_needs_square_blocks(shape):
    B, A = pair(*shape)
    for call in (
        B.inverse,
        B.slogdet,
        B.cholesky,
        B.preconditioner,
        lambda: B.shifted(1),
        lambda: B.solve(A[:, 0]),
    ):
        with pytest.raises(ValueError, match="lsmr"):
            call()
    assert_allclose(
        scipy.sparse.linalg.lsmr(B, A[:, 0], atol=0, btol=0, maxiter=99)[0][0], 1
    )


def test_a_first_block_that_is_not_hermitian():
    c = sampled(5, 2)
    c[0, 0, 1] += 0.01
    with pytest.raises(LinAlgError, match="Hermitian part"):
        BlockToeplitzOperator(c).cholesky()
    with pytest.raises(ValueError, match=r"\[0, 1\] of block 0.*Hermitian part"):
        toeplitz_eigmin(BlockToeplitzOperator(c))
    L = BlockToeplitzOperator(hermitian(c)).cholesky().toarray()
    assert_close(L @ L.T, formed(hermitian(c)))


def test_rounding_in_the_first_block_is_dropped():
    c = sampled(5, 2)
    c[0, 0, 1] *= 1 + 1e-15
    A = BlockToeplitzOperator(c).toarray()
    assert_array_equal(A, A.T)
