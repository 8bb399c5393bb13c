"""The Cholesky operator and the inverse's entries, against LAPACK and closed forms."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import scipy.linalg
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import LinAlgError, norm
from numpy.testing import assert_allclose, assert_array_equal
from operators import assert_close, noise, random_pair
from truth import FAMILIES, NINE, modulated

from scipy_toeplitz_eig import ToeplitzOperator, gallery


def near_singular(name, n):
    """Return a column whose condition number is about 1e12."""
    k = np.arange(n)
    c, size = {
        "sinc": (0.3 * np.sinc(0.3 * k), 1),
        "narrow": (0.02 * np.sinc(0.02 * k), 1),
        "bell": (np.exp(-((k / 20) ** 2) / 2), 50),
        "tones": (np.exp(0.3j * k) + np.exp((0.3 + 2 / n) * 1j * k), 2 * n),
    }[name]
    return c + 1e-12 * size * (k == 0)


def assert_backward_stable(c):
    """Check all four maps against the entries, and those against T."""
    T, z = ToeplitzOperator(c), noise((len(c), 2), c.dtype)
    L = T.cholesky()
    entries, size = L.toarray(), np.abs(c).sum() ** 0.5
    assert not np.triu(entries, 1).any()
    assert_allclose(L.diagonal(), entries.diagonal(), rtol=2e-14)
    assert norm(entries @ (entries.conj().T @ z) - T @ z) <= 1e-14 * size**2 * norm(z)
    for operator, A in ((L, entries), (L.H, entries.conj().T)):
        assert norm(operator @ z - A @ z) <= 2e-14 * size * norm(z)
        for b in (z, A @ z):
            x = operator.solve(b)
            assert norm(A @ x - b) <= 2e-14 * size * norm(x)


@pytest.mark.parametrize("n", [1, 2, 40, 257, 700])
@pytest.mark.parametrize("name", NINE)
def test_each_family(name, n):
    c = FAMILIES[name](n)
    assert_backward_stable(modulated(c) if n == 257 else c)


@pytest.mark.parametrize("n", [200, 513, 1700])
@pytest.mark.parametrize("name", ["sinc", "narrow", "bell", "tones"])
def test_stable_at_a_condition_of_1e12(name, n):
    assert_backward_stable(near_singular(name, n))


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("dtype", [float, complex])
def test_every_build_against_lapack(dtype):
    for c, roundings in ((gallery.fgn(300), 200), (gallery.kms(300, 0.999), 1e6)):
        c = modulated(c) if dtype is complex else c
        L, A = (
            ToeplitzOperator(c).cholesky(),
            np.linalg.cholesky(scipy.linalg.toeplitz(c)),
        )
        x = noise(300, complex)
        assert_close(L.toarray(), A, roundings)
        assert_close(L.H.toarray(), A.conj().T, roundings)
        assert_close(L @ x, A @ x, roundings)
        assert_close(L.T @ x, A.T @ x, roundings)
        assert_close(L.solve(x), np.linalg.solve(A, x), roundings)


def test_entries_against_mpmath():
    c = near_singular("bell", 24)
    with mpmath.workdps(50):
        exact = mpmath.cholesky(mpmath.matrix(scipy.linalg.toeplitz(c)))
    expected = np.array(exact.tolist(), float)
    assert_allclose(ToeplitzOperator(c).cholesky().toarray(), expected, rtol=1e-13)


@pytest.mark.parametrize("rho", [0.5, 1 - 2.0**-10])
def test_a_long_autoregression_in_little_memory(rho):
    n, z = 40_000, noise(40_000)
    tracemalloc.start()
    try:
        L = ToeplitzOperator(rho ** np.arange(n)).cholesky()
        y = L @ z
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 20 * np.log2(n) * z.nbytes
    innovations = np.append(z[0], np.sqrt(1 - rho**2) * z[1:])
    assert_allclose(y, scipy.signal.lfilter([1], [1, -rho], innovations), atol=1e-9)
    assert_allclose(L.solve(y), z, rtol=0, atol=1e-12)


@pytest.mark.parametrize("n", [5, 300, 1100])
@pytest.mark.parametrize("scale", [2.0**-1001, 2.0**1000, 2.0])
def test_scales(n, scale):
    c, z = gallery.fgn(n), noise(n)
    L, unit = (ToeplitzOperator(c * s).cholesky() for s in (scale, 1))
    assert_close(L @ z / scale**0.5, unit @ z)
    assert_close(L.solve(z) * scale**0.5, unit.solve(z))
    assert_close(L.diagonal() / scale**0.5, unit.diagonal())
    assert_close(L.toarray() / scale**0.5, unit.toarray())


def test_types_and_empty_operands():
    L = ToeplitzOperator(gallery.fgn(300), dtype="f").cholesky()
    z = noise(300, np.float32)
    assert (L @ z).dtype == L.toarray().dtype == L.diagonal().dtype == np.float32
    assert L.solve(z).dtype == np.float64
    assert L.solve(np.ones((300, 0))).shape == (300, 0)
    assert_close(
        ToeplitzOperator(4 * np.eye(1, 2000)).cholesky() @ noise(2000), 2 * noise(2000)
    )


@pytest.mark.parametrize("n", [3, 1100])
def test_what_has_no_factor(n):
    fgn = gallery.fgn(n)
    for c in (-fgn, 0 * fgn, np.ones(n), np.append(0.1, fgn[1:])):
        with pytest.raises(LinAlgError, match=r"not positive definite.*shifted"):
            ToeplitzOperator(c).cholesky()
    for edges in ((fgn, fgn / 2), (fgn * 1j,)):
        with pytest.raises(LinAlgError, match="not Hermitian"):
            ToeplitzOperator(*edges).cholesky()
    with pytest.raises(ValueError, match="square"):
        ToeplitzOperator(fgn, fgn[:2]).cholesky()


def test_pickles_and_threads():
    T, z = ToeplitzOperator(modulated(gallery.rbf(600))), noise((600, 12))
    L = T.cholesky()
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda x: L.H @ L.solve(x), z.T))
    stored = pickle.dumps((L, L.H))
    assert len(stored) < 2 * 16 * 600 + 1000
    twin, adjoint = pickle.loads(stored)
    assert_array_equal(results, [adjoint @ twin.solve(x) for x in z.T])


def test_the_factor_agrees_with_the_likelihood_and_its_gradient():
    T, y = ToeplitzOperator(gallery.fgn(3000)), noise(3000)
    white = T.cholesky().solve(y)
    assert white @ white == pytest.approx(y @ T.solve(y), rel=1e-13)
    assert T.slogdet()[1] == pytest.approx(2 * np.log(T.cholesky().diagonal()).sum())
    # The trace of T⁻¹T is n.
    traces = T.inverse().trace(np.arange(3000))
    assert 2 * traces @ gallery.fgn(3000) - traces[0] == pytest.approx(3000, rel=1e-12)


def assert_entries(inverse, expected, roundings):
    n = len(expected)
    assert_close(inverse.toarray(), expected, roundings)
    size = roundings * 2.0**-52 * np.abs(expected).max()
    for k in {0, 1, -1, n // 2, 1 - n, n, -n - 3}:
        assert_allclose(inverse.diagonal(k), expected.diagonal(k), rtol=0, atol=size)
    offsets = np.arange(-n - 2, n + 3)
    traces = [expected.trace(k) for k in offsets]
    assert_allclose(inverse.trace(offsets), traces, rtol=0, atol=n * size)


@pytest.mark.parametrize("n", [1, 2, 7, 130, 1030])
@pytest.mark.parametrize("name", ["fgn", "complex", "negative", "lap", "triangular"])
def test_the_inverses_entries(name, n):
    fgn = gallery.fgn(n)
    T = {
        "fgn": ToeplitzOperator(fgn * 1e-250),
        "complex": ToeplitzOperator(modulated(fgn)),
        "negative": ToeplitzOperator(-fgn),
        "lap": ToeplitzOperator(gallery.lap(n)).shifted(-0.1),
        "triangular": ToeplitzOperator(fgn, 0 * fgn),
    }[name]
    assert_entries(T.inverse(), np.linalg.inv(T.toarray()), 1000)


@given(
    n=st.sampled_from([1, 2, 3, 10, 33, 100]),
    dtype=st.sampled_from([float, complex]),
    shift=st.sampled_from([0, 0.5, 1j]),
    hollow=st.booleans(),
)
def test_the_entries_of_a_general_inverse(n, dtype, shift, hollow):
    T, A = random_pair(n, n, dtype)
    shift = A[0, 0] if hollow and n > 1 else shift
    A = A - shift * np.eye(n)
    assert_entries(T.inverse(shift), np.linalg.inv(A), 20 * np.linalg.cond(A, 1).real)


def test_traces_are_the_gradient_of_the_log_determinant():
    c, r = noise((2, 6))
    inverse, step = ToeplitzOperator(c, r).inverse(), 1e-6 * np.eye(6)[2]
    for offset, (dc, dr) in ((2, (step, 0)), (-2, (0, step))):
        up, down = (
            ToeplitzOperator(c + s * dc, r + s * dr).slogdet()[1] for s in (1, -1)
        )
        assert inverse.trace(offset) == pytest.approx((up - down) / 2e-6, rel=1e-6)


def test_the_forms_of_an_offset():
    inverse = ToeplitzOperator([2, -1, 0]).inverse()
    assert isinstance(inverse.trace(), np.float64)
    assert_allclose(inverse.trace(np.array([[0], [4]], np.uint8)), [[2.5], [0]])
    assert inverse.trace([]).shape == (0,)
    with pytest.raises(TypeError, match="pass an integer"):
        inverse.trace(0.5)


@pytest.mark.parametrize("n", [100, 1200, 5000])
def test_harmless_underflow_is_not_raised(n):
    c, z = np.append(1.5, 0.5 ** np.arange(1, n)), noise(n)
    with np.errstate(all="raise"):
        L = ToeplitzOperator(c).cholesky()
        y = L @ (L.H @ z)
        assert_close(L.solve(L @ z), z)
    assert_close(y, scipy.linalg.matmul_toeplitz(c, z))
