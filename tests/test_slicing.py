"""Subsets of `toeplitz_eigh` that are found without the dense matrix."""

import numpy as np
import pytest
import scipy.linalg
import scipy.special
from hard import stagnating
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from subsets import assert_pairs, spread
from truth import EPS, FAMILIES, allowance, assert_promise, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigh, toeplitz_eigmin
from scipy_toeplitz_eig._bracket.lehmann import bounds, frobenius_count, measure
from scipy_toeplitz_eig._problems import Count, ToeplitzProblem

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


def laplacian_values(n):
    return 4 * np.sin(np.arange(1, n + 1) * np.pi / (2 * n + 2)) ** 2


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


def test_an_end_where_no_count_can_be_made(monkeypatch):
    inertia, failures = ToeplitzProblem.count, [None] * 4

    def fails_at_first(*arguments, **options):
        return failures.pop() if failures else inertia(*arguments, **options)

    monkeypatch.setattr(ToeplitzProblem, "count", fails_at_first)
    truth = laplacian_values(599)
    w = toeplitz_eigh(gallery.lap(599), subset_by_value=(2, 2.05), eigvals_only=True)
    assert_allclose(w, truth[300:304])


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


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(seed=st.integers(0, 10**6), error=st.sampled_from([1e-6, 1e-3, 0.03, 0.3]))
def test_bounds_hold_for_any_vectors_and_any_counts(seed, error):
    rng, n = np.random.default_rng(seed), 14
    c = rng.standard_normal(n) * rng.uniform(0, 1) ** np.arange(n)
    matrix = scipy.linalg.toeplitz(c)
    truth, vectors = np.linalg.eigh(matrix)
    # Some pairs are missing, and the rest are neither accurate nor orthonormal.
    x = vectors.T[rng.random(n) < 0.8]
    x += error / n * rng.standard_normal(x.shape)
    values = np.vecdot(x, x @ matrix) + error**2 * rng.standard_normal(len(x))
    order = values.argsort()
    pairs = measure(x[order], values[order], lambda x, w: (matrix @ x - w * x, 1e-13))
    shifts = rng.uniform(truth[0] - 1, truth[-1] + 1, 3)
    counts = [Count(s, 1e-13, *[int(np.sum(truth < s))] * 2) for s in shifts]
    wanted = range(rng.integers(7), rng.integers(7, n + 1))
    counts.append(frobenius_count(pairs, n, c[0], np.sum((truth - c[0]) ** 2)))
    lower, upper = bounds(pairs, counts, wanted)
    assert np.all((lower <= truth[wanted]) & (truth[wanted] <= upper))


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
