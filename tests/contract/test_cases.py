"""Inputs that break other eigensolvers, each with its right value."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from truth import allowance, assert_promise, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigmax, toeplitz_eigmin

every_route = pytest.mark.parametrize("method", ["auto", "shift-invert", "dense"])


def smallest(c, **options):
    return toeplitz_eigmin(c, return_eigenvectors=False, **options)[0]


@every_route
@pytest.mark.parametrize(
    ("c", "expected", "rtol"),
    [
        ([2, 1], 1, 1e-13),
        ([2, 1, 0, 0], (3 - 5**0.5) / 2, 1e-13),
        ([2, 1j], 1, 1e-13),
        ([1 + 1e-17j, 0.5], 0.5, 1e-13),
        (gallery.biharmonic(300), 6.02e-8, 1e-3),
        (gallery.biharmonic(100), 4.6e-6, 1e-2),
    ],
)
def test_known_values(c, expected, rtol, method):
    assert_allclose(smallest(c, method=method), expected, rtol=rtol)


@every_route
def test_sunspot_autocovariances(method):
    datasets = pytest.importorskip("statsmodels.datasets")
    x = datasets.sunspots.load_pandas().data["SUNACTIVITY"].to_numpy()
    x, n = x - x.mean(), len(x)
    sums = np.correlate(x, x, "full")[n - 1 :]
    assert_allclose(smallest(sums / n, method=method), 4.86534475, rtol=0, atol=1e-8)
    unbiased = sums / np.arange(n, 0, -1)
    assert_allclose(
        smallest(unbiased, method=method), -11872.48798951, rtol=0, atol=1e-7
    )


@every_route
@pytest.mark.parametrize(
    "c",
    [
        [2, 0, 1, 0, 0, 0],
        [3, 0, 0],
        [1] * 9,
        [0] * 5,
        [0] * 600,
        [0],
        [-7],
        [2 + 0j],
        [0j, 0],
    ],
    ids=lambda c: str(c[:6]),
)
def test_multiple_eigenvalues_and_breakdown(c, method):
    assert_promise(c, *toeplitz_eigmin(c, method=method, return_info=True))


@every_route
@pytest.mark.parametrize("scale", [1e-300, 1e-200, 1e200, 1e305])
@pytest.mark.parametrize("c", [gallery.acf(20), modulated(gallery.gaussian(21))])
def test_extreme_scales(c, scale, method):
    w, v, info = toeplitz_eigmin(c * scale, method=method, return_info=True)
    truth, vectors = np.linalg.eigh(scipy.linalg.toeplitz(c))
    assert info.lower[0] / scale <= truth[0] <= info.upper[0] / scale
    assert_allclose(w / scale, truth[0], rtol=1e-10)
    assert_allclose(abs(np.vdot(vectors[:, 0], v)), 1, rtol=1e-10)


@every_route
def test_the_ends_of_the_float_range(method):
    tiny = 2.0**-1074
    w, _, info = toeplitz_eigmin(
        np.array([2, 1, 0, 0]) * 1000 * tiny, method=method, return_info=True
    )
    assert info.lower[0] / tiny <= 500 * (3 - 5**0.5) <= info.upper[0] / tiny
    assert w[0] == 382 * tiny
    assert_allclose(smallest([1.5e308, 1e308], method=method), 5e307)
    with pytest.raises(OverflowError, match="divide c"):
        toeplitz_eigmax([1.5e308, 1e308], method=method)


COLUMN = np.array([5.0, 2.0, 0.0, 1.0])
MATRIX = scipy.linalg.toeplitz(COLUMN)


@pytest.mark.parametrize(
    "form",
    [
        tuple(COLUMN),
        COLUMN[:, None],
        COLUMN[None],
        COLUMN.astype(">f8"),
        COLUMN.astype(np.uint8),
        COLUMN.astype(np.float16),
        COLUMN.astype(np.longdouble),
        COLUMN.astype(object),
        np.repeat(COLUMN, 2)[::2],
        COLUMN[::-1].copy()[::-1],
        np.frombuffer(b"\0" + COLUMN.tobytes(), offset=1),
        np.ma.array(COLUMN),
        MATRIX,
        MATRIX.tolist(),
        np.asfortranarray(MATRIX, np.float32),
        MATRIX + 1e-15 * np.triu(MATRIX, 1),
        MATRIX.view(np.matrix),
        scipy.sparse.csr_matrix(MATRIX),
        scipy.sparse.dia_array(MATRIX),
        scipy.sparse.coo_array(MATRIX.astype(int)),
        scipy.sparse.csc_array(COLUMN[:, None]),
    ],
    ids=lambda form: type(form).__name__,
)
def test_every_form_gives_the_column_s_result(form):
    for got, expected in zip(
        toeplitz_eigmin(form), toeplitz_eigmin(COLUMN), strict=True
    ):
        assert type(got) is np.ndarray
        assert_array_equal(got, expected, strict=True)


def test_a_series_is_read_by_position():
    pandas = pytest.importorskip("pandas")
    assert smallest(pandas.Series(COLUMN, index=[3, 2, 1, 0])) == smallest(COLUMN)


@pytest.mark.parametrize("wrap", [np.array, scipy.sparse.csr_array])
def test_hermitian_matrices_and_the_first_entry_that_is_not(wrap):
    c = modulated(COLUMN)
    assert smallest(wrap(scipy.linalg.toeplitz(c))) == smallest(c)
    with pytest.raises(ValueError, match=r"c\[0, 1\].*axis="):
        toeplitz_eigmin(wrap(scipy.linalg.toeplitz(c, c)))
    for i, j in np.ndindex(4, 3):
        for value in (0.0, 9.0, np.nan):
            matrix = MATRIX.copy()
            matrix[3, 3] = 7
            if matrix[i, j + 1] != value:
                matrix[i, j + 1] = value
                with pytest.raises(ValueError, match=rf"c\[{i}, {j + 1}\]"):
                    toeplitz_eigmin(wrap(matrix))


def test_a_large_sparse_matrix_is_never_made_dense():
    n = 200_000
    matrix = scipy.sparse.diags_array(
        [-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n)
    )
    assert smallest(matrix) == smallest(gallery.lap(n))


@pytest.mark.parametrize(
    ("c", "options", "error", "message"),
    [
        ([1 + 0.5j, 0], {}, ValueError, r"c\[0\].*not Hermitian.*real"),
        ([1, np.nan], {}, ValueError, r"c\[1\] is nan.*replace"),
        ([np.inf, 1j], {}, ValueError, r"c\[0\].*finite"),
        (np.ma.array([2, 1], mask=[0, 1]), {}, ValueError, "c has masked.*filled"),
        ([], {}, ValueError, "c is empty"),
        (["2", "1"], {}, TypeError, "c must hold.*convert"),
        ([2, None], {}, TypeError, "c must hold"),
        ([[2, 1], [1]], {}, ValueError, "c must be a rectangular"),
        (3.0, {}, ValueError, "c has shape.*first column"),
        (np.ones((2, 3)), {}, ValueError, "c has shape.*axis="),
        (np.ones((2, 2, 2)), {}, ValueError, "c has shape.*axis="),
        (
            scipy.sparse.linalg.aslinearoperator(MATRIX),
            {},
            TypeError,
            "ToeplitzOperator",
        ),
        ([2, 1], {"k": 0}, ValueError, "k is 0.*at least 1"),
        ([2, 1], {"k": 3}, ValueError, "k <= 2"),
        ([2, 1], {"k": 1.0}, TypeError, "k is 1.0.*integer"),
        ([2, 1], {"tol": -1}, ValueError, "tol is -1"),
        ([2, 1], {"tol": np.nan}, ValueError, "tol is nan"),
        ([2, 1], {"tol": "0"}, TypeError, "tol is '0'"),
        ([2, 1], {"maxiter": 0}, ValueError, "maxiter is 0"),
        ([2, 1], {"v0": [1]}, ValueError, "v0 has 1 entries; pass 2"),
        ([2, 1], {"v0": [0, 0]}, ValueError, "v0 is zero"),
        ([2, 1], {"v0": [1, np.inf]}, ValueError, r"v0\[1\]"),
        ([2, 1], {"method": "qr"}, ValueError, "method is 'qr'.*'auto'"),
        ([2, 1], {"method": None}, TypeError, "method is None"),
        ([2, 1], {"callback": 1}, TypeError, "callback is 1"),
        ([2, 1], {"rng": "seed"}, TypeError, "rng is 'seed'"),
        ([2, 1], {"workers": 0}, ValueError, "workers is 0"),
        ([2, 1], {"axis": 1}, ValueError, "axis is 1"),
        (np.ones(8193), {"method": "dense"}, ValueError, "order 8192.*'auto'"),
    ],
)
def test_bad_input_names_the_argument_and_the_remedy(c, options, error, message):
    with pytest.raises(error, match=message):
        toeplitz_eigmin(c, **options)


@pytest.mark.parametrize("n", [40, 1000])
@pytest.mark.parametrize("method", ["auto", "shift-invert"])
def test_harmless_underflow_is_not_raised(n, method):
    j = np.arange(n)
    bell = np.exp(-((j * 50 / n) ** 2).clip(0, 740))
    columns = 0.9**j + 1j * bell * (j > 0), 0.5**j
    for c in columns:
        with np.errstate(all="raise"):
            result = toeplitz_eigmin(c, method=method, v0=bell, return_info=True)
        assert_promise(c, *result)


@pytest.mark.parametrize(("n", "lag"), [(20_000, 50), (6000, 7), (5000, 111)])
def test_an_echo_takes_few_factorizations(n, lag):
    """It is `lag` interleaved tridiagonal matrices, so the symbol has many minima."""
    c = np.zeros(n)
    c[0], c[lag] = 1, 0.4
    (w,), _, info = toeplitz_eigmin(c, return_info=True)
    exact = 1 - 0.8 * np.cos(np.pi / (-(-n // lag) + 1))
    assert info.lower <= exact <= info.upper
    assert abs(w - exact) <= allowance(n, 1.8)
    assert info.n_factorizations <= 4
