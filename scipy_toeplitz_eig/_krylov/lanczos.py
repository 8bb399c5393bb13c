"""The Lanczos process, in every symmetry class at once.

Each vector is orthogonalised against all the earlier ones, since an inverse is inexact.
The same pass deflates any locked eigenvectors that precede them in the basis.
"""

from collections.abc import Callable

import numpy as np

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov.projected import solved
from scipy_toeplitz_eig._krylov.symmetry import Action, Classes
from scipy_toeplitz_eig._types import Array, FloatArray


class Lanczos:
    """The Krylov spaces of an `action`, from the parts `start`.

    Parameters
    ----------
    basis
        Room from `Classes.empty`, whose first rows in each class are `locked`.
    noise
        A source of random vectors, from which a class starts again once its space is
        invariant. Without it, such a class is left zero.

    Attributes
    ----------
    has_room
        Whether another step can be taken.
    """

    def __init__(
        self,
        action: Action,
        classes: Classes,
        start: Array,
        basis: Array,
        locked: tuple[int, int] = (0, 0),
        noise: Callable[[], Array] | None = None,
    ) -> None:
        self._action, self._classes, self._noise = action, classes, noise
        self._basis, self._locked, self.steps = basis, locked, 0
        self._max_steps, self.has_room = basis.shape[1] - max(locked) - 1, True
        self._table = np.empty((classes.number, 2, self._max_steps))
        self._operand: Array
        self._begin(start, -1)

    def step(self) -> None:
        """Apply the operator once, which adds a vector to each class."""
        action, classes = self._action, self._classes
        self._operand = action.apply(self._operand)
        exhausted = core.lanczos_step(
            self._operand,
            action.factor,
            classes.is_mirrored,
            self._basis,
            self._locked,
            self._table,
            self.steps,
        )
        self.steps += 1
        if exhausted and self._noise is not None:
            self._begin(classes.split(self._noise()), exhausted)
        elif exhausted.bit_count() == classes.number:
            self.has_room = False
        self.has_room &= self.steps < self._max_steps

    def take_coupling(self) -> float:
        """Return the latest off-diagonal entry, which the next step will not subtract.

        That is for an action that has a recurrence of its own, in a single class.
        """
        coupling = self._table.item(0, 1, self.steps - 1)
        self._table[0, 1, self.steps - 1] = 0
        return coupling

    def ritz_values(self) -> FloatArray:
        """Return rows of a value and its residual norm, descending, for each class."""
        return self._ritz(2, False)

    def ritz_coordinates(self, advanced: bool) -> FloatArray:
        """Return the Ritz vectors in the same order, for `combine`.

        With `advanced`, each is multiplied by the operator, which is free. For an
        inverse that removes the traces of large eigenvalues, which the inverse barely
        sees, but which would spoil a Rayleigh quotient of the matrix.
        """
        return self._ritz(self.steps + 2, advanced)[:, :, 1:]

    def combine(self, home: int, coordinates: FloatArray) -> Array:
        """Return the part in one class that has these coordinates, or several."""
        first = self._locked[home]
        return coordinates @ self._basis[home, first : first + self.steps + 1]

    def _ritz(self, width: int, advanced: bool) -> FloatArray:
        pairs = np.empty((self._classes.number, self.steps, width))
        return solved(pairs if core.ritz_pairs(self._table, advanced, pairs) else None)

    def _begin(self, parts: Array, homes: int) -> None:
        """Take the latest vector from `parts` in the classes that `homes` marks."""
        for home, x in enumerate(parts):
            rows, latest = self._basis[home], self._locked[home] + self.steps
            if not homes >> home & 1:
                x[:] = rows[latest]
            elif not core.orthonormalise(x, rows[:latest]):
                x[:] = 0
            rows[latest] = x
        self._operand = self._classes.operand(self._action, parts)
