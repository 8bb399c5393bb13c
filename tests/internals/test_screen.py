"""The soak's fast truth agrees with the slow one, and catches small faults."""

from types import SimpleNamespace

import inertia
import numpy as np
import pytest
import screen
from hard import stagnating
from large_truth import Enclosure, Matrix, assert_large_promise
from truth import EPS, allowance, modulated

from scipy_toeplitz_eig import gallery

COLUMNS = {
    "narrow": gallery.narrow,
    "comb": gallery.comb,
    "stagnating": stagnating,
    "complex": lambda n: modulated(gallery.jakes(n)),
    "indefinite": gallery.gaussian,
}


@pytest.fixture(params=["direct", "split"])
def route(request, monkeypatch):
    if request.param == "split":
        monkeypatch.setattr(screen, "MAX_DIRECT_ORDER", 0)
        monkeypatch.setattr(screen, "LEAF_STEPS", 70)


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("index", [0, 150])
@pytest.mark.parametrize("name", COLUMNS)
def test_the_count_changes_between_the_same_two_floats(name, index):
    c = COLUMNS[name](300)
    low, high = -1e4, 1e4
    while high - low > max(EPS * max(-low, high), 1e-18):
        middle = (low + high) / 2
        if screen.count_below(c, middle) <= index:
            low = middle
        else:
            high = middle
    assert inertia.count_below(c, low) <= index < inertia.count_below(c, high)


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("c", [[2.0, 1], [2.0, 0, 0], [2, 1j], [2.0, 0, 1, 0, 0, 0]])
def test_singular_leading_minors(c):
    assert screen.count_below(np.array(c), 2.0) == inertia.count_below(c, 2.0)


def exact_result(n, first, k, is_complex):
    """Return a second difference, some eigenpairs to rounding, and its norm."""
    c, j = gallery.lap(n), np.arange(1, n + 1)
    modes, step = j[first : first + k], np.arccos(np.longdouble(-1)) / (n + 1)
    w = (4 * np.sin(step * modes / 2) ** 2).astype(float)
    v = np.sin(step * (np.outer(j, modes) % (2 * n + 2))) * np.sqrt(2 / (n + 1))
    phases = np.array([1, 1j, -1, -1j])[(j - 1) % 4] if is_complex else np.ones(n)
    return c * phases, w, v.astype(float) * phases[:, None], 4.0


def check(c, first, w, v, lower, upper):
    info = SimpleNamespace(lower=lower, upper=upper, residual_norm=np.zeros(len(w)))
    return assert_large_promise(c, first, w, v, info)


@pytest.mark.parametrize("vectors", [True, False])
@pytest.mark.parametrize(
    ("n", "first", "is_complex"),
    [(500, 0, False), (500, 497, True), (500, 200, False)],
)
def test_a_bracket_that_is_off_by_one_rounding_is_caught(n, first, is_complex, vectors):
    c, w, v, norm = exact_result(n, first, 3, is_complex)
    v, unit = v if vectors else None, EPS * norm
    assert check(c, first, w, v, w - unit, w + unit)
    for j, sign, side in (0, 1, "lower"), (1, 1, "lower"), (2, -1, "upper"):
        moved = w + 2 * sign * unit * (np.arange(3) == j)
        with pytest.raises(AssertionError, match=f"false {side} .* {first + j}$"):
            check(c, first, moved, v, moved - unit, moved + unit)


def test_a_missed_eigenvalue_a_wide_bracket_and_a_large_residual_are_caught():
    n = 500
    c, w, v, norm = exact_result(n, 1, 2, False)
    delta = allowance(n, norm)
    with pytest.raises(AssertionError, match="false lower"):
        check(c, 0, w, v, w - delta / 4, w + delta / 4)
    with pytest.raises(AssertionError, match="too wide"):
        check(c, 1, w, v, w - 0.51 * delta, w + 0.51 * delta)
    angle = 1.1 * delta / (w[1] - w[0])
    turned = v @ [[1, -angle], [angle, 1]]
    with pytest.raises(AssertionError, match=r"residual is .* too large"):
        check(c, 1, w, turned, w - delta / 4, w + delta / 4)


@pytest.mark.parametrize("noise", [1e-3, 1e-6])
@pytest.mark.parametrize("first", [0, 17, 36])
def test_bounds_from_rough_vectors_are_true(first, noise):
    c = modulated(gallery.gaussian(40))
    matrix, indices = Matrix(c), first + np.arange(4)
    dense = matrix.multiply(np.eye(40)).T.astype(complex)
    w, v = np.linalg.eigh(dense)
    rough = v[:, indices] + noise * np.random.default_rng(0).standard_normal((40, 4))
    basis, _ = np.linalg.qr(rough)
    rows = (basis @ np.linalg.eigh(basis.conj().T @ dense @ basis)[1]).T
    enclosure = Enclosure(matrix, indices, rows, matrix.multiply(rows))
    enclosure.assert_within(w[indices] - 0.05, w[indices] + 0.05)
    assert enclosure.counts < 8
    assert np.all((enclosure.lower <= w[indices]) & (w[indices] <= enclosure.upper))
