"""The compiled passes and steps of the iterations, against dense algebra and mpmath."""

import math

import mpmath
import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose, assert_array_equal

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import Classes, Lanczos

pytestmark = pytest.mark.usefixtures("instruction_set")

EPS = np.finfo(float).eps
# Shorter than a vector, with a remainder, and longer than a piece.
ORDERS = [1, 2, 3, 8, 37, 2100]
DTYPES = [float, complex]


def draw(rng, n, dtype):
    return rng.standard_normal(n * np.dtype(dtype).itemsize // 8).view(dtype)


def hermitian_column(rng, n, dtype):
    c = draw(rng, n, dtype)
    c[0] = c[0].real
    return c


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("n", ORDERS)
def test_misfit_measures_the_residual(n, dtype):
    rng = np.random.default_rng(n)
    x, y = draw(rng, n, dtype), draw(rng, n, dtype)
    residual = y - 0.7 * x
    expected = np.vdot(x, residual).real, np.linalg.norm(residual)
    assert_allclose(core.misfit(x, y, 0.7), expected, atol=40 * n * EPS)


@pytest.mark.parametrize("classes", [1, 2])
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("n", ORDERS)
def test_halving_and_mirroring_symmetrise(n, dtype, classes):
    y = draw(np.random.default_rng(n), n, dtype)
    parts, x = np.empty((classes, (n + 1) // 2 * 2 // classes)), np.empty(n, complex)
    core.halve(y, 0.5, parts)
    core.mirror(parts, 2, x)
    y = y if dtype is complex else y * (1 + 1j)
    assert_allclose(x, y + y[::-1].conj(), atol=16 * EPS)
    assert_allclose(8 * np.sum(parts**2), np.vdot(x, x).real)


@pytest.mark.parametrize("locked", [0, 2])
@pytest.mark.parametrize("mirrored", [True, False])
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("n", [40, 41])
def test_lanczos_gives_the_ritz_pairs_of_each_krylov_space(n, dtype, mirrored, locked):
    rng, steps = np.random.default_rng(n), 5
    classes = Classes(n, np.dtype(dtype), mirrored)
    matrix = scipy.linalg.toeplitz(hermitian_column(rng, n, dtype))
    basis, start = classes.empty(locked + steps + 1), classes.split(draw(rng, n, dtype))
    # Only the first class has locked vectors.
    others = [classes.split(draw(rng, n, dtype))[0] for _ in range(2)]
    basis[0, :2] = np.linalg.qr(np.transpose(others))[0].T
    projector = np.eye(n, dtype=dtype)
    for x in (classes.vector(0, part) for part in basis[0, :locked]):
        projector -= np.outer(x, x.conj())
    deflated, action = projector @ matrix @ projector, classes.whole(matrix.dot)
    lanczos = Lanczos(action, classes, start.copy(), basis, (locked, 0))
    while lanczos.steps < steps:
        assert lanczos.has_room
        lanczos.step()

    for home, pairs in enumerate(lanczos.ritz_values()):
        powers = [np.linalg.matrix_power(deflated, k) @ projector for k in range(steps)]
        space = np.linalg.qr(np.transpose(powers @ classes.vector(home, start[home])))[
            0
        ]
        values, vectors = np.linalg.eigh(space.conj().T @ matrix @ space)
        for rank, (value, residual) in enumerate(pairs):
            ritz = space @ vectors[:, ~rank]
            assert_allclose(value, values[~rank])
            assert_allclose(residual, np.linalg.norm(deflated @ ritz - value * ritz))
            for advanced, expected in enumerate([ritz, deflated @ ritz]):
                coordinates = lanczos.ritz_coordinates(advanced)[home, rank]
                found = classes.vector(home, lanczos.combine(home, coordinates))
                assert_allclose(abs(np.vdot(found, expected)), np.linalg.norm(expected))


@pytest.mark.parametrize("noise", [None, lambda: np.array([1.0, 2, 4, 8])])
def test_an_exhausted_class_is_left_zero_or_begins_again(noise):
    classes = Classes(4, np.dtype(float), True)
    basis, start = classes.empty(3), np.array([[1.0, 0], [0, 0]])
    lanczos = Lanczos(
        classes.whole(lambda x: 3 * x), classes, start, basis, noise=noise
    )
    lanczos.step()
    assert_allclose(lanczos.ritz_values(), [[(3, 0)], [(0, 0)]])
    assert lanczos.has_room == bool(noise)
    assert_allclose(np.linalg.norm(basis[:, 1], axis=1), bool(noise))


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("n", [9, 1100])
def test_davidson_steps_give_the_lowest_ritz_pair(n, dtype):
    rng, room = np.random.default_rng(n), 5
    diagonal = rng.standard_normal(n)
    directions = draw(rng, room * n, dtype).reshape(room, n)
    # Nearly in the span of those before it, so that one pass is not enough.
    directions[3] = directions[0] + 1e-9 * directions[3]
    space = np.empty((room, 2, n), dtype)
    projection, coordinates = np.zeros((room, room)), np.empty(room)
    for step, direction in enumerate(directions):
        assert core.extend_basis(space, step, direction) > 0
        residual = diagonal * space[step, 0]
        fall, size = core.lowest_ritz_pair(
            space, step, residual, 0.25, projection, coordinates
        )

    basis = space[:, 0]
    assert_allclose((basis.conj() @ basis.T).real, np.eye(room), atol=32 * EPS)
    spanned = (directions @ basis.conj().T).real @ basis
    assert_allclose(spanned, directions, atol=1e-13)
    value = np.linalg.eigvalsh((basis.conj() * diagonal @ basis.T).real)[0]
    assert_allclose(fall + 0.25, value)
    assert_allclose(residual, (diagonal - value) * (coordinates @ basis), atol=1e-14)
    assert_allclose(size, np.linalg.norm(residual))


def test_a_direction_in_the_span_is_refused():
    space = np.zeros((2, 2, 3))
    space[0, 0, 1] = 1
    assert core.extend_basis(space, 1, np.array([0, 2.0, 0])) == 0


@pytest.mark.parametrize("exponent", [-1060, -300, 0, 1021])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_column_is_scaled_exactly(exponent, sign):
    parts = np.array([1, 2.0**-8, -3, 0.5, 2.0**-5, 2.0**-12, *[0.25] * 20])
    column = np.ldexp(parts, exponent).view(complex)
    scaled = np.empty_like(column)
    scale = core.scale_column(column, sign, 2.0**-60, scaled)
    assert scale == sign * 2.0 ** max(exponent + 1, -1022)
    column[0] = column[0].real
    assert_array_equal(scaled.view(float) * scale, column.view(float))


def test_negligible_entries_are_dropped():
    scaled = np.empty(3)
    core.scale_column(np.array([4, 2.0**-7, -(2.0**-9)]), 1, 2.0**-10, scaled)
    assert scaled.tolist() == [1, 2.0**-9, 0]


@pytest.mark.parametrize(
    ("column", "is_plain"),
    [
        (np.arange(3.0), True),
        (np.array([1, 2j]), True),
        (np.array([1 + 1e-300j, 2]), False),
        (np.array([1, complex(0, np.nan)]), False),
        (np.array([1, 2, -np.inf]), False),
        (np.arange(6.0)[::2], False),
        (np.arange(3.0).astype(">f8"), False),
        (np.arange(3), False),
        (np.ones(3, np.float32), False),
        (np.ones((1, 3)), False),
        (np.ones(0), False),
        (np.zeros(25, np.uint8)[1:].view(float), False),
    ],
)
def test_only_a_plain_column_skips_the_checks(column, is_plain):
    assert core.is_plain_column(column) == is_plain


@pytest.mark.parametrize("spare", [0, 6])
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("n", ORDERS)
def test_an_embedding_carries_both_symbols(n, dtype, spare):
    rng, length = np.random.default_rng(n), 2 * n + spare
    c, weights = hermitian_column(rng, n, dtype), rng.random(n)
    coefficients = np.full(length, np.nan, dtype)
    one_norm, even, odd = core.embed(c, weights, coefficients)

    # At these points, the power length / 2 is i.
    angles = np.pi * (1 + 4 * np.arange(3)) / length
    powers = np.exp(1j * np.outer(angles, np.arange(length)))
    first, second = (2 * (powers[:, :n] @ x).real - x[0].real for x in (c, c * weights))
    assert_allclose(powers @ coefficients, first + 1j * second, atol=1e-11)
    assert_allclose(one_norm, 2 * np.abs(c).sum() - abs(c[0]))
    lags = (c * weights).real
    exact = math.fsum([*lags[::2], *lags[2::2]]), 2 * math.fsum(lags[1::2])
    assert_allclose((even, odd), exact, rtol=2 * EPS, atol=2 * EPS * abs(lags[0]))

    core.embed(c, None, coefficients)
    assert_allclose(powers @ coefficients, first, atol=1e-11)


@pytest.mark.parametrize("n", ORDERS)
def test_a_spectrum_is_separated(n):
    z, parts = draw(np.random.default_rng(n), n, complex), np.empty((2, n))
    extremes = core.separate(z, parts)
    assert_array_equal(parts, [z.real, z.imag])
    assert extremes == (z.real.min(), z.real.max(), z.imag.min(), z.imag.max())


@pytest.mark.parametrize("angle", [0, 1, -777, 1280, 2559, -(10**12) - 1])
@pytest.mark.parametrize("n", [1, 2, 600])
def test_a_window_is_modulated_to_a_few_roundings(n, angle):
    window, length = np.random.default_rng(n).random(n), 1280
    tone, both = np.empty(n, complex), np.empty(n)
    core.modulate(window, angle, length, tone)
    core.modulate(window, angle % (2 * length), length, both)
    with mpmath.workdps(40):
        step = mpmath.mpf(-angle % (2 * length) - 2 * length * (angle != 0)) / length
        plain = [complex(mpmath.expjpi(step * k)) for k in range(n)]
        centred = [complex(mpmath.expjpi(step * (k - (n - 1) / 2))) for k in range(n)]
    assert_allclose(tone, window * plain, rtol=0, atol=4 * EPS)
    expected = window * (np.real(centred) + np.imag(centred))
    assert_allclose(both, expected, rtol=0, atol=6 * EPS)


def test_phasors_keep_their_digits_at_long_lags():
    turns = np.random.default_rng(0).integers(-(2**63), 2**63, 40)
    table = np.empty((6, len(turns)), complex)
    core.phasors(-(10**6), 999_983, turns, table)
    with mpmath.workdps(50):
        errors = [
            abs(mpmath.expjpi(mpmath.ldexp((999_983 * i - 10**6) * turn, -63)) - entry)
            for i, row in enumerate(table.tolist())
            for turn, entry in zip(turns.tolist(), row, strict=True)
        ]
    assert max(errors) <= 1.5 * EPS


@pytest.mark.parametrize("classes", [1, 2])
def test_tone_grams_are_inner_products(classes):
    n, length = 50, 112
    angles, weights = np.array([1, -3, -111, -107, -219]), np.linspace(1, 2, 5)
    grams = np.empty((classes, 5, 5))
    core.tone_grams(angles, weights, n, length, grams)
    phases = np.pi / length * np.outer(angles, np.arange(n) - (n - 1) / 2)
    tones = weights[:, None] * np.exp(1j * phases) / math.sqrt(length)
    rows = [tones] if classes == 1 else [2**0.5 * tones.real, 2**0.5 * tones.imag]
    assert_allclose(grams, [x @ x.conj().T for x in rows], atol=1e-13)


def test_arrays_that_do_not_fit_are_refused():
    basis, table = np.ones((2, 3, 2)), np.ones((2, 2, 3))
    with pytest.raises(ValueError, match="y has the wrong shape"):
        core.misfit(np.ones(3), np.ones(4), 0)
    with pytest.raises(ValueError, match="parts has the wrong shape"):
        core.halve(np.ones(5), 1, np.empty((2, 2)))
    with pytest.raises(ValueError, match="vector has the wrong dtype"):
        core.mirror(np.ones((2, 2)), 1, np.empty(4, "f"))
    with pytest.raises(ValueError, match="step is out of range"):
        core.lanczos_step(np.ones(4, complex), 1, True, basis, (0, 1), table, 1)
    with pytest.raises(ValueError, match="step is out of range"):
        core.extend_basis(np.ones((2, 2, 3)), 2, np.ones(3))
    with pytest.raises(ValueError, match="even length of at least 2n"):
        core.embed(np.ones(4), None, np.empty(6))


@pytest.mark.parametrize("count", [1, 9, 200])
@pytest.mark.parametrize("arrange", [np.asarray, np.round, lambda x: -np.sort(x)])
def test_the_lowest_points(count, arrange):
    x, points = (
        arrange(np.random.default_rng(0).standard_normal(200)),
        np.empty(count, np.intp),
    )
    assert core.lowest_points(x, points) == sorted(x)[:count] == x[points].tolist()
    assert len(set(points)) == count
