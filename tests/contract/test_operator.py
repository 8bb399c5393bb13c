"""Products, algebra and conversions, against dense matrices."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from operators import BACKENDS, assert_close, noise, random_pair

from scipy_toeplitz_eig import ToeplitzOperator

DTYPES = [np.float32, np.float64, np.complex64, np.complex128]
# Both sides of the limits on dense and on thin matrices.
SHAPES = [(1, 1), (1, 4), (4, 1), (160, 160), (161, 160), (257, 256), (90, 700)]
SHAPES += [(3000, 11), (3000, 12), (11, 3000), (4, 8000)]


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(("m", "n"), SHAPES)
def test_products(m, n, dtype, backend):
    T, A = random_pair(m, n, dtype, backend=backend)
    assert (T.shape, T.dtype) == (A.shape, A.dtype)
    for operand in DTYPES:
        x, y = noise((n, 3), operand), noise((m, 3), operand)
        assert_close(T @ x[:, 0], A @ x[:, 0])
        assert_close(T.matmat(x), A @ x)
        assert_close(T.rmatvec(y[:, 0]), A.conj().T @ y[:, 0])
        assert_close(T.rmatmat(y), A.conj().T @ y)
        assert_close(y.T @ T, y.T @ A)


@settings(derandomize=True, deadline=None, max_examples=120)
@given(
    shape=st.tuples(st.integers(120, 400), st.integers(120, 400)),
    band=st.tuples(st.integers(0, 8), st.integers(0, 8)),
    dtype=st.sampled_from(DTYPES),
)
def test_banded_products(shape, band, dtype):
    c, r = noise(shape[0], dtype, 1), noise(shape[1], dtype, 2)
    c[band[0] + 1 :], r[band[1] + 1 :] = 0, 0
    T, A, x = (
        ToeplitzOperator(c, r),
        scipy.linalg.toeplitz(c, r),
        noise((len(r), 2), dtype),
    )
    assert_close(T @ x, A @ x)
    assert_close(T @ x[:, 0], A @ x[:, 0])


@pytest.mark.parametrize("k", [0, 1, 2, 63, 200])
def test_any_number_of_columns(k):
    T, A = random_pair(300, 200)
    x = noise((200, k))
    assert_close(T @ x, A @ x)


def unaligned(x):
    copy = np.zeros(x.nbytes + 1, np.uint8)[1:].view(x.dtype).reshape(x.shape)
    copy[...] = x
    return copy


FORMS = {
    "list": lambda x: x.tolist(),
    "integer": lambda x: x.astype(int),
    "objects": lambda x: x.astype(object),
    "half": lambda x: x.astype(np.float16),
    "long": lambda x: x.astype(np.longdouble),
    "swapped": lambda x: x.astype(x.dtype.newbyteorder()),
    "read-only": lambda x: np.broadcast_to(x, x.shape),
    "strided": lambda x: np.repeat(x[::-1], 2, axis=0)[::-2],
    "fortran": np.asfortranarray,
    "unaligned": unaligned,
    "unmasked": np.ma.array,
    "sparse": scipy.sparse.coo_array,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("columns", [(), (1,), (3,)])
@pytest.mark.parametrize("n", [1, 5, 300])
def test_operand_forms(n, columns, form):
    T, A = random_pair(n + 1, n)
    x = np.round(4 * noise((n, *columns))) + 20
    assert_close(T @ FORMS[form](x), A @ x)


@pytest.mark.filterwarnings("ignore:the matrix subclass:PendingDeprecationWarning")
@pytest.mark.parametrize("k", [1, 3])
def test_matrix_operands(k):
    T, A = random_pair(300, 200)
    x = noise((200, k))
    assert_close(np.asarray(T @ np.matrix(x)), A @ x)
    assert_close(np.asarray(T.matmat(np.matrix(x))), A @ x)
    assert_close(np.asarray(T.matvec(np.matrix(x[:, :1]))), A @ x[:, :1])
    assert_close(T @ scipy.sparse.csr_matrix(x), A @ x)


@pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.18.0", reason="SciPy has no stacks yet"
)
@pytest.mark.parametrize(("m", "n"), [(3, 1), (4, 4), (200, 200)])
def test_stacked_operands(m, n):
    T, A = random_pair(m, n)
    x = noise((2, n, n))
    assert_close(T.matvec(x), x @ A.T)
    assert_close(T @ x, A @ x)


@pytest.mark.parametrize("n", [4, 300])
def test_results_are_fresh_and_inputs_untouched(n):
    c, x = noise(n, seed=1), noise(n)
    T, A = ToeplitzOperator(c), scipy.linalg.toeplitz(c)
    c[:] = 0
    first, second = T @ x, T @ x
    first += 1
    T.toarray()[:] = 0
    T.diagonal()[:] = 0
    assert_close(second, A @ noise(n))
    assert_close(T @ x, second)


@pytest.mark.parametrize(("m", "n"), [(3, 0), (0, 3), (0, 0)])
def test_empty_operators(m, n):
    T = ToeplitzOperator(np.ones(m), np.ones(n))
    assert_close(T @ np.ones(n), np.zeros(m))
    assert_close(T.H @ np.ones((m, 2)), np.zeros((n, 2)))
    assert_close(T.gram() @ np.ones(n), np.zeros(n))
    assert_close((2 * T - T).shifted(1).toarray(), np.zeros((m, n)))
    assert T.trace() == 0


@pytest.mark.parametrize("n", [6, 300])
@pytest.mark.parametrize(
    ("dtype", "own", "operand"),
    [
        (complex, 664, 0),
        (float, -664, 0),
        (float, 1020, -1000),
        (complex, -1000, 1020),
        (float, 0, 1014),
        (float, -500, -500),
        (np.float32, 124, -10),
        (np.complex64, 0, 118),
        (np.float32, -100, 120),
    ],
)
def test_extreme_scales(n, dtype, own, operand):
    T, A = random_pair(n, n, dtype)
    x = noise(n, dtype)
    assert_close((T * 2.0**own) @ (x * 2.0**operand), A @ x * 2.0 ** (own + operand))


def test_columns_keep_their_own_scales():
    T, A = random_pair(300, 300)
    x, scales = noise((300, 4)), np.array([1e300, 1, 1e-300, 0])
    for actual, expected in zip((T @ (x * scales)).T, (A @ x * scales).T, strict=True):
        assert_close(actual, expected)


@pytest.mark.parametrize("dtype", DTYPES)
def test_algebra(dtype):
    T, A = random_pair(5, 3, dtype, backend="scipy")
    S = ToeplitzOperator(noise(5, dtype), noise(3, dtype))
    B, identity = S.toarray(), np.eye(5, 3, dtype=dtype)
    for operator, expected in [
        (T.T, A.T),
        (T.H, A.conj().T),
        (-T, -A),
        (T * 3, A * 3),
        (np.float64(3) * T, A * 3),
        (np.array(2j) * T, A * 2j),
        (T / 4, A / 4),
        (T + S, A + B),
        (T - S, A - B),
        (T.shifted(2), A - 2 * identity),
        (T.shifted(1j), A - 1j * identity),
    ]:
        assert type(operator) is ToeplitzOperator
        assert_close(operator.toarray(), expected)
    x = noise(3, dtype)
    assert_close((T.H @ S + S.gram()) @ x, (A + B).conj().T @ B @ x)


@pytest.mark.parametrize("k", range(-6, 6))
def test_diagonal_and_trace(k):
    T, A = random_pair(5, 3, complex)
    assert_close(T.diagonal(k), A.diagonal(k))
    assert T.trace(k) == pytest.approx(A.trace(k))


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, scipy.sparse.csc_array])
def test_from_matrix(form):
    A = random_pair(4, 6, complex)[1]
    assert_close(ToeplitzOperator.from_matrix(form(A)).toarray(), A, 0)
    A[2, 3] += 1e-9
    with pytest.raises(ValueError, match=r"A\[2, 3\]"):
        ToeplitzOperator.from_matrix(form(A))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"c": (2, 1)}, np.array([[2.0, 1], [1, 2]])),
        ({"c": [[2], [1]], "r": [[np.nan, 5]]}, np.array([[2.0, 5], [1, 2]])),
        ({"c": [2, 1j]}, np.array([[2, -1j], [1j, 2]])),
        ({"c": [2 + 1e-17j, 1]}, np.array([[2 + 0j, 1], [1, 2]])),
        ({"c": [2j, 1]}, np.array([[2j, 1], [1, 2j]])),
        ({"c": [True]}, np.ones((1, 1))),
        ({"c": np.ones(1, ">f4")}, np.ones((1, 1), np.float32)),
        ({"c": [1], "dtype": "complex64"}, np.ones((1, 1), np.complex64)),
    ],
)
def test_input_forms(arguments, expected):
    assert_close(ToeplitzOperator(**arguments).toarray(), expected, 0)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"c": [1, np.nan]}, ValueError, r"c\[1\] is nan"),
        ({"r": [1, np.inf]}, ValueError, r"r\[1\] is inf"),
        ({"c": np.ma.array([1, 2], mask=[0, 1])}, ValueError, "c has masked"),
        ({"c": np.eye(2)}, ValueError, "c has shape"),
        ({"c": ["a"]}, TypeError, "c must hold"),
        ({"c": [1j], "dtype": float}, TypeError, "entries are complex"),
        ({"c": [1e300], "dtype": np.float32}, ValueError, "must be finite"),
        ({"dtype": int}, TypeError, "dtype is"),
        ({"dtype": "wide"}, TypeError, "dtype is"),
        ({"backend": "mkl"}, ValueError, "backend is 'mkl'"),
        ({"planner_effort": "more"}, ValueError, "planner_effort is"),
        ({"workers": 0}, ValueError, "workers is 0"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        ToeplitzOperator(**{"c": [2, 1]} | arguments)


@pytest.mark.parametrize(
    ("operation", "error", "message"),
    [
        (lambda T: T @ np.ones(3), ValueError, "imension mismatch"),
        (lambda T: T @ np.array(["a", "b"]), TypeError, "x must hold"),
        (lambda T: T @ np.ma.array([1, 2], mask=[0, 1]), ValueError, "x has masked"),
        (lambda T: T + ToeplitzOperator([1]), ValueError, "shapes"),
        (lambda T: T * np.nan, ValueError, "finite"),
        (lambda T: T * 1e308, OverflowError, "overflows"),
        (lambda T: T / 0, ZeroDivisionError, "zero"),
        (lambda T: T.shifted([1, 2]), TypeError, "sigma is"),
        (lambda T: T.diagonal(0.5), TypeError, "k is"),
        (lambda T: setattr(T, "shape", (1, 1)), AttributeError, "immutable"),
        (lambda T: delattr(T, "dtype"), AttributeError, "immutable"),
    ],
)
def test_bad_operations(operation, error, message):
    with pytest.raises(error, match=message):
        operation(ToeplitzOperator([2, 1]))


@pytest.mark.parametrize(
    ("n", "options"),
    [(200, {"planner_effort": "FFTW_MEASURE"}), (140_000, {"workers": -1})],
)
@pytest.mark.parametrize("backend", BACKENDS)
def test_fft_options_keep_the_product(n, options, backend):
    c, x = noise(n, seed=1), noise(n)
    T = ToeplitzOperator(c, backend=backend, **options)
    assert_close(T @ x, scipy.linalg.matmul_toeplitz(c, x))


@pytest.mark.parametrize("x", [np.ones(3), [1, 1, 1], np.ones((3, 1)), np.ones((3, 2))])
def test_a_subclass_has_its_own_product(x):
    class Doubled(ToeplitzOperator):
        def _matvec(self, x):
            return 2 * super()._matvec(x)

    T, expected = Doubled([3, 2, 1]), 2 * scipy.linalg.toeplitz([3.0, 2, 1]) @ x
    assert_close(T @ x, expected)
    assert_close(T.dot(x), expected)
