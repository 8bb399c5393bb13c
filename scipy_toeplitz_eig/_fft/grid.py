"""Where on the unit circle each point of a spectrum lies."""

from typing import NamedTuple, TypeVar

import numpy as np

from scipy_toeplitz_eig._fft.phasors import real_sums, split_lags, turned
from scipy_toeplitz_eig._fft.plans import empty_aligned
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array, FloatArray

_Integers = TypeVar("_Integers", int, Array)


class Grid(NamedTuple):
    """The roots exp(iπm/N) of zᴺ + 1, each known by its odd angle m.

    A spectrum has `size` of them: all for complex data, and one of each conjugate pair
    for real data. They are dealt in turn to `blocks` runs. If that is more than
    `core.MAX_BLOCKS`, they are dealt to so many, and each of those is dealt again.
    """

    length: int
    size: int
    blocks: int

    @property
    def step(self) -> int:
        """The angle between the roots that a spectrum has."""
        return 2 * self.length // self.size

    def angles(self, points: _Integers) -> _Integers:
        """Return the angles at these indices of a spectrum."""
        block, offset = divmod(points, self.size // self.blocks)
        return 1 - self.step * (self._swapped(block) + self.blocks * offset)

    def points(self, angles: Array) -> tuple[Array, Array]:
        """Return the indices of odd `angles`, and where those hold the conjugate."""
        mirrored = angles % self.step != 1
        turn = (1 - np.where(mirrored, -angles, angles)) // self.step % self.size
        offset, block = divmod(turn, self.blocks)
        return self._swapped(block) * (self.size // self.blocks) + offset, mirrored

    def twist(self, dtype: np.dtype, angle: int = 1) -> Array:
        """Return the factors that `core.fold` takes, in the precision of `dtype`.

        With `angle` 0, all the points turn back to be roots of zᴺ − 1.
        """
        blocks = min(self.blocks, core.MAX_BLOCKS)
        run = self.size // blocks
        powers = [*range(core.TILE), *(run * i for i in (1, 2, 3, 4, 8, 12))]
        powers += range(0, run, core.TILE)
        powers += [0] * (-len(powers) % 16)
        roots = angle - self.step * np.arange(blocks)
        factors = turned(np.multiply.outer(roots, powers), self.length)
        twist = empty_aligned((blocks, 2, len(powers)), np.dtype(dtype.char.lower()))
        twist[:, 0], twist[:, 1] = factors.real, factors.imag
        return twist

    def cosines(self, angle: int) -> FloatArray:
        """Return cos(θ − π·angle/N) at each point exp(iθ) of a spectrum."""
        run = self.size // self.blocks
        coarse, fine = split_lags(run) * (-self.step * self.blocks)
        firsts = 1 - angle - self.step * self._swapped(np.arange(self.blocks))
        starts = turned(np.add.outer(firsts, coarse), self.length)
        table = real_sums(starts.reshape(-1, 1), turned(fine, self.length)[:, None])
        return table.reshape(self.blocks, -1)[:, :run].reshape(-1)

    def _swapped(self, block: _Integers) -> _Integers:
        """Map a block's place to its turn in the deal, or back."""
        if self.blocks <= core.MAX_BLOCKS:
            return block
        first, second = divmod(block, core.MAX_BLOCKS)
        return second * core.MAX_BLOCKS + first
