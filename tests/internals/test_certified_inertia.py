"""The factorization's error bounds, against exact and high-precision arithmetic."""

from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.linalg
from hard import HARD, beneath_a_comb, beneath_slow_tones
from hypothesis import given
from hypothesis import strategies as st
from inertia import count_below
from precision import needs_long_double
from truth import EPS, FAMILIES, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigmin
from scipy_toeplitz_eig._factor import inertia, schur, split_products, superfast
from scipy_toeplitz_eig._factor.split_products import SplitTransform
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions, borrow, transform_error
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._problems import ToeplitzProblem

COLUMNS = FAMILIES | HARD
BITS = 400


def integers(words):
    """Return the real and imaginary parts of a sum of words, times 2^BITS."""
    return [
        flint.fmpz_poly([int(sum(map(Fraction, x)) * 2**BITS) for x in part.T.tolist()])
        for part in (words.real, words.imag)
    ]


def distance(ours, exact, count):
    """Return the 2-norm of the first powers of a difference, given times 4^BITS."""
    parts = [x * 2**BITS - y for x, y in zip(integers(ours), exact, strict=True)]
    return (
        float(
            sum(Fraction(int(p[k]), 4**BITS) ** 2 for p in parts for k in range(count))
        )
        ** 0.5
    )


@pytest.mark.parametrize("backend", ["fftw", "scipy"])
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("length", [6, 90, 1120, 2048, 45 << 9])
def test_a_transform_errs_by_far_less_than_its_bound(length, dtype, backend):
    x = np.random.default_rng(length).uniform(0, 1, length).astype(dtype)
    options = DEFAULT_OPTIONS if backend == "fftw" else FFTOptions("scipy")
    with borrow(length, dtype, None, options) as transform:
        spectrum = transform.forward(x).copy()
        angles = transform.grid.angles(np.arange(len(spectrum)))
    turn = 4 * np.arctan(np.longdouble(1)) * np.arange(length) / length
    truth = np.fft.fft(x * np.exp(1j * turn))[(1 - angles) // 2]
    assert np.linalg.norm(spectrum - truth) < transform_error(
        length
    ) / 4 * np.linalg.norm(truth)
    assert (
        np.abs(spectrum - truth).max() < transform_error(length) / 4 * np.abs(x).sum()
    )


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("slices", range(1, core.MAX_SLICES + 1))
@pytest.mark.parametrize("twist", [np.asarray, modulated])
@pytest.mark.parametrize("n", [3, 37, 160])
def test_split_products_against_exact_ones(n, twist, slices, monkeypatch):
    monkeypatch.setattr(split_products, "MIN_UNSTACKED_LENGTH", 100)
    rng, length = np.random.default_rng(n), 2 * n
    # Entries of one sign make the product as large as it can be.
    x, y = (twist(rng.uniform(0.5, 1, n)) * rng.uniform(1, 2) for _ in range(2))
    x, y = (np.array([[z], [z * rng.uniform(-1, 1, n) * EPS / 4]]) for z in (x, y))
    with SplitTransform(length, x.dtype, 1, slices, DEFAULT_OPTIONS) as transform:
        product = transform.multiply(core.MULTIPLY, transform.prepare(x), y, 0, length)
    (a, b), (c, d) = integers(x[:, 0]), integers(y[:, 0])
    error = distance(product.polynomials[:, 0], (a * c - b * d, a * d + b * c), length)
    assert error <= product.error
    assert product.error <= max(2.0 ** (-26 - 15 * slices), 2.0**-96) * n**2


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("slices", [1, 2])
@pytest.mark.parametrize("twist", [np.asarray, modulated])
@pytest.mark.parametrize("name", ["cvl", "gaussian", "frac"])
@pytest.mark.parametrize("n", [200, 700])
@needs_long_double
def test_the_defect_bounds_the_transfers_determinant(n, name, twist, slices):
    run = schur.Elimination(twist(FAMILIES[name](n)), 0.0, False, True)
    recursion = superfast.Superfast(slices, False, 0.5, DEFAULT_OPTIONS)
    pair, determinant = run.superfast(recursion)
    a, b = np.abs(np.fft.fft(pair.astype(np.clongdouble).sum(axis=0), 8 * n)) ** 2
    # The second term is the rounding of this check, and of the determinant as a float.
    slack = EPS * (4 + a.max() / abs(determinant) / 64)
    assert np.abs((a - b) / determinant - 1).max() <= recursion.defect + slack < 0.5


def assert_sound(problem, shift, margin, **options):
    found = inertia.inertia(
        problem.column, shift, margin, options=DEFAULT_OPTIONS, **options
    )
    if found is None:
        return np.inf
    low, high = (
        np.nextafter(shift + side * found.error, side * np.inf) for side in (-1, 1)
    )
    if found.count == 0 or not options.get("definite"):
        assert count_below(problem.column, low) <= found.count
    assert count_below(problem.column, high) >= found.count
    return found.error


@pytest.mark.parametrize("name", COLUMNS)
@pytest.mark.parametrize(("n", "twist"), [(150, modulated), (600, np.asarray)])
@pytest.mark.parametrize("direct", [False, True])
def test_verdicts_beside_the_eigenvalue(name, n, twist, direct, monkeypatch):
    problem = ToeplitzProblem(twist(COLUMNS[name](n)))
    w, unit = toeplitz_eigmin(problem.column)[0][0], EPS * problem.norm
    monkeypatch.setattr(inertia, "MAX_DIRECT_ORDER", n * direct)
    monkeypatch.setattr(inertia, "MAX_SHORT_COLUMN", 2 * n)
    for offset in (-3.3, 4.7):
        assert assert_sound(problem, w + offset * unit, unit, definite=True) <= unit


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_covers_the_verdicts_that_working_precision_gets_wrong(
    seed, monkeypatch
):
    c = (
        beneath_slow_tones(1100, seed)
        if seed % 2
        else beneath_a_comb(1100, 9 + seed, 7, 3e-12, 4)
    )
    problem = ToeplitzProblem(c)
    w = toeplitz_eigmin(problem.column)[0][0]
    monkeypatch.setattr(superfast, "STEEP_DEFECT", np.inf)
    monkeypatch.setattr(inertia, "MAX_RUN_SLICES", 1)
    for share in (-2, 2):
        shift = w + share * problem.allowance
        assert assert_sound(problem, shift, problem.allowance, definite=True) < np.inf


@given(st.integers(0, 2**32), st.integers(2, 90), st.booleans(), st.floats(-17, -1))
def test_two_sided_counts_anywhere_in_the_spectrum(seed, n, is_complex, distance):
    rng = np.random.default_rng(seed)
    c = list(COLUMNS.values())[rng.integers(len(FAMILIES))](n)
    problem = ToeplitzProblem(modulated(c) if is_complex else c)
    value = rng.choice(np.linalg.eigvalsh(scipy.linalg.toeplitz(problem.column)))
    shift = value + rng.uniform(-1, 1) * 10**distance * problem.norm
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(superfast, "MAX_LEAF", 8)
        patch.setattr(superfast, "MAX_WIDE_LEAF", 8)
        assert_sound(problem, shift, problem.allowance / 8, two_sided=True)


@pytest.mark.parametrize("n", [4097, 30_001])
def test_counts_against_a_closed_form(n):
    problem = ToeplitzProblem(gallery.lap(n))
    for count in (1, 2, n // 3, n - 1):
        shift = 4 * np.sin((count + 0.4) * np.pi / (2 * n + 2)) ** 2 / problem.scale
        found = problem.count(shift, problem.allowance, True)
        assert found.least == found.most == count
        assert found.error <= problem.allowance


def test_a_count_over_the_limit_is_dropped():
    problem = ToeplitzProblem(gallery.lap(900))
    shift = 4 * np.sin(7.4 * np.pi / 1802) ** 2 / problem.scale
    assert problem.interior.count(shift, problem.allowance, False, 7).most == 7
    assert problem.interior.count(shift, problem.allowance, False, 6) is None


@pytest.mark.parametrize("n", [700, schur.MAX_DIRECT_ORDER + 300])
def test_steeply_falling_pivots_are_factored_in_more_precision(n):
    """Working precision would lose this shift of 128 roundings."""
    c = gallery.prolate(n)
    c[0] += 2.0**-45
    recursion = superfast.Superfast(1, True, np.inf, DEFAULT_OPTIONS)
    schur.Elimination(c, 0.0, True, False).superfast(recursion)
    assert recursion.is_steep
    exact = schur.Elimination(c, 0.0, True, True)
    exact.direct()
    found = schur.factor(c, 0.0, options=DEFAULT_OPTIONS)
    np.testing.assert_allclose(found.pivots, exact.pivots, rtol=1e-2)


@pytest.mark.parametrize("twist", [np.asarray, modulated])
def test_leaves_are_halved_until_the_defect_is_small(twist):
    c = twist(gallery.gaussian(1000))
    defects, counts = [], []
    for max_defect in np.inf, 1e-6:
        run = schur.Elimination(c, 0.0, False, True)
        recursion = superfast.Superfast(1, False, max_defect, DEFAULT_OPTIONS)
        run.superfast(recursion)
        defects.append(recursion.defect)
        counts.append(np.count_nonzero(run.pivots < 0))
    assert defects[1] < 1e-6 < defects[0]
    assert counts[1] == count_below(c, 0.0)
