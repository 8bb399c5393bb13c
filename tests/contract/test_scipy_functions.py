"""`solve_toeplitz` and `matmul_toeplitz`, against SciPy's own and against LAPACK."""

import inspect

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import mutually_broadcastable_shapes
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose, assert_array_equal
from operators import assert_close, noise
from scipy.linalg import LinAlgWarning
from systems import backward_error

from scipy_toeplitz_eig import (
    ToeplitzOperator,
    gallery,
    matmul_toeplitz,
    solve_toeplitz,
)

BOTH = [solve_toeplitz, matmul_toeplitz]
DTYPES = ["i8", "f4", "f8", ">f8", "c8", "c16"]


def peer(function, c, r, operand):
    """Call SciPy's function, in a loop where it is too old to take a batch."""
    theirs = getattr(scipy.linalg, function.__name__)
    if tuple(map(int, scipy.__version__.split(".")[:2])) >= (1, 17):
        return theirs(c if r is None else (c, r), operand)
    core = "(n)" if operand.ndim == 1 else "(n,k)"
    looped = np.vectorize(
        # SciPy 1.14 refuses a read-only right-hand side.
        lambda c, r, x: theirs((c, r), x.copy()),
        signature=f"(m),(n),{core}->{core.replace('n', 'm')}",
    )
    return looped(c, c.conj() if r is None else r, operand)


def dominant(shape, dtype=float, seed=0):
    """Return first columns whose matrices Levinson's recurrence solves accurately."""
    c = 4 * noise(shape, complex if np.dtype(dtype).kind == "c" else float, seed)
    c[..., 0] = 20 * np.shape(c)[-1]
    return c.astype(dtype)


@pytest.mark.parametrize("function", BOTH)
def test_signature_extends_scipys(function):
    ours, theirs = (
        [(p.name, p.default) for p in inspect.signature(f).parameters.values()]
        for f in (function, getattr(scipy.linalg, function.__name__))
    )
    assert ours[: len(theirs)] == theirs


@pytest.mark.parametrize("function", BOTH)
@given(
    batches=mutually_broadcastable_shapes(num_shapes=3, max_dims=2, max_side=3),
    n=st.sampled_from([1, 2, 7, 32, 33, 70]),
    k=st.sampled_from([None, 1, 3]),
    extra=st.sampled_from([None, 0, 5]),
    dtypes=st.tuples(*[st.sampled_from(DTYPES)] * 3),
    workers=st.sampled_from([None, 2]),
)
def test_shapes_types_and_values_are_scipys(
    function, batches, n, k, extra, dtypes, workers
):
    first, second, third = batches.input_shapes
    m = n + (extra or 0) * (function is matmul_toeplitz)
    c = dominant((*first, m), dtypes[0], 1)
    r = None if extra is None else dominant((*second, n), dtypes[1], 2)
    b = dominant((n,) if k is None else (*third, n, k), dtypes[2], 3)
    before = b.copy()
    result = function(c if r is None else (c, r), b, workers=workers)
    assert_close(result, peer(function, c, r, b))
    assert_array_equal(b, before)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("dtype", [float, complex])
def test_every_small_order(dtype):
    for n in [*range(1, 42), 63, 64, 65, 130]:
        c, r, b = noise((3, 9, n), dtype, n)
        x, y = (function((c, r), b[..., None]) for function in BOTH)
        for i in (0, 8):
            A = scipy.linalg.toeplitz(c[i], r[i])
            assert_close(y[i, :, 0], A @ b[i])
            assert backward_error(A, x[i, :, 0], b[i]) < 2e-15
        assert backward_error(A, solve_toeplitz((c[8], r[8]), b[8]), b[8]) < 2e-15


@pytest.mark.parametrize("function", BOTH)
@pytest.mark.parametrize(("n", "k"), [(20, 900), (300, 300), (2500, 1), (1100, 3)])
@pytest.mark.parametrize("dtype", [float, complex])
def test_large_and_many(function, n, k, dtype):
    c, r, b = dominant((2, n), dtype), dominant(n, seed=1), noise((n, k))
    result = function((c, r), b, workers=2)
    assert_close(result[1, :, -1], peer(function, c[1], r, b[:, -1]))
    shared = function((c[1], r), np.array([b, 2j * b]))
    assert_close(shared[1], 2j * result[1])


@pytest.mark.parametrize("function", BOTH)
def test_empty(function):
    for c, b in [([], []), ([], np.ones((0, 0))), ([2j, 1], np.ones((2, 0)))]:
        c, b = np.array(c), np.array(b)
        assert_close(function(c, b), peer(function, c, None, b))
    assert function(np.ones((0, 3)), np.ones(3)).shape == (0, 3)
    assert function(np.ones((4, 3)), np.ones((3, 0))).shape == (4, 3, 0)
    assert function(np.ones((4, 0)), np.ones((0, 2))).shape == (4, 0, 2)
    assert_array_equal(matmul_toeplitz(([1, 2], []), []), [0, 0])
    assert_array_equal(matmul_toeplitz(([[1, 2]] * 2, []), []), np.zeros((2, 2)))


@pytest.mark.parametrize("function", BOTH)
def test_strided_and_read_only(function):
    c, b = dominant((3, 40))[::-1, ::2], noise((5, 20, 3)).T
    c.flags.writeable = False
    assert_array_equal(function(c, b), function(c.copy(), b.copy()))


