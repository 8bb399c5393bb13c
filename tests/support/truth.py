"""The test families, and the promise as one check that LAPACK cannot spoil."""

from functools import partial

import numpy as np
import scipy.fft
import scipy.linalg
from inertia import count_below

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


class Spectrum:
    """One end of a spectrum: LAPACK's values where they are clear, else inertia."""

    def __init__(self, c, k, largest):
        self.c, self.matrix = c, as_matrix(c)
        self.indices = np.arange(k) + (len(self.matrix) - k) * bool(largest)
        # Subnormal numbers would make LAPACK slow, and the residuals meaningless.
        unit = 2.0 ** np.clip(np.frexp(np.abs(self.matrix).max())[1], -1000, 1000)
        scaled = np.where(np.abs(self.matrix) < EPS**2 * unit, 0, self.matrix) / unit
        spectrum, vectors = np.linalg.eigh(scaled)
        self.values = spectrum[self.indices] * unit
        self.norm = np.abs(spectrum).max() * unit
        # LAPACK can err by n/2 roundings, but then its residuals show it.
        vectors[np.abs(vectors) < EPS**2] = 0
        residuals = np.linalg.norm(scaled @ vectors - vectors * spectrum, axis=0)
        doubt = 2 * residuals.max() + 2 * EPS * np.abs(spectrum).max()
        self.doubt = np.full(k, doubt * unit + np.spacing(self.norm))
        # Many counts are slow, and a quotient errs by residual²/gap at most.
        gaps = np.diff(spectrum, prepend=-np.inf, append=np.inf)
        gaps = np.minimum(gaps[:-1], gaps[1:])[self.indices]
        isolated = (gaps > 1e4 * doubt) & (doubt < 1000 * EPS * np.abs(spectrum).max())
        if k > 1 and isolated.any():
            wanted = vectors[:, self.indices[isolated]]
            self.values[isolated] = extended_quotients(scaled, wanted) * unit
            long_sum = len(scaled) * float(np.finfo(np.longdouble).eps) * self.norm
            self.doubt[isolated] = 2 * np.spacing(self.norm) + long_sum
        # A column is exact. A dense matrix, such as XᴴX, was rounded as it was formed.
        self.slack = 0.0 if np.ndim(c) == 1 else 4 * EPS * self.norm

    def assert_within(self, lower, upper, complaint):
        lower, upper = lower - self.slack, upper + self.slack
        assert np.all(lower <= upper), (complaint, lower, upper)
        for i, value, doubt, low, high in zip(
            self.indices, self.values, self.doubt, lower, upper, strict=True
        ):
            if low > value - doubt:
                assert count_below(self.c, low) <= i, (complaint, i, low, value)
            if high < value + doubt:
                assert count_up_to(self.c, high) > i, (complaint, i, value, high)


def count_up_to(c, shift):
    """Return the number of eigenvalues that do not exceed `shift`."""
    return len(c) - count_below(-1.0 * np.asarray(c), -shift)


def assert_true_bracket(c, info, largest=False):
    """Check the bracket alone, and return estimates of the eigenvalues and norm."""
    spectrum = Spectrum(c, len(info.lower), largest)
    spectrum.assert_within(info.lower, info.upper, "false bound")
    return np.clip(spectrum.values, info.lower, info.upper), spectrum.norm


def assert_promise(c, w, v, info, tol=0, largest=False, narrow=True):
    """Check a result for the column or dense matrix `c`. `v` may be None."""
    k = len(w)
    spectrum = Spectrum(c, k, largest)
    matrix, norm = spectrum.matrix, spectrum.norm
    spectrum.assert_within(info.lower, info.upper, "false bound")
    permitted = tol * np.abs(w) + allowance(len(matrix), norm)

    assert w.dtype == np.float64
    assert w.shape == info.lower.shape == info.upper.shape == (k,)
    assert np.all((info.lower <= w) & (w <= info.upper))
    if narrow:
        spectrum.assert_within(w - permitted, w + permitted, "inaccurate value")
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
