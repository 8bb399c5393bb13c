"""The test families, and the promise as one check against LAPACK."""

from functools import partial

import numpy as np
import scipy.fft
import scipy.linalg

from scipy_toeplitz_eig import gallery

EPS = np.finfo(float).eps

NINE = ["cvl", "kms", "quartic", "acf", "fgn", "tones", "rbf", "lap", "frac"]
FAMILIES = {name: getattr(gallery, name) for name in NINE} | {
    "prolate": gallery.prolate,
    "narrow-prolate": partial(gallery.prolate, w=0.02),
    "biharmonic": gallery.biharmonic,
    "ones": gallery.ones,
    "gaussian": gallery.gaussian,
}


def modulated(c, omega=0.7):
    """Return a complex column with the same eigenvalues as `c`, up to rounding."""
    return c * np.exp(1j * omega * np.arange(len(c)))


def allowance(n, norm):
    return max(256, 4 * np.sqrt(n)) * EPS * norm


def as_matrix(c):
    return scipy.linalg.toeplitz(c) if np.ndim(c) == 1 else np.asarray(c)


def extended_quotients(matrix, vectors):
    """Return each column's Rayleigh quotient, computed in long double."""
    v = vectors.astype(np.clongdouble)
    return (np.vecdot(v.T, (matrix @ v).T) / np.vecdot(v.T, v.T)).real.astype(float)


def long_quotient(c, v):
    """Return the Rayleigh quotient for a long column, by FFTs in long double."""
    v, size = v.astype(np.clongdouble), 2 * len(c)
    symbol = scipy.fft.fft(np.r_[c, 0, c[:0:-1].conj()].astype(np.clongdouble))
    product = scipy.fft.ifft(symbol * scipy.fft.fft(v, size))[: len(c)]
    return float((np.vdot(v, product) / np.vdot(v, v)).real)


def assert_true_bracket(c, info, largest=False):
    """Check the bracket alone, and return the true eigenvalues and the norm."""
    # Divide and conquer, which eigh uses, is many times more accurate than eigvalsh.
    matrix, k = as_matrix(c), len(info.lower)
    spectrum, vectors = np.linalg.eigh(matrix)
    wanted, norm = slice(-k, None) if largest else slice(k), np.abs(spectrum).max()
    truth = spectrum[wanted]
    if np.any((truth < info.lower) | (info.upper < truth)):
        # Even eigh can err by 35 roundings, so a dispute goes to extended precision.
        truth = extended_quotients(matrix, vectors[:, wanted])
    # The rounding of the truth, a small part of the margin that a bracket carries.
    slack = 4 * EPS * norm
    assert np.all(info.lower <= truth + slack), ("false bound", info.lower, truth)
    assert np.all(truth - slack <= info.upper), ("false bound", truth, info.upper)
    return truth, norm


def assert_promise(c, w, v, info, tol=0, largest=False, narrow=True):
    """Check a result for the column or dense matrix `c`. `v` may be None."""
    matrix, k = as_matrix(c), len(w)
    truth, norm = assert_true_bracket(matrix, info, largest)
    permitted = tol * np.abs(w) + allowance(len(matrix), norm)

    assert w.dtype == np.float64
    assert w.shape == info.lower.shape == info.upper.shape == (k,)
    assert np.all((info.lower <= w) & (w <= info.upper))
    assert np.all(np.abs(w - truth) <= permitted) or not narrow
    if k == 1 and narrow:
        assert np.all(info.upper - info.lower <= permitted)
    if v is None:
        assert info.residual_norm is None
        return
    assert v.shape == (len(matrix), k)
    assert np.iscomplexobj(v) == np.iscomplexobj(matrix)
    np.testing.assert_allclose(v.conj().T @ v, np.eye(k), rtol=0, atol=1e-13)
    scale = norm or 1.0
    residuals = np.linalg.norm((matrix @ v - v * w) / scale, axis=0) * scale
    assert np.all(residuals <= permitted) or not narrow, (residuals, permitted)
    assert np.all(np.abs(info.residual_norm - residuals) <= permitted / 4)
