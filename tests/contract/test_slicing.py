"""Subsets of `toeplitz_eigh` that are found without the dense matrix."""

import numpy as np
import pytest
import scipy.linalg
import scipy.special
from hard import stagnating
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from subsets import assert_pairs, laplacian_values, spread
from truth import EPS, FAMILIES, allowance, assert_promise, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigh, toeplitz_eigmin

COLUMNS = FAMILIES | {
    "jakes": lambda n: scipy.special.j0(0.2 * np.arange(n)),
    "nearly-constant": lambda n: stagnating(n, lag=-5),
    "rounded": lambda n: np.float64(np.float32(gallery.tones(n))),
    "sevenfold": lambda n: spread(gallery.lap(n), 7)[:n],
    "sixtyfold": lambda n: spread(gallery.gaussian(n), 60)[:n],
    "diagonal": lambda n: 3 * np.eye(1, n)[0],
    "zero": np.zeros,
}


def check(c, first, k):
    subset = first, first + k - 1
    w, v, info = toeplitz_eigh(c, subset_by_index=subset, return_info=True)
    assert info.method == "shift-invert"
    assert v.shape == (len(c), k)
    assert_pairs(c, first, w, v, info)
    return info


@pytest.mark.parametrize("name", COLUMNS)
def test_the_middle_of_the_spectrum(name):
    check(COLUMNS[name](521), 255, 6)


@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(
    name=st.sampled_from(sorted(COLUMNS)),
    n=st.integers(513, 560),
    place=st.floats(0, 1),
    k=st.integers(1, 12),
    noise=st.sampled_from([0, 1e-14, 1e-9]),
    is_complex=st.booleans(),
)
def test_promise(name, n, place, k, noise, is_complex):
    c = COLUMNS[name](n) + noise * gallery.gaussian(n, 1)
    check(modulated(c) if is_complex else c, round(place * (n - k)), k)


def test_more_pairs_than_one_run_finds():
    n, first, k = 1500, 600, 90
    info = check(gallery.lap(n), first, k)
    truth = laplacian_values(n)[first : first + k]
    assert np.all((info.lower <= truth) & (truth <= info.upper))
    assert info.n_solves < 4 * k


def test_an_order_beyond_the_dense_solver():
    n, subset = 20_001, (9000, 9009)
    w, info = toeplitz_eigh(
        gallery.lap(n), subset_by_index=subset, eigvals_only=True, return_info=True
    )
    assert_allclose(w, laplacian_values(n)[9000:9010], rtol=0, atol=16 * EPS)
    assert np.all(info.upper - info.lower <= allowance(n, 4))
    assert info.n_factorizations <= 5


@pytest.mark.parametrize(
    ("low", "high", "scale"),
    [
        (1.5, 1.6, 1),
        (-np.inf, 1e-3, 1e-200),
        (3.999, np.inf, 1e200),
        (5, 6, 1),
        (1.5, 1.5 + 1e-9, 1),
    ],
)
def test_by_value(low, high, scale):
    truth = laplacian_values(600)
    truth = truth[(low < truth) & (truth <= high)]
    subset = low * scale, high * scale
    w, v, info = toeplitz_eigh(
        gallery.lap(600) * scale, subset_by_value=subset, return_info=True
    )
    assert v.shape == (600, len(truth))
    assert info.lower.shape == info.residual_norm.shape == truth.shape
    assert_allclose(w / scale, truth, rtol=0, atol=16 * EPS)


@pytest.mark.parametrize("stride", [1, 5])
def test_an_eigenvalue_at_an_end_belongs_to_the_interval_under_it(stride):
    # 2 is an eigenvalue of this matrix, and of every other leading block.
    c, truth = spread(gallery.lap(599), stride), laplacian_values(599).repeat(stride)
    for low, high, indices in ((1.98, 2, (298, 300)), (2, 2.02, (300, 301))):
        w = toeplitz_eigh(c, subset_by_value=(low, high), eigvals_only=True)
        assert_allclose(w, truth[slice(*np.multiply(indices, stride))])


def test_a_batch():
    columns = np.stack([gallery.kms(600), gallery.acf(600)])
    w, v = toeplitz_eigh(columns, subset_by_index=(500, 502), axis=1)
    for c, values, vectors in zip(columns, w, v, strict=True):
        matrix = scipy.linalg.toeplitz(c)
        assert_allclose(values, np.linalg.eigvalsh(matrix)[500:503], rtol=1e-11)
        assert_allclose(matrix @ vectors, vectors * values, atol=1e-11)


