"""The compiled core, on every instruction set, against dense linear algebra."""

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from truth import EPS, FAMILIES, assert_promise, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigmin
from scipy_toeplitz_eig._factor import schur, superfast
from scipy_toeplitz_eig._kernels import core

pytestmark = pytest.mark.usefixtures("instruction_set")


def definite_column(n, is_complex):
    c = gallery.cvl(n, rng=n)
    c[0] += 0.1
    return modulated(c) if is_complex else c


def assert_factors(c, shift, factorization):
    matrix = scipy.linalg.toeplitz(c) - shift * np.eye(len(c))
    pivots = np.abs(np.diag(np.linalg.cholesky(matrix))) ** 2
    predictor = np.linalg.solve(matrix, np.eye(len(c))[0]) * pivots[-1]
    assert_allclose(factorization.pivots, pivots, rtol=1e-11)
    assert_allclose(factorization.predictor, predictor, rtol=0, atol=1e-11)


@pytest.mark.parametrize("is_complex", [False, True])
def test_schur_and_durbin_at_every_small_order(is_complex):
    for n in range(1, 36):
        c = definite_column(n, is_complex)
        assert_factors(c, 0.05, schur.factor(c, 0.05))
        assert_factors(c, 0.05, schur.factor(c, 0.05, slices=2))
        assert_factors(c, 0.05, schur.durbin(c, 0.05))


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("n", [2, 3, 9, 10, 17, 18, 40, 97, 130, 257])
@pytest.mark.parametrize("slices", [1, 2, 3])
def test_superfast_at_every_shape_of_recursion(n, slices, is_complex, monkeypatch):
    monkeypatch.setattr(schur, "MAX_DIRECT_ORDER", 0)
    monkeypatch.setattr(superfast, "MAX_WIDE_LEAF", 8)
    monkeypatch.setattr(superfast, "MAX_LEAF", 8)
    c = definite_column(n, is_complex)
    assert_factors(c, 0.05, schur.factor(c, 0.05, slices=slices))
    c = modulated(gallery.tones(n)) if is_complex else gallery.tones(n)
    assert_factors(c, 0.05, schur.factor(c, 0.05, slices=slices))


@pytest.mark.parametrize("n", [30, 900])
def test_pivots_give_the_inertia(n):
    c = gallery.gaussian(n)
    spectrum = np.linalg.eigvalsh(scipy.linalg.toeplitz(c))
    for count in (1, 5):
        shift = spectrum[count - 1 : count + 1].mean()
        assert schur.factor(c, shift) is None
        assert (schur.factor(c, shift, definite=False).pivots < 0).sum() == count
        assert (schur.durbin(c, shift).pivots < 0).sum() == count


def test_a_zero_pivot_stops_both_recurrences():
    assert schur.durbin(np.ones(4), 0.0) is None
    assert schur.factor(np.ones(4), definite=False) is None


def test_banded_pivots_match_their_closed_form():
    k = np.arange(1, 100_001)
    run = schur.Elimination(gallery.lap(len(k)), 0.0, definite=True, wide=True)
    run.direct()
    assert_allclose(run.pivots, (k + 1) / k, rtol=EPS)


@pytest.mark.parametrize("n", [1, 2, 7, 8, 9, 33, 96, 97])
@pytest.mark.parametrize("is_complex", [False, True])
def test_small_solver_alone_and_in_lanes(n, is_complex):
    columns = np.array([family(n) for family in FAMILIES.values()])
    columns = columns * modulated(np.ones(n)) if is_complex else columns
    w, v, info = toeplitz_eigmin(columns, axis=1, return_info=True)
    for i, c in enumerate(columns):
        assert_promise(c, *toeplitz_eigmin(c, return_info=True))
        bounds = {
            name: vars(info)[name][i] for name in ("lower", "upper", "residual_norm")
        }
        assert_promise(c, w[i], v[i], type(info)(**vars(info) | bounds))


@pytest.mark.parametrize("name", FAMILIES)
def test_large_solver(name):
    c = FAMILIES[name](800)
    assert_promise(c, *toeplitz_eigmin(c, return_info=True))


