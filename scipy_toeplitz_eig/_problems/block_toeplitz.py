"""A Hermitian block Toeplitz matrix as an eigenproblem."""

import math

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.matrix_products import BlockEmbedding, as_vectors
from scipy_toeplitz_eig._factor.split_products import WIDE_EPS
from scipy_toeplitz_eig._fft import FFTOptions, fast_length, transform_error
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import Classes, length
from scipy_toeplitz_eig._problems.base import DenseForm
from scipy_toeplitz_eig._problems.blocks import own_vectors
from scipy_toeplitz_eig._problems.displaced import DisplacedProblem
from scipy_toeplitz_eig._problems.toeplitz import LOOSE_NORM, RESIDUAL_GOAL
from scipy_toeplitz_eig._problems.windowed_tones import window_weights
from scipy_toeplitz_eig._scaling import NEGLIGIBLE, scale_rows
from scipy_toeplitz_eig._solve import block_diagonals, dense_blocks
from scipy_toeplitz_eig._types import EPS, Array, FloatArray


class BlockProblem(DisplacedProblem):
    """The matrix with a finite first column of shape (n, p, p), times `sign`.

    Its first block is exactly Hermitian.
    """

    inverse_cost = 60

    def __init__(self, lags: Array, sign: int, options: FFTOptions) -> None:
        n, p, _ = lags.shape
        self.order, self.dtype, self.options = n * p, lags.dtype, options
        self.classes = Classes(self.order, self.dtype, False)
        self._lags = np.empty(lags.shape, self.dtype)
        self.scale = core.scale_column(
            lags.ravel(), sign, NEGLIGIBLE, self._lags.ravel()
        )
        self._diagonals = block_diagonals(self._lags, self._lags.conj().swapaxes(1, 2))
        self._embeddings = {1: BlockEmbedding(self._diagonals, n, 1, options)}

        # The matrix is a corner of the embedding, whose blocks at the points of the
        # transform have its singular values.
        transform, spectra = self._embeddings[1].transform, self._embeddings[1].spectra
        rounding = transform_error(transform.length) + p * EPS
        error = rounding * float(np.abs(self._diagonals).sum(axis=0).sum(axis=1).max())
        moduli = np.abs(spectra.values[0, 0])
        frobenius = float(spectra.sizes()[1][0])
        largest = min(
            math.sqrt(moduli.sum(axis=0).max() * moduli.sum(axis=1).max()), frobenius
        )
        self.ceiling = largest * (1 + 4 * p * p * EPS) + error
        self.floor = -self.ceiling
        self.product_error = error + 2.1 * rounding * frobenius

        # A windowed tone times any vector of one block has a Rayleigh quotient.
        weighted = self._lags * window_weights(n)[:, None, None]
        weighted[0] /= 2
        transform_of = scipy.fft.rfft if self.dtype.kind == "f" else scipy.fft.fft
        symbol = transform_of(weighted, fast_length(n), axis=0)
        self._quotients = np.linalg.eigvalsh(symbol + symbol.conj().mT).ravel()
        self.norm = 0.999 * float(np.abs(self._quotients).max())
        if LOOSE_NORM * self.norm < largest:
            self.norm = max(self.norm, self._power_norm())

    def multiply(self, x: Array) -> Array:
        return self._embeddings[1].multiply(x)

    def accurate_residual(self, x: Array, value: float) -> tuple[Array, float]:
        slices, n = max(2, *self._embeddings), len(self._lags)
        while True:
            if slices not in self._embeddings:
                embedding = BlockEmbedding(self._diagonals, n, slices, self.options)
                self._embeddings[slices] = embedding
            embedding = self._embeddings[slices]
            operand = embedding.prepare(x)
            error = embedding.transform.error(embedding.spectra, operand)
            if error <= RESIDUAL_GOAL * self.allowance or slices == core.MAX_SLICES:
                break
            slices += 1
        words = np.ascontiguousarray(as_vectors(embedding.words(operand)))[:, None]
        core.add_multiple(words, -value, 0.0, x[None, None])
        rounding = EPS * length(words[0, 0]) + 2 * WIDE_EPS * abs(value)
        return words[0, 0], error + rounding

    def dense_form(self) -> DenseForm:
        half_sign, exponent = math.frexp(self.scale)
        matrix = dense_blocks(half_sign * self._diagonals, len(self._lags))
        scaled, exponents = scale_rows(matrix.reshape(1, -1))
        return DenseForm(
            [scaled.reshape(1, *matrix.shape)], exponents + exponent, own_vectors
        )

    def scatter(self) -> tuple[float, float]:
        (n, p, _), lags = self._lags.shape, self._lags.copy()
        mean = float(lags[0].diagonal().real.mean())
        lags[0] -= mean * np.eye(p)
        squares = np.square(lags.view(float)).sum(axis=(1, 2))
        return mean, float(2 * (np.arange(n, 0, -1) @ squares) - n * squares[0])

    def quotients(self) -> FloatArray:
        return self._quotients

    def _describe(self, goal: float) -> tuple[Displacement, float]:
        return Displacement.of_toeplitz(self._lags), 0.0
