"""The operators inside SciPy's iterative solvers, against dense results."""

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from operators import BACKENDS, noise, random_pair
from scipy.sparse import linalg
from truth import modulated

from scipy_toeplitz_eig import ToeplitzOperator, gallery

N = 240

pytestmark = pytest.mark.parametrize("backend", BACKENDS)


def pair(c, backend):
    return ToeplitzOperator(c, backend=backend), scipy.linalg.toeplitz(c)


@pytest.mark.parametrize("dtype", [np.float32, float, complex])
def test_eigsh(dtype, backend):
    c = gallery.fgn(N)
    T, A = pair(modulated(c) if dtype is complex else c.astype(dtype), backend)
    w = linalg.eigsh(T, k=3, v0=noise(N, dtype))[0]
    assert_allclose(np.sort(w), np.linalg.eigvalsh(A)[-3:], 100 * np.finfo(dtype).eps)


needs_recent_arpack = pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.17.0",
    reason="an older ARPACK misses these bounds with SciPy's own LU factorization too",
)


@pytest.mark.parametrize(
    "nearness", [0.3, 1e-3, pytest.param(1e-7, marks=needs_recent_arpack)]
)
@pytest.mark.parametrize(
    "c",
    [gallery.cvl(N), gallery.gaussian(900), modulated(gallery.kms(N)), gallery.lap(N)],
    ids=["cvl", "gaussian", "complex", "lap"],
)
def test_eigsh_finds_interior_eigenvalues(c, nearness, backend):
    T, A = pair(c, backend)
    spectrum, middle = np.linalg.eigvalsh(A), len(c) // 2
    sigma = spectrum[middle] + nearness * np.diff(spectrum)[middle]
    # Seed 0 would draw the gaussian column itself, which is nearly orthogonal to every
    # eigenvector in the middle of the spectrum.
    v0 = noise(len(c), seed=1)
    w, v = linalg.eigsh(T, 4, sigma=sigma, OPinv=T.inverse(sigma), v0=v0)
    expected = np.sort(spectrum[np.argsort(abs(spectrum - sigma))[:4]])
    norm = abs(spectrum).max()
    assert_allclose(np.sort(w), expected, rtol=0, atol=1e-13 * norm)
    assert np.linalg.norm(A @ v - v * w) <= 1e-11 * norm


@pytest.mark.parametrize("n", [8, N])
@pytest.mark.filterwarnings("ignore:The problem size")
def test_lobpcg(n, backend):
    # At the small order, lobpcg applies the operator to an integer identity.
    T, A = pair(gallery.frac(n), backend)
    w, _ = linalg.lobpcg(
        T, noise((n, 2)), M=T.preconditioner(), largest=False, tol=1e-9, maxiter=40
    )
    assert_allclose(w, np.linalg.eigvalsh(A)[:2], rtol=1e-10)


def test_cg(backend):
    (T, A), b = pair(gallery.fgn(N), backend), noise(N)
    x, info = linalg.cg(T, b, rtol=1e-12, M=T.preconditioner())
    assert info == 0
    assert_allclose(x, np.linalg.solve(A, b), atol=1e-9)


def test_minres_on_an_indefinite_matrix(backend):
    (T, A), b = pair(gallery.quartic(N), backend), noise(N)
    M = T.preconditioner(shift=30, absolute=True)
    x, info = linalg.minres(T.shifted(30), b, rtol=1e-13, maxiter=40, M=M)
    assert info == 0
    assert_allclose(x, np.linalg.solve(A - 30 * np.eye(N), b), atol=1e-8)


def test_gmres(backend):
    T = ToeplitzOperator(
        modulated(gallery.fgn(N)), gallery.kms(N, 0.3), backend=backend
    )
    b = noise(N, complex)
    x, info = linalg.gmres(T, b, rtol=1e-12, maxiter=3, M=T.preconditioner("circulant"))
    assert info == 0
    assert_allclose(x, np.linalg.solve(T.toarray(), b), atol=1e-9)


@pytest.mark.parametrize("dtype", [float, complex])
def test_lsqr_and_svds(dtype, backend):
    (T, A), b = random_pair(N, 130, dtype, backend=backend), noise(N, dtype)
    x = linalg.lsqr(T, b, atol=1e-13, btol=1e-13)[0]
    assert_allclose(x, np.linalg.lstsq(A, b)[0], atol=1e-9)
    s = linalg.svds(T, k=3, v0=noise(130))[1]
    assert_allclose(np.sort(s), scipy.linalg.svdvals(A)[2::-1], rtol=1e-12)


def test_expm_multiply(backend):
    (T, A), b = random_pair(N, N, backend=backend), noise((N, 2))
    x = linalg.expm_multiply(T / 20, b, traceA=T.trace() / 20)
    assert_allclose(x, scipy.linalg.expm(A / 20) @ b, atol=1e-11)