@pytest.mark.parametrize("is_complex", [False, True])
def test_norms_of_the_high_words(is_complex):
    for n in range(1, 20):
        real, imag = np.random.default_rng(n).standard_normal((2, 2, 3, n + 1))
        words = (real + 1j * imag if is_complex else real)[:, :, 1:]
        truth = [np.linalg.norm(words[0].ravel(), p) for p in (1, 2, np.inf)]
        assert_allclose(core.norms(words), truth, 20 * EPS)
        words[0, 1, n // 2] = np.nan
        assert np.isnan(core.norms(words)).all()


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("slices", [1, 2])
def test_schur_across_the_ends_of_chunks_and_of_bands(slices, is_complex):
    for n in (48, 49, 50, 64, 65, 66, 129, 200):
        for band in (5, 12, 13, 25, 33, 65, 66, n):
            c = definite_column(n, is_complex)
            c[band:], c[0] = 0, 2 * np.abs(c).sum()
            assert_factors(c, 0.05, schur.factor(c, 0.05, slices=slices))


def test_subnormal_mode_is_restored():
    schur.factor(gallery.kms(100, rho=1e-5))
    assert np.float64(2.0**-1060).tobytes() == (np.float64(2.0**-530) ** 2).tobytes()


def unaligned(count):
    return np.zeros(8 * count + 1, np.uint8)[1:].view(float)


def read_only(count):
    return np.frombuffer(bytes(8 * count))


@pytest.mark.parametrize(
    ("predictor", "problem"),
    [
        (np.empty(3), "shape"),
        (np.empty((4, 1)), "dimensions"),
        (np.empty(8)[::2], "contiguous"),
        (np.empty(4, np.float32), "dtype"),
        (np.empty(4, complex), "dtype"),
        (np.empty(4, ">f8"), "dtype"),
        (unaligned(4), "aligned"),
        (read_only(4), "writeable"),
    ],
)
def test_outputs_are_checked(predictor, problem):
    with pytest.raises(ValueError, match=f"predictor .*{problem}"):
        core.durbin(np.ones(4), -1.0, predictor, np.empty(4))
    with pytest.raises(ValueError, match=f"predictor .*{problem}"):
        core.step_up(np.zeros(3), predictor)


def test_ranges_are_checked():
    twist, folded, pair = (
        np.ones((1, 2, core.TILE + 16)),
        np.empty(4, complex),
        np.ones((2, 4), complex),
    )
    steps, words = (1.0, np.empty(4), np.empty(4), True, False), np.ones((2, 2, 4))
    outputs = np.empty((4, 1)), np.empty(1, bool), None
    for problem, kernel, *arguments in [
        ("do not fit", core.fold, np.ones(9), twist, folded, 0, 1),
        ("do not fit", core.fold, np.ones(5, complex), twist, folded, 0, 1),
        ("do not fit", core.unfold, folded, twist, 1.0, 6, np.empty(3), 0, 1),
        ("do not fit", core.unfold, folded, twist, 1.0, -1, np.empty(3), 0, 1),
        ("contiguous rows", core.fold, np.ones(8)[::2], twist, folded, 0, 1),
        ("twist", core.fold, np.ones(4), twist[..., :-1], folded, 0, 1),
        ("blocks", core.fold, np.ones(4), twist.repeat(2, 0), folded, 0, 1),
        (
            "blocks",
            core.fold,
            np.ones(4),
            twist.repeat(core.MAX_BLOCKS, 0),
            folded,
            0,
            1,
        ),
        ("folded", core.fold, np.ones((2, 4)), twist, folded, 0, 1),
        ("shorter", core.schur, words[:, :, :3], *steps, None),
        ("transfer", core.schur, words, *steps, np.empty((2, 2, 4))),
        ("two rows", core.schur, words[:, :1], *steps, None),
        ("contiguous rows", core.schur, np.ones((4, 2, 1)).T, *steps, None),
        ("too few", core.split, words, 1.0, 1.0, np.empty((2, 4)), np.empty(1)),
        ("slices", core.split, words, 1.0, 1.0, np.empty((4, 3)), np.empty(1)),
        ("two words", core.join, np.ones((4, 4)), np.ones(1), 1.0, words[:1]),
        ("target", core.add_multiple, words, 1.0, 0.0, words[:, :, :3]),
        (
            "operand",
            core.mix,
            core.ADVANCE,
            1,
            pair[None],
            np.ones((2, 3), complex),
            0,
            3,
        ),
        ("run", core.mix, core.COMPOSE, 0, pair[None], pair.copy(), 0, 4),
        ("out of range", core.mix, core.MULTIPLY, 1, pair[None], pair.copy(), 2, 5),
        ("mode", core.mix, 4, 1, pair[None], pair.copy(), 0, 4),
        ("out of range", core.scale, np.ones(4), folded, -1, 4),
        ("spectrum", core.scale, np.ones(5), folded, 0, 4),
        ("factor", core.scale, np.ones(4, np.float32), folded, 0, 4),
        ("empty", core.durbin, np.empty(0), 0.0, np.empty(0), np.empty(0)),
        ("results", core.laguerre, np.ones((2, 3)), 0.0, 5, *outputs, None),
        ("trace", core.laguerre, np.ones((1, 3)), 0.0, 5, *outputs, np.empty((4, 3))),
    ]:
        with pytest.raises(ValueError, match=problem):
            kernel(*arguments)
