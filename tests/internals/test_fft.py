"""Polynomial transforms and their pool."""

import weakref

import numpy as np
import pytest
import scipy.linalg
import scipy.signal
from numpy.testing import assert_allclose, assert_array_equal
from truth import modulated

from scipy_toeplitz_eig import _fft, gallery
from scipy_toeplitz_eig._factor import inertia, schur, split_products
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul

BACKENDS = sorted({"scipy", _fft.DEFAULT_BACKEND})


def noise(shape, dtype):
    real, imag = (np.random.default_rng(seed).standard_normal(shape) for seed in (0, 1))
    return (real + 1j * imag if np.dtype(dtype).kind == "c" else real).astype(dtype)


@pytest.fixture(params=["whole", "blocked", "twice blocked", "in parts"])
def layout(request, monkeypatch):
    monkeypatch.setattr(_fft.transform, "pool", _fft.pool.Pool())
    once = 1 << 30 if request.param == "whole" else 0
    twice = 1 << 30 if request.param in ("whole", "blocked") else 0
    monkeypatch.setattr(_fft.layout, "MIN_BLOCKED_SIZE", once)
    monkeypatch.setattr(_fft.layout, "MIN_TWICE_BLOCKED_SIZE", twice)
    if request.param == "in parts":
        monkeypatch.setattr(_fft.layout, "MIN_PART_SIZE", 1)


@pytest.mark.usefixtures("layout", "instruction_set")
@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("dtype", ["f4", "f8", "c8", "c16"])
@pytest.mark.parametrize("length", [2, 6, 20, 64, 192, 640, 1536])
def test_transform_evaluates_and_interpolates(length, dtype, backend):
    x = gallery.gaussian(length)
    x = (modulated(x) if "c" in dtype else x).astype(dtype)
    atol = 500 * length**0.5 * np.finfo(dtype).eps
    with _fft.borrow(length, dtype, options=_fft.FFTOptions(backend)) as transform:
        spectrum = transform.forward(x)
        grid = transform.grid
        angles = grid.angles(np.arange(len(spectrum)))
        turns = np.outer(angles, np.arange(length)) % (2 * length)
        assert_allclose(spectrum, np.exp(1j * np.pi * turns / length) @ x, 0, atol)
        assert_allclose(
            grid.cosines(3), np.cos(np.pi * (angles - 3) / length), 0, 1e-14
        )
        every = np.arange(-2 * length - 1, 2 * length, 2)
        points, mirrored = grid.points(every)
        assert not ((angles[points] * (1 - 2 * mirrored) - every) % (2 * length)).any()
        assert_allclose(transform.backward(1, length), x[1:], 0, atol)


@pytest.mark.usefixtures("layout", "instruction_set")
@pytest.mark.parametrize("dtype", ["f4", "f8", "c8", "c16"])
def test_products_whose_ranges_cut_through_tiles(dtype):
    length, rng = 4608, np.random.default_rng(0)
    x, y = (
        (modulated(row) if "c" in dtype else row).astype(dtype)
        for row in rng.standard_normal((2, length))
    )
    with _fft.borrow(length, dtype) as transform:
        factor = transform.forward(y).copy()
        for count, start, stop in np.sort(rng.integers(0, length, (12, 3)))[
            :, [2, 0, 1]
        ]:
            # Direct sums in this precision would err by more than the transform does.
            whole = scipy.signal.fftconvolve(x[:count], y.astype(np.clongdouble))
            whole = np.pad(whole, (0, length))
            truth = whole[:length] - whole[length : 2 * length]
            transform.forward(x[:count])[:] *= factor
            atol = 2000 * np.finfo(dtype).eps
            assert_allclose(transform.backward(start, stop), truth[start:stop], 0, atol)


@pytest.mark.usefixtures("layout", "instruction_set")
@pytest.mark.parametrize("is_complex", [False, True])
def test_superfast_schur_agrees_with_the_plain_one(is_complex):
    c = modulated(gallery.acf(1500)) if is_complex else gallery.acf(1500)
    fast, plain = schur.factor(c), schur.durbin(c, 0.0)
    assert_allclose(fast.pivots, plain.pivots, rtol=1e-11)
    assert_allclose(fast.predictor, plain.predictor, rtol=0, atol=1e-11)


@pytest.mark.usefixtures("layout", "instruction_set")
@pytest.mark.parametrize("dtype", ["f4", "f8", "c8", "c16"])
@pytest.mark.parametrize("part", [np.real, np.asarray])
@pytest.mark.parametrize("length", [2, 38, 1536])
def test_a_product_and_its_size_for_either_kind_of_factor(length, part, dtype):
    x = noise((3, length), dtype)
    with _fft.borrow(length, dtype, 3) as transform:
        spectrum = transform.forward(x)
        factor = part(noise(spectrum.shape[1:], spectrum.dtype)).copy()
        spectrum *= factor
        size, expected = np.linalg.norm(spectrum), transform.backward(0, length)
    product, squares = _fft.filtered(transform.key, x, factor)
    assert_allclose(product, expected, 0, 100 * np.finfo(dtype).eps)
    assert_allclose(squares, size**2, 500 * np.finfo(dtype).eps)


