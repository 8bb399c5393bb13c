"""Factor a shifted Hermitian Toeplitz matrix by the Schur or Durbin recurrence.

A column is contiguous, in double precision and scaled to order one.
"""

import math

import numpy as np

from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._factor.superfast import Superfast, Transfer, is_usable
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array

# In double-double, the direct recurrence is the faster up to this order.
MAX_DIRECT_ORDER = 1536


def factor(
    column: Array,
    shift: float = 0.0,
    *,
    definite: bool = True,
    slices: int = 1,
    options: FFTOptions = DEFAULT_OPTIONS,
) -> Factorization | None:
    """Factor T − shift·I, or return None at a pivot that is zero or negative.

    Without `definite`, negative pivots are accepted. With one slice this is in working
    precision, unless the first pivots fall steeply, and can misjudge a matrix that is
    nearly singular. Two slices are good to about a rounding of the matrix, at three
    times the cost. Nothing is checked here; `inertia` does that.
    """
    if slices == 1:
        run = Elimination(column, shift, definite, False)
        run.superfast(recursion := Superfast(1, definite, math.inf, options))
        if not recursion.is_steep:
            return run.factorization()
    run = Elimination(column, shift, definite, True)
    if len(column) <= MAX_DIRECT_ORDER:
        run.direct()
    else:
        run.superfast(Superfast(max(slices, 2), definite, math.inf, options))
    return run.factorization()


class Elimination:
    """The Schur recurrence on T − shift·I, by either algorithm.

    Attributes
    ----------
    column
        The shifted column, of shape (words, 1, n). With `wide`, the second word makes
        the shift exact.
    pivots
        After a run, those that it reached. It ends after one that is not usable.
    """

    def __init__(self, column: Array, shift: float, definite: bool, wide: bool) -> None:
        n, diagonal = len(column), float(column[0].real)
        self.column = np.zeros((1 + wide, 1, n), column.dtype)
        self.column[0, 0] = column
        self.column[0, 0, 0] = corner = diagonal - shift
        if wide:
            self.column[1, 0, 0] = math.fsum((diagonal, -shift, -corner))
        # α is the column without its first entry, and β without its last.
        size, words = column.itemsize, self.column
        self._generator = np.ndarray(
            (1 + wide, 2, n - 1), column.dtype, words, 0, (n * size, size, size)
        )[:, ::-1]
        self._definite = definite
        self._transfer: Array = np.empty(0)
        self.pivots, self._reflections = np.empty(n), np.empty(n - 1, column.dtype)
        self.pivots[0] = corner

    def direct(self) -> None:
        """Run in double-double, in O(n·bandwidth) time."""
        steps, _, _ = core.schur(
            self._generator,
            self.pivots.item(0),
            self._reflections,
            self.pivots[1:],
            self._definite,
            True,
            None,
        )
        self.pivots = self.pivots[: steps + 1]

    def superfast(self, recursion: Superfast) -> Transfer:
        """Run in O(n log² n) time, and return the transfer of the steps taken."""
        transfer = recursion.run(self._generator, self.pivots, self._reflections)
        self._transfer = transfer.pair
        self.pivots = self.pivots[: transfer.pair.shape[2] + 1]
        return transfer

    @property
    def is_complete(self) -> bool:
        """Whether every pivot was usable."""
        usable = is_usable(self.pivots.item(-1), self._definite)
        return usable and len(self.pivots) == self.column.shape[2]

    def factorization(self) -> Factorization | None:
        """Return the result of a run, if it is complete."""
        if not self.is_complete:
            return None
        predictor = np.zeros(len(self.pivots), self.column.dtype)
        if self._transfer.size:
            # The predictor is A + zB. Those may nearly cancel, so high words go first.
            for word in range(len(self._transfer)):
                predictor[:-1] += self._transfer[word, 0]
                predictor[1:] += self._transfer[word, 1]
            predictor[0] = 1
        else:
            core.step_up(self._reflections, predictor)
        return Factorization(self.pivots, predictor, self._reflections)


def durbin(column: Array, shift: float) -> Factorization | None:
    """Factor T − shift·I by Durbin's recurrence, with pivots of either sign.

    The last pivot may be zero. Returns None if an earlier one is.
    """
    pivots, predictor = np.empty(len(column)), np.empty_like(column)
    if core.durbin(column, shift, predictor, pivots) < len(column):
        return None
    return Factorization(pivots, predictor, column[:0])
