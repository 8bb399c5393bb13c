"""The Hankel matrix, which is a Toeplitz matrix with its columns reversed."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from scipy_toeplitz_eig._fft import Backend
from scipy_toeplitz_eig._operators.algebra import PICKLE_FORMAT, EdgeOperator, rebuilt
from scipy_toeplitz_eig._operators.arguments import as_hankel_edges
from scipy_toeplitz_eig._operators.toeplitz import ToeplitzOperator
from scipy_toeplitz_eig._singular import svds
from scipy_toeplitz_eig._solve import Map
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_double


class HankelOperator(EdgeOperator):
    """A Hankel matrix, kept in O(m + n) memory and multiplied by FFT.

    The trajectory matrix of a series `x`, with a window of `L` samples, is
    ``HankelOperator(x[:L], x[L - 1:])``. Like `ToeplitzOperator`, it copies its input,
    and is immutable, picklable and safe to share between threads.

    Parameters
    ----------
    c : array_like
        The first column.
    r : array_like, optional
        The last row, whose first entry is ignored. The default is ``zeros_like(c)``.
    dtype, workers, backend, planner_effort : optional
        As for `ToeplitzOperator`.

    See Also
    --------
    scipy.linalg.hankel : The dense matrix for the same `c` and `r`.

    Examples
    --------
    >>> from scipy_toeplitz_eig import HankelOperator
    >>> H = HankelOperator([1, 2, 3], [3, 4])
    >>> H.toarray()
    array([[1., 2.],
           [2., 3.],
           [3., 4.]])
    >>> H @ [1, 1]
    array([3., 5., 7.])
    """

    _maps_single = True
    _toeplitz: ToeplitzOperator

    def __init__(
        self,
        c: ArrayLike,
        r: ArrayLike | None = None,
        *,
        dtype: DTypeLike | None = None,
        workers: int | None = None,
        backend: Backend | None = None,
        planner_effort: str | None = None,
    ) -> None:
        column, row = as_hankel_edges(c, r, dtype)
        m, n = len(column), len(row)
        series = np.concatenate([column, row[1:]])
        toeplitz = ToeplitzOperator(
            *((series[n - 1 :], series[n - 1 :: -1]) if m and n else (column, row)),
            workers=workers,
            backend=backend,
            planner_effort=planner_effort,
        )
        options = toeplitz._options
        self.__dict__.update(
            _column=column, _row=row, _options=options, _toeplitz=toeplitz
        )
        recipe = rebuilt, (HankelOperator, PICKLE_FORMAT, column, row, *options)
        super().__init__(toeplitz.dtype, (m, n), toeplitz._exponent, recipe)

    def toarray(self) -> Array:
        """Return the matrix as a new dense array."""
        return self._toeplitz.toarray()[:, ::-1].copy()

    def solve(self, b: ArrayLike) -> Array:
        """Solve H x = b, with the promise of `ToeplitzOperator.solve`."""
        return self._toeplitz._solve(b)[::-1].copy()

    def lstsq(
        self, b: ArrayLike, *, damp: float = 0, rcond: float | None = None
    ) -> Array:
        """Minimise ‖H x − b‖² + damp² ‖x‖², as `ToeplitzOperator.lstsq` does."""
        return self._toeplitz._lstsq(b, damp, rcond)[::-1].copy()

    def svds(
        self,
        k: int = 6,
        *,
        tol: float = 0,
        return_singular_vectors: bool = True,
        return_info: bool = False,
        rng: int | np.random.Generator | None = None,
    ) -> Any:
        """Return the `k` largest singular triplets, as `ToeplitzOperator.svds` does.

        Examples
        --------
        Each real tone in a series gives two singular values:

        >>> import numpy as np
        >>> from scipy_toeplitz_eig import HankelOperator
        >>> x = np.cos(np.pi / 4 * np.arange(1999))
        >>> u, s, vh = HankelOperator(x[:1000], x[999:]).svds(3)
        >>> s.round(9)
        array([500., 500.,   0.])
        """
        edges = as_double(self._toeplitz._column), as_double(self._toeplitz._row)
        arguments = k, tol, return_singular_vectors, return_info, rng
        return svds(*edges, self._options, True, *arguments)

    def _map(self, rows: Array) -> Array:
        return self._toeplitz._map(rows[..., ::-1].copy())

    def _whole_map(self, count: int, dtype: np.dtype) -> Map | None:
        whole = self._toeplitz._whole_map(count, dtype)
        return whole and (lambda rows: whole(rows[:, ::-1].copy("K")))

    def _transpose(self) -> "HankelOperator":
        return self._cached("T", lambda: self._like(*self._transposed_edges()))

    def _adjoint(self) -> "HankelOperator":
        if self.dtype.kind == "f":
            return self._transpose()
        return self._cached(
            "H", lambda: self._like(*map(np.conj, self._transposed_edges()))
        )

    def _transposed_edges(self) -> tuple[Array, Array]:
        return self._toeplitz._row[::-1], self._toeplitz._column

    def _like(self, *edges: Array) -> "HankelOperator":
        return HankelOperator(*edges, **self._options._asdict())

    def _is_like(self, other: Any) -> bool:
        return isinstance(other, HankelOperator)