@pytest.mark.usefixtures("layout", "instruction_set")
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("n", [1, 5, 95, 256, 750])
def test_the_inverse_against_a_dense_solve(n, is_complex):
    c = modulated(gallery.acf(n)) if is_complex else gallery.acf(n)
    inverse, x = GohbergSemencul(schur.factor(c, -1.0)), noise((2, n), c.dtype)
    truth = np.linalg.solve(scipy.linalg.toeplitz(c) + np.eye(n), x.T).T
    assert_allclose(inverse.solve(x), truth, 0, 1e-12)
    assert_allclose(inverse.solve(x[0]), truth[0], 0, 1e-12)


@pytest.fixture
def short_shares(monkeypatch):
    monkeypatch.setattr(_fft.layout, "MIN_PART_SIZE", 1)
    monkeypatch.setattr(_fft.layout, "MIN_SHARE_SIZE", 1)


@pytest.mark.usefixtures("layout", "short_shares")
@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("dtype", ["f4", "f8", "c16"])
@pytest.mark.parametrize(
    ("rows", "workers"), [(None, 2), (2, 2), (3, 2), (6, 3), (2, 40)]
)
def test_threads_share_rows_or_blocks(rows, workers, dtype, backend):
    x = noise(4000 if rows is None else (rows, 4000), dtype)
    with _fft.borrow(4608, dtype, rows, _fft.FFTOptions(backend)) as transform:
        expected = transform.forward(x).copy()
    atol = 20 * np.finfo(dtype).eps
    with _fft.borrow(4608, dtype, rows, _fft.FFTOptions(backend, workers)) as transform:
        assert_array_equal(transform.forward(x), expected)
        assert_allclose(transform.backward(7, 3999), x[..., 7:3999], 0, atol)


@pytest.mark.usefixtures("layout", "short_shares")
@pytest.mark.parametrize("twist", [np.asarray, modulated])
@pytest.mark.parametrize("slices", [1, 2])
def test_threads_change_no_bit_of_a_count_or_a_solve(slices, twist, monkeypatch):
    monkeypatch.setattr(split_products, "MIN_UNSTACKED_LENGTH", 2048)
    c, outcomes = twist(gallery.acf(2500)), []
    for workers in (1, 3):
        options = _fft.FFTOptions(workers=workers)
        found = inertia.inertia(c, -0.5, 1e-12, slices=slices, options=options)
        solution = GohbergSemencul(found.factorization, options).solve(c)
        outcomes.append((found.error, solution.tobytes()))
    assert outcomes[0] == outcomes[1]


def test_a_transform_whose_threads_were_interrupted_is_not_lent_again(monkeypatch):
    def interrupt(calls):
        raise KeyboardInterrupt

    monkeypatch.setattr(_fft.layout, "run_together", interrupt)
    request = 1 << 18, float, None, _fft.FFTOptions(workers=2)
    with pytest.raises(KeyboardInterrupt), _fft.borrow(*request) as first:
        first.forward(np.ones(3))
    with _fft.borrow(*request) as second:
        assert second is not first
    abandoned, first = weakref.ref(first), None
    assert abandoned() is None


def test_a_transform_that_is_never_given_back_is_freed():
    with _fft.borrow(96, float):
        pass
    lost = weakref.ref(_fft.borrow(96, float))
    assert lost() is None


def test_fast_lengths_are_even_and_near():
    for minimum in [*range(1, 600), 65_537, 199_999, 2**21 + 1]:
        length = _fft.fast_length(minimum)
        assert length % 2 == 0
        assert minimum <= length <= 1.17 * minimum + 2


def test_a_held_transform_is_not_lent_twice():
    with _fft.borrow(16, float) as first, _fft.borrow(16, float) as second:
        assert first is not second
    with _fft.borrow(16, float) as again:
        assert again is first


def test_pool_is_bounded_in_count_and_bytes(monkeypatch):
    pool = _fft.pool.Pool()
    monkeypatch.setattr(_fft.transform, "pool", pool)
    monkeypatch.setattr(_fft.pool, "MAX_IDLE_BYTES", 200_000)
    for length in [*range(2, 200, 2), 4096, 2048, 8192, 1024]:
        with _fft.borrow(length, float):
            pass
        assert len(pool.idle) <= _fft.pool.MAX_IDLE_TRANSFORMS
        assert sum(transform.nbytes for transform in pool.idle) <= 200_000