@pytest.mark.parametrize("n", [3, 40])
def test_awkward_systems_in_a_batch(n):
    c, r = np.zeros((2, 7, n))
    c[:, :3] = [
        [4, 1, 0.5],
        [0, 1, 0.5],
        [1e-16, 1, 0.5],
        [4e-300, 1e-300, 0],
        [4e300, 1e300, 0],
        [2, 1, 0],
        [1, 1, 0.25],
    ]
    r[:5], r[6] = c[:5], c[6]
    b = noise(n)
    x = solve_toeplitz((c, r), b)
    for i, scale in enumerate(abs(c).max(axis=1)):
        A = scipy.linalg.toeplitz(c[i], r[i]) / scale
        assert backward_error(A, x[i] * scale, b) < 1e-14


@pytest.mark.usefixtures("instruction_set")
def test_a_result_does_not_depend_on_its_batch():
    c, b = noise((2, 5000, 12))
    c[::7, 0], c[::5] = 1e-5, gallery.rbf(12)
    whole = solve_toeplitz(c[:200], b[:200, :, None])
    assert_array_equal(solve_toeplitz(c[3:20], b[3:20, :, None]), whole[3:20])
    c[200:, 0] = 20
    assert_array_equal(solve_toeplitz(c, b[..., None], workers=2)[:200], whole)


def test_a_batch_names_the_system():
    c = dominant((2, 3, 20))
    c[1, 0] = c[1, 2] = gallery.prolate(20, 0.1)
    with pytest.warns(LinAlgWarning, match=r"\[1, 0\] and 1 more: .*ill-") as caught:
        solve_toeplitz(c, np.ones(20), workers=2)
    assert [warning.filename for warning in caught] == [__file__]
    c[0, 1] = 1
    with pytest.raises(LinAlgError, match=r"system \[0, 1\]: the matrix is singular"):
        solve_toeplitz(c, np.ones(20))


@pytest.mark.parametrize("b", [[0, 0, 0], [1, 1, 1]])
def test_a_singular_matrix_raises_whatever_the_side(b):
    for c in ([0, 0, 0], [1, 1, 1], [0.1, 0.7, 0.1]):
        with pytest.raises(LinAlgError, match="singular"):
            solve_toeplitz(c, b)


@pytest.mark.parametrize("function", BOTH)
@pytest.mark.parametrize("n", [5, 2400])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_what_is_not_finite(function, n, bad):
    c, b = dominant((2, n)), noise((n, 2))
    expected = function(c[0], b[:, 0])
    c[1, 2] = b[3, 1] = bad
    with pytest.raises(ValueError, match=r"c\[1, 2\] is"):
        function(c, b, True)
    with pytest.raises(ValueError, match=r"[bx]\[3, 1\] is"):
        function(c[0], b, True)
    result = function(c, b, False)
    assert_close(result[0, :, 0], expected)
    for spoilt in (result[0, :, 1], result[1, :, 0]):
        assert not np.isfinite(spoilt).all()


@pytest.mark.parametrize("n", [5, 2000])
@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_products_at_extreme_scales(n, scale):
    c, x = noise((2, n))
    assert_close(matmul_toeplitz(c * scale, x) / scale, matmul_toeplitz(c, x))
    assert_allclose(matmul_toeplitz([1e-300], [1e-20]), 1e-320, rtol=1e-3)


@pytest.mark.parametrize("function", BOTH)
@pytest.mark.parametrize(
    ("c", "b", "error", "message"),
    [
        ((2, 1, 0), [1, 2, 3], ValueError, r"means \(c, r\).*list"),
        ((2, 1), [1, 2], ValueError, r"means \(c, r\).*list"),
        ([2, 1], [1, 2, 3], ValueError, r"pass shape \(2,\)"),
        (np.ones((3, 2)), np.ones((3, 2)), ValueError, r"\[\.\.\., None\]"),
        (np.ones((3, 2)), np.ones((4, 2, 1)), ValueError, "broadcast"),
        (["2", "1"], [1, 2], TypeError, "c must hold"),
        ([2, 1], scipy.sparse.eye_array(2), ValueError, "toarray"),
        (ToeplitzOperator([2, 1]), [1, 2], TypeError, "operator's own"),
        (np.ma.array([2, 1], mask=[0, 1]), [1, 2], ValueError, "filled"),
    ],
)
def test_bad_input_names_the_remedy(function, c, b, error, message):
    with pytest.raises(error, match=message):
        function(c, b)


def test_a_solve_needs_a_square_matrix():
    with pytest.raises(ValueError, match="lstsq"):
        solve_toeplitz(([2, 1, 0], [2, 1]), [1, 2])


@pytest.mark.parametrize("n", [3, 41, 301])
@pytest.mark.parametrize("workers", [1, 2])
def test_singular_systems_can_give_nan(n, workers):
    c, b = np.array([0.5 ** np.arange(n), np.ones(n), np.eye(n)[0]]), np.ones((n, 2))
    with pytest.raises(LinAlgError, match=r"system \[1\]: the matrix is singular"):
        solve_toeplitz(c, b, workers=workers)
    x = solve_toeplitz(c, b, workers=workers, on_singular="nan")
    assert np.isnan(x[1]).all()
    assert_close(x[::2], np.array([scipy.linalg.solve_toeplitz(r, b) for r in c[::2]]))
    assert np.isnan(solve_toeplitz(c[1], b, on_singular="nan")).all()
    assert np.isnan(solve_toeplitz(c[1], [b, b], on_singular="nan")).all()
    with pytest.raises(ValueError, match="one of 'raise', 'nan'"):
        solve_toeplitz(c, b, on_singular="ignore")
