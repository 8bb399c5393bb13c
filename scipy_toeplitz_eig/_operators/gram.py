"""The Gram matrix of a Toeplitz matrix, as in the normal equations."""

import math
from operator import methodcaller

import numpy as np
from scipy.sparse.linalg import LinearOperator

from scipy_toeplitz_eig._operators.algebra import EdgeOperator
from scipy_toeplitz_eig._operators.arguments import as_scalar
from scipy_toeplitz_eig._operators.base import Operator
from scipy_toeplitz_eig._operators.preconditioners import Preconditioner
from scipy_toeplitz_eig._solve import exponent_of, nearest_circulant_eigenvalues, scaled
from scipy_toeplitz_eig._solve.gram_sums import GramSums
from scipy_toeplitz_eig._solve.sine import gram_sine_eigenvalues
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import check_choice


class GramOperator(Operator):
    """XᴴX for a Toeplitz matrix X, as `ToeplitzOperator.gram` returns it."""

    _maps_single = True

    def __init__(self, factor: EdgeOperator) -> None:
        n, recipe = factor.shape[1], (methodcaller("gram"), (factor,))
        super().__init__(factor.dtype, (n, n), factor._exponent, recipe)
        self._factor = factor

    def preconditioner(self, kind: str = "sine", shift: float = 0) -> LinearOperator:
        """Return an approximate inverse of XᴴX − shift·I, for use as ``M=``.

        Parameters
        ----------
        kind : {"sine", "circulant"}, optional
            The nearest matrix, in the Frobenius norm, that the sine transform or the
            Fourier transform diagonalises. The second suits a complex X better.
        shift : float, optional
            Pass −α for the ridge regression matrix XᴴX + αI.

        Returns
        -------
        LinearOperator
            It is built and applied by FFT, without forming XᴴX.

        Raises
        ------
        LinAlgError
            If the approximation is singular.
        """
        check_choice(kind, "kind", ("sine", "circulant"))
        sigma, x = as_scalar(shift, "shift"), self._factor
        if sigma.imag:
            raise ValueError(f"shift is {shift}; pass a real number")
        if 0 in x.shape:
            raise ValueError(f"the matrix has shape {x.shape}, so it has no inverse")
        exponent = exponent_of(x._column, np.append(x._row, math.sqrt(abs(sigma))))
        double = np.result_type(self.dtype, float)
        column, row = (scaled(edge, exponent, double) for edge in (x._column, x._row))
        if kind == "sine":
            eigenvalues = gram_sine_eigenvalues(column, row, x._options)
        else:
            sums = GramSums(column, row, x._options).diagonals()
            eigenvalues = nearest_circulant_eigenvalues(sums, sums.conj()).real
        eigenvalues -= math.ldexp(sigma.real, -2 * exponent)
        recipe = methodcaller("preconditioner", kind, sigma), (self,)
        return Preconditioner(
            kind, eigenvalues, 2 * exponent, self.dtype, x._options, recipe
        )

    def _map(self, rows: Array) -> Array:
        return self._factor.H._apply(self._factor._map(rows))

    def _adjoint(self) -> Operator:
        return self