@pytest.mark.parametrize(
    "subset", [{}, {"subset_by_index": (0, 6710)}, {"subset_by_value": (1, 5)}]
)
def test_a_request_that_is_too_large_names_the_size_that_works(subset):
    with pytest.raises(ValueError, match="subset of at most 6710"):
        toeplitz_eigh(gallery.lap(20_000), **subset)


@pytest.mark.parametrize(("rho", "corner", "k"), [(0.9, 0.3, 2), (0.987, 2.0, 5)])
def test_an_outlier_that_no_tone_sees_under_a_cluster(rho, corner, k):
    c = gallery.kms(600, rho)
    c[-1] = corner
    assert_promise(c, *toeplitz_eigmin(c, k, return_info=True))


@pytest.mark.parametrize(
    ("make", "n", "diagonal"),
    [
        (lambda j: np.cos(np.pi * j * j / 1600), 800, 0),
        (lambda j: np.cos(np.pi * j * j / 1600), 800, 78260),
        (lambda j: np.cos(j) - np.cos(2 * j), 600, 0),
        (lambda j: 1.0 * (j == 200), 600, 0),
    ],
)
def test_the_middle_of_a_cluster_that_the_leading_blocks_share(make, n, diagonal):
    c = make(np.arange(n))
    c[0] += diagonal
    first, spectrum = n // 2 - 4, np.linalg.eigvalsh(scipy.linalg.toeplitz(c))
    w, v, info = toeplitz_eigh(c, subset_by_index=(first, first + 7), return_info=True)
    delta = allowance(n, np.abs(spectrum).max())
    assert np.all(info.upper - info.lower <= delta)
    assert np.abs(w - spectrum[first : first + 8]).max() <= delta
    assert np.linalg.norm(scipy.linalg.toeplitz(c) @ v - v * w, axis=0).max() <= delta


def two_sincs(n):
    """Return a column whose symbol is 2, 1 and 0 in turn, and whose diagonal is 1."""
    k = np.arange(n)
    return 0.2 * np.sinc(0.2 * k) + 0.8 * np.sinc(0.8 * k)


def assert_level(c, level, norm, subset):
    """Require every eigenvalue of the subset to be `level`, to within the promise."""
    w, v, info = toeplitz_eigh(c, subset_by_index=subset, return_info=True)
    delta = allowance(len(c), norm)
    # The column was rounded, which moves the cluster by a small share of δ.
    assert np.all((info.lower <= level + delta / 4) & (level - delta / 4 <= info.upper))
    assert np.all(info.upper - info.lower <= delta)
    assert_allclose(v.conj().T @ v, np.eye(len(w)), rtol=0, atol=1e-13)
    residuals = scipy.linalg.matmul_toeplitz(c, v) - v * w
    assert np.linalg.norm(residuals, axis=0).max() <= delta
    assert info.n_factorizations <= 30


@pytest.mark.parametrize(
    ("n", "subset"), [(8000, (4000, 4002)), (20_000, (12533, 12544))]
)
def test_a_large_cluster_at_the_level_of_the_diagonal(n, subset):
    assert_level(two_sincs(n), 1, 2, subset)


@pytest.mark.parametrize("kind", ["periodic", "tones"])
def test_the_null_space_of_an_indefinite_matrix_of_low_rank(kind):
    n, k = 20_000, np.arange(20_000)
    if kind == "periodic":
        c, norm = np.resize([0.0, 1, 2, 1], n), n
    else:
        c, norm = np.cos(0.3 * k) - np.cos(1.1 * k), n / 2
    assert_level(c, 0, norm, (n // 2, n // 2 + 2))


@pytest.mark.parametrize("twist", [np.asarray, modulated])
def test_an_interval_that_begins_just_above_such_a_cluster(twist):
    c = twist(two_sincs(2000))
    truth = np.linalg.eigvalsh(scipy.linalg.toeplitz(two_sincs(2000)))
    w = toeplitz_eigh(c, eigvals_only=True, subset_by_value=(1 + 1e-8, 1.5))
    expected = truth[(truth > 1 + 1e-8) & (truth <= 1.5)]
    assert_allclose(w, expected, rtol=0, atol=allowance(2000, 2))


def test_such_an_interval_beyond_the_dense_limit():
    """The eigenvalues between two levels grow in number as log n."""
    c = two_sincs(20_000)
    w, v = toeplitz_eigh(c, subset_by_value=(1 + 1e-8, 1.5))
    assert 15 <= len(w) <= 25
    residuals = scipy.linalg.matmul_toeplitz(c, v) - v * w
    assert np.linalg.norm(residuals, axis=0).max() <= allowance(20_000, 2)
