"""The entries of an inverse, from the pair of ``_factor/gohberg_semencul.py``."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scipy_toeplitz_eig._factor.matrix_products import MatrixTransform
from scipy_toeplitz_eig._fft import FFTOptions, borrow, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.costs import (
    MAX_DIRECT_TRACES,
    MAX_KEPT_ENTRIES,
    checkpoint_distance,
)
from scipy_toeplitz_eig._types import Array


def dense_bezoutian(pair: Array) -> Array:
    """Return the inverse as a matrix, in O(n²)."""
    n = pair.shape[1] - 1
    matrix = np.empty((n, n), pair.dtype)
    core.bezoutian(pair, matrix)
    return matrix


def bezoutian_diagonal(pair: Array, k: int) -> Array:
    """Return one diagonal: a running sum to its middle, and then its mirror image."""
    (u, v), n = pair, pair.shape[1] - 1
    length = max(n - abs(k), 0)
    if not length:
        return u[:0].copy()
    steps = np.arange((length + 1) // 2)
    i, j = steps + max(-k, 0), steps + max(k, 0)
    half = np.cumsum(u[i] * v[n - j] - v[i] * u[n - j])
    return np.concatenate([half, half[: length // 2][::-1]])


def bezoutian_submatrix(pair: Array, places: Array, options: FFTOptions) -> Array:
    """Return the lower triangle of the inverse's rows and columns at these places.

    Entry (i, j) is entry (i − 1, j − 1) plus u[i] v[n − j] − v[i] u[n − j]. So FFTs
    give a whole column now and then, and a matrix product steps on from there to the
    next few. The result is in Fortran order.
    """
    n, count = pair.shape[1] - 1, len(places)
    reach = min(checkpoint_distance(n, count), n, MAX_KEPT_ENTRIES // (4 * count))
    left, right = pair[:, :n], np.array([pair[1, :0:-1], -pair[0, :0:-1]])
    transform = MatrixTransform(fast_length(n), pair.dtype, 2, 1, options)
    spectra = transform.prepare(np.ascontiguousarray(left)[None, None])
    steps, transposed = np.arange(reach), np.empty((count, count), pair.dtype)
    # For each place, the terms' entries from there backwards.
    padded = np.pad([left[:, ::-1], right[:, ::-1]], [(0, 0), (0, 0), (0, reach)])
    lefts, rights = sliding_window_view(padded, reach, 2)
    lefts, first = [each[n - 1 - places] for each in lefts], 0
    while first < count:
        start = places[first]
        stop = int(np.searchsorted(places, start + reach, "right"))
        operand = transform.prepare(right[None, :, None, start::-1].copy())
        column = transform.multiply(spectra, operand, start, n).ravel()
        distances = places[first:stop, None] - start
        block, depth = column[places[first:] - start - distances], distances.item(-1)
        for x, y in zip(lefts, rights, strict=True):
            terms = y[n - 1 - places[first:stop], :depth] * (steps[:depth] < distances)
            block += terms @ x[first:, :depth].T
        transposed[first:stop, first:], first = block, stop
    return transposed.T


def bezoutian_traces(pair: Array, options: FFTOptions) -> Array:
    """Return the sums of the diagonals, from offset n down to −n.

    They are the coefficients of z(uv′ − vu′).
    """
    n = pair.shape[1] - 1
    traces = np.empty(2 * n + 1, pair.dtype)
    if n <= MAX_DIRECT_TRACES:
        core.bezoutian_traces(pair, traces)
    else:
        # Any constant may be added to the weights, and centred ones cancel least.
        weighted = pair * np.arange(-n / 2, n / 2 + 1)
        with borrow(fast_length(2 * n), pair.dtype, None, options) as transform:
            u, v, du = (transform.forward(x).copy() for x in (*pair, weighted[0]))
            spectrum = transform.forward(weighted[1])
            spectrum *= u
            spectrum -= v * du
            traces[:-1] = transform.backward(0, 2 * n)
    traces[0] = traces[-1] = 0
    return traces


def pair_by_prediction(predictor: Array, pivot: float) -> Array:
    """Return the pair of a Hermitian matrix, from its predictor and last pivot."""
    pair = np.zeros((2, len(predictor) + 1), predictor.dtype)
    pair[0, :-1], pair[1, :0:-1] = predictor / pivot, predictor.conj()
    return pair


def shortened(pair: Array) -> Array:
    """Take its multiple of u out of v, in place, and return the high words.

    That leaves the Bezoutian as it is, and its terms no larger than need be. `pair` has
    two words, since v may be almost parallel to u, and a pass finds each word of the
    multiple.
    """
    u, v = pair[:, :1], pair[:, 1:]
    for _ in range(2):
        multiple = complex(-np.vdot(u[0], v[0]) / np.vdot(u[0], u[0]))
        core.add_multiple(v, multiple.real, 0.0, u)
        if multiple.imag:
            core.add_multiple(v, multiple.imag, 0.0, 1j * u)
    return pair[0]
