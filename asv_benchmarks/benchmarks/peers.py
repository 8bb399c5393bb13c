"""What an expert would write without this package, on scipy.fft alone.

A peer takes the first column, its stopping tolerance and whether the vector is wanted.
It returns the eigenvalue and the vector, or None for a vector that it did not compute.
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import scipy.fft
import scipy.linalg
from scipy.sparse.linalg import LinearOperator, eigsh, lobpcg

try:
    import primme
except ImportError:
    primme = None

Pair: TypeAlias = tuple[float, np.ndarray | None]
Map: TypeAlias = Callable[[np.ndarray], np.ndarray]

EPS = np.finfo(float).eps
# Stopping tolerances, loosest first. The last two straddle the rounding allowance.
LADDER = (1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-13, 2e-14)
# When the vector is wanted, a tolerance on the residual need only start near the
# allowance. ARPACK's is relative to the eigenvalue, so it keeps the whole ladder.
RESIDUAL_LADDER = LADDER[-3:]
# The clock stops a peer, never a count of steps.
MAX_STEPS = 10**6


def as_operator(rows: Map, c: np.ndarray) -> LinearOperator:
    """Wrap a map on the last axis, where the FFT of a block has unit stride."""

    def apply(x: np.ndarray) -> np.ndarray:
        return rows(x.T).T

    return LinearOperator((len(c),) * 2, matvec=apply, matmat=apply, dtype=c.dtype)


def fft_operator(c: np.ndarray) -> LinearOperator:
    """Return T as the cached spectrum of the shortest circulant around its band."""
    n, size, real = len(c), np.abs(c), np.isrealobj(c)
    band = np.flatnonzero(size >= size.max() * EPS / n)[-1]
    length = scipy.fft.next_fast_len(n + band, real=real)
    forward = scipy.fft.rfft if real else scipy.fft.fft
    backward = scipy.fft.irfft if real else scipy.fft.ifft
    spectrum = 2 * forward(c[: band + 1], length).real - c[0].real

    def multiply(x: np.ndarray) -> np.ndarray:
        product = forward(x, length)
        product *= spectrum
        return backward(product, length, overwrite_x=True)[..., :n]

    return as_operator(multiply, c)


class Approximation:
    """The optimal sine matrix, or for complex input T. Chan's optimal circulant.

    A sine matrix is real, so it would ignore the imaginary part.
    """

    def __init__(self, c: np.ndarray) -> None:
        self.c = c
        n, k = len(c), np.arange(len(c))
        if np.isrealobj(c):
            self.forward = self.backward = partial(scipy.fft.dst, type=1, norm="ortho")
            sums = scipy.fft.rfft([(n + 1 - k) * c, c], 2 * n + 2)[:, 1:-1]
            tangents = np.tan((k + 1) * (np.pi / (n + 1)))
            self.values = (sums[0].real - sums[1].imag / tangents) * (2 / (n + 1)) - c[
                0
            ]
            # An iteration never leaves its start's symmetry class: take one of each.
            self.best = [2 * self.values[odd::2].argmin() + odd for odd in (0, 1)]
        else:
            self.forward = partial(scipy.fft.fft, norm="ortho")
            self.backward = partial(scipy.fft.ifft, norm="ortho")
            self.values = 2 * scipy.fft.fft((1 - k / n) * c).real - c[0].real
            self.best = np.argpartition(self.values, 1)[:2]
        self.norm = np.abs(self.values).max()

    def start(self) -> np.ndarray:
        """Return the two best eigenvectors, as columns."""
        units = np.zeros((2, len(self.c)))
        units[[0, 1], self.best] = 1
        return self.backward(units).T

    def preconditioner(self) -> LinearOperator:
        """Return the inverse, shifted to just under the smallest eigenvalue."""
        least, second = np.partition(self.values, 1)[:2]
        # A hundredth or a tenth of this gap was no faster, and ten times it was slower.
        margin = max(second - least, EPS * self.norm)
        weights = margin / (self.values - least + margin)
        return as_operator(lambda x: self.backward(weights * self.forward(x)), self.c)


def dense(c: np.ndarray, stop: float, vector: bool) -> Pair:
    """Call LAPACK for the first eigenvalue only."""
    # The transpose is in Fortran order, which saves LAPACK a copy.
    result = scipy.linalg.eigh(
        scipy.linalg.toeplitz(c.conj()).T,
        subset_by_index=[0, 0],
        eigvals_only=not vector,
        overwrite_a=True,
        check_finite=False,
    )
    return _least(result, vector)


def numpy_dense(c: np.ndarray) -> Pair:
    """Call NumPy's `eigh`, which has less overhead than SciPy's, but no subsets."""
    values, vectors = np.linalg.eigh(scipy.linalg.toeplitz(c))
    return values[0], vectors[:, 0]


def lanczos(c: np.ndarray, stop: float, vector: bool) -> Pair:
    """Call ``eigsh(which="SA")`` on the cached-FFT operator."""
    return _arpack(c, stop, vector, which="SA")


def inverse_lanczos(c: np.ndarray, stop: float, vector: bool) -> Pair:
    """Call ``eigsh(sigma=0)`` with Levinson solves."""

    def solve(b: np.ndarray) -> np.ndarray:
        return scipy.linalg.solve_toeplitz(c, b.T, check_finite=False).T

    # ARPACK fills its basis before it tests, and 20 solves are often too many.
    basis = min(6, len(c))
    return _arpack(c, stop, vector, sigma=0, OPinv=as_operator(solve, c), ncv=basis)


def sine_lobpcg(c: np.ndarray, stop: float, vector: bool) -> Pair:
    """Call `lobpcg` with the sine start and preconditioner."""
    near = Approximation(c)
    with warnings.catch_warnings():
        # It warns when it stalls, but its answer is judged by the true error.
        warnings.simplefilter("ignore")
        result = lobpcg(
            fft_operator(c),
            near.start(),
            M=near.preconditioner(),
            tol=stop * near.norm,
            maxiter=MAX_STEPS,
            largest=False,
        )
    return _least(result, True)


def sine_primme(c: np.ndarray, stop: float, vector: bool, k: int = 1) -> Pair:
    """Call PRIMME's GD+k with the sine start and preconditioner.

    With k=1 it refines only the better start, which is faster but may be in the wrong
    symmetry class. With k=2 it refines both.
    """
    near = Approximation(c)
    result = primme.eigsh(
        fft_operator(c),
        k,
        which="SA",
        v0=near.start(),
        OPinv=near.preconditioner(),
        tol=stop,
        aNorm=near.norm,
        method="PRIMME_DEFAULT_MIN_MATVECS",
        raise_for_unconverged=False,
    )
    return _least(result, True)


def _arpack(c: np.ndarray, stop: float, vector: bool, **mode: object) -> Pair:
    result = eigsh(
        fft_operator(c),
        1,
        v0=Approximation(c).start().sum(axis=1),
        tol=stop,
        maxiter=MAX_STEPS,
        return_eigenvectors=vector,
        **mode,
    )
    return _least(result, vector)


def _least(result: np.ndarray | tuple, vector: bool) -> Pair:
    if not vector:
        return result.min(), None
    values, vectors = result
    return values.min(), vectors[:, values.argmin()]


class Peer(NamedTuple):
    """A peer, its ladders without and with the vector, and its largest order."""

    solve: Callable[[np.ndarray, float, bool], Pair]
    ladder: tuple[float, ...] = LADDER
    vector_ladder: tuple[float, ...] = LADDER
    max_order: float = np.inf


# Those that most often win come first, so that the rest are cut off sooner. Past its
# largest order, LAPACK needs over 7e11 flops, and ARPACK's six Levinson solves over
# 2e10 scalar ones: neither fits in the time limit on one core.
PEERS = {
    "primme": Peer(sine_primme, LADDER, RESIDUAL_LADDER),
    "eigsh-sigma": Peer(inverse_lanczos, max_order=32768),
    "lobpcg": Peer(sine_lobpcg, LADDER, RESIDUAL_LADDER),
    "primme-k2": Peer(partial(sine_primme, k=2), LADDER, RESIDUAL_LADDER),
    "eigsh-SA": Peer(lanczos),
    "eigh": Peer(dense, (0.0,), (0.0,), max_order=8192),
}
INSTALLED = tuple(name for name in PEERS if primme or not name.startswith("primme"))
# The rivals of the default call on one small matrix.
DENSE = {"scipy eigh": partial(dense, stop=0, vector=True), "numpy eigh": numpy_dense}
