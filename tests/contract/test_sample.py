"""Draws have exactly the covariance that they should."""

import numpy as np
import pytest
import scipy.linalg
from draws import assert_exact
from numpy.linalg import LinAlgError
from numpy.testing import assert_array_equal

from scipy_toeplitz_eig import MultilevelToeplitzOperator, ToeplitzOperator, gallery


def sample_covariance(k):
    x = np.random.default_rng(0).standard_normal(len(k))
    return np.correlate(x, x, "full")[len(k) - 1 :]


COLUMNS = {
    "fgn": lambda k: gallery.fgn(len(k)),
    "markov": lambda k: (0.999 * np.exp(0.3j)) ** k,
    "matern": lambda k: (1 + k / 60) * np.exp(-k / 60),
    "smooth": lambda k: np.exp(-((k / 5) ** 2)),
    "smooth and long": lambda k: np.exp(-((k / 300) ** 2)),
    "band-limited": lambda k: np.sinc(0.3 * k),
    "tone": lambda k: np.cos(0.3 * k),
    "complex tone": lambda k: np.exp(0.3j * k),
    "constant": np.ones_like,
    "zero": np.zeros_like,
    "sample": sample_covariance,
    "tiny": lambda k: 2.0**-701 * np.sinc(0.3 * k),
    "large": lambda k: 2.0**151 * np.sinc(0.3 * k),
    "huge": lambda k: 2.0**401 * 0.5**k,
}


@pytest.mark.parametrize("n", [1, 2, 3, 64, 201])
@pytest.mark.parametrize("name", COLUMNS)
def test_series(name, n):
    assert_exact(ToeplitzOperator(COLUMNS[name](np.arange(float(n)))))


def test_a_kernel_stored_in_single_precision():
    assert_exact(ToeplitzOperator(np.sinc(0.3 * np.arange(200)), dtype="f"), 1e-6)


@pytest.mark.parametrize("name", ["band-limited", "smooth and long", "tone"])
def test_long_singular_series(name):
    n = 6000
    k = np.arange(n) / (10 if name == "smooth and long" else 1)
    x = ToeplitzOperator(COLUMNS[name](k)).sample(2, rng=0)
    # This window's main lobe is narrow, and none of these has power over 0.2 cycles.
    spectra = np.abs(np.fft.rfft(x * np.kaiser(n, 20)))
    assert spectra[:, n // 5 :].max() < 1e-4 * spectra.max()
    assert 1e-3 < x.std() < 4


@pytest.mark.parametrize("reach", [1, 2, 6])
@pytest.mark.parametrize("length", [0.7, 3, 30])
@pytest.mark.parametrize("grid", [(9,), (7, 5), (1, 6), (4, 3, 2)])
@pytest.mark.parametrize("unit", [0, 1j])
def test_fields(unit, grid, length, reach):
    lags = np.meshgrid(
        *(np.arange(1 - reach * n, reach * n) for n in grid), indexing="ij"
    )
    exponent = -sum(k**2 for k in lags) / length**2 + 0.3 * unit * lags[0]
    if reach < 6 or len(grid) < 3:
        assert_exact(MultilevelToeplitzOperator(np.exp(exponent), grid))


def test_shapes_and_seeds():
    T = ToeplitzOperator([2, 1, 0])
    assert [T.sample(size).shape for size in (None, 0, 4, (2, 5))] == [
        (3,),
        (0, 3),
        (4, 3),
        (2, 5, 3),
    ]
    assert_array_equal(T.sample(rng=7), T.sample(rng=np.random.default_rng(7)))
    assert (T.sample() != T.sample()).all()
    assert MultilevelToeplitzOperator([[1]], (3, 4)).sample(2).shape == (2, 3, 4)


@pytest.mark.parametrize("n", [3, 300])
def test_a_negative_eigenvalue_beyond_rounding_is_refused(n):
    c = np.cos(0.3 * np.arange(n))
    T = ToeplitzOperator(c).shifted(1e-9)
    with pytest.raises(LinAlgError, match=r"not positive semidefinite.*shifted"):
        T.sample()
    assert_exact(T.shifted(1.01 * scipy.linalg.eigvalsh(T.toarray())[0]))


def test_a_large_field_needs_its_kernel_to_die_out():
    def field(reach):
        k = np.arange(-reach, reach + 1)
        return MultilevelToeplitzOperator(
            np.exp(-np.add.outer(k**2, k**2) / 90**2), (150, 150)
        )

    with pytest.raises(LinAlgError, match="over more lags"):
        field(149).sample()
    assert np.abs(np.diff(field(600).sample(rng=0), 2)).max() < 0.01


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ToeplitzOperator([2, 1], [2, 0]).sample(), ValueError, "Hermitian"),
        (lambda: MultilevelToeplitzOperator([1, 2, 0], 3).sample(), ValueError, "flip"),
        (lambda: ToeplitzOperator([]).sample(), ValueError, "non-empty"),
        (lambda: ToeplitzOperator([1]).sample(-1), ValueError, "size is -1"),
        (lambda: ToeplitzOperator([1]).sample(1.5), TypeError, "size is 1.5"),
        (lambda: ToeplitzOperator([1]).sample(rng="a"), TypeError, "rng is 'a'"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()
