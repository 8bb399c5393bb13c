"""The superfast Schur algorithm, in O(n log² n) time and O(n) memory.

m Schur steps map the generator (α, β) to z⁻ᵐ Θ (α, β), where Θ = [[A, B], [B̃, Ã]] is a
polynomial matrix that depends on the first m coefficients alone, and X̃ is the
conjugate reversal zᵐ X̄(1/z). So half of the steps can be taken on half of the
coefficients, and applied to the rest by FFT. A "transfer" below is the pair (A, B).
"""

import math
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._factor.split_products import (
    WIDE_EPS,
    Product,
    SplitTransform,
    more_slices,
)
from scipy_toeplitz_eig._fft import FFTOptions, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array

# Up to this many steps, the compiled recurrence beats one more halving: in working
# precision, and in double-double. A complex step costs four real ones, so its leaves in
# working precision are half as long.
MAX_LEAF = 768
MAX_WIDE_LEAF = 256
# At the limit of precision, a leaf's bound grows with its length. It is then halved
# down to this many steps, unless its defect is beyond such help.
MIN_WIDE_LEAF, MAX_LEAF_DEFECT = 8, 1e3
# If the first leaf has a larger defect, and its early pivots fall under this share,
# what is left of the generator would drown in the rounding of what it was.
STEEP_DEFECT = 1 / 16
STEEP_FALL = 2.0**-20
# A node may use this share of the defect that is still allowed.
DEFECT_SHARE = 1 / 8


class Transfer(NamedTuple):
    """The pair (A, B), of shape (words, 2, steps), and Π(1 − |κ|²) over its steps.

    In exact arithmetic |A|² − |B|² equals `determinant` all round the unit circle.
    """

    pair: Array
    determinant: float


class Superfast:
    """One run of the recursion, which ends early at a pivot that is not usable.

    Parameters
    ----------
    slices
        The precision, where 1 is working precision.
    definite
        Whether a negative pivot ends the run, as a zero one does.
    max_defect
        Transfers get whatever further precision keeps `defect` under this, and the run
        ends if none does.

    Attributes
    ----------
    defect
        A bound on the relative distance of the last transfer's |A|² − |B|² from its
        determinant. It is the sum of what the rounding of each node added.
    is_steep
        Whether the run took no step, because it needs a second slice.
    is_hopeless
        Whether the first leaf's defect is beyond what more slices can mend.
    """

    def __init__(
        self, slices: int, definite: bool, max_defect: float, options: FFTOptions
    ) -> None:
        self.slices, self.definite, self.options = slices, definite, options
        self.max_defect, self.defect = max_defect, 0.0
        self._stopped = self.is_steep = self.is_hopeless = False

    def run(self, generator: Array, pivots: Array, reflections: Array) -> Transfer:
        """Given the first pivot, fill in the next and a reflection for each step."""
        self._pivots, self._reflections = pivots, reflections
        steps, reals = len(reflections), generator.itemsize // 8
        self._max_leaf = MAX_LEAF // reals if self.slices == 1 else MAX_WIDE_LEAF
        depth = (max(steps - 1, 0) // self._max_leaf).bit_length()
        leaf = fast_length(-(-steps >> depth))
        return self._node(generator, 0, steps, leaf << depth)

    def _node(self, generator: Array, start: int, steps: int, length: int) -> Transfer:
        """Take some steps, with transforms of a `length` that covers them."""
        half = length // 2
        if steps <= self._max_leaf and (
            leaf := self._leaf(generator, start, steps, length % 4 == 0)
        ):
            return leaf
        if steps <= half:
            return self._node(generator, start, steps, half)
        first = self._node(generator[:, :, :half], start, half, half)
        if self._stopped:
            return first
        with self._transform(length, self.slices) as transform:
            spectra = transform.prepare(first.pair)
            # The product wraps around, but only onto powers below `half`.
            generator = transform.multiply(
                core.ADVANCE, spectra, generator, half, steps
            ).polynomials
            second = self._node(generator, start + half, steps - half, half)
            steps = half + second.pair.shape[2]
            product = transform.multiply(core.COMPOSE, spectra, second.pair, 0, steps)
        determinant, slices = first.determinant * second.determinant, self.slices
        defect = _defect(product, determinant, length)
        while defect > (allowed := self._allowed()) and slices < core.MAX_SLICES:
            slices = min(slices + more_slices(defect, allowed, length), core.MAX_SLICES)
            del spectra, product
            with self._transform(length, slices) as transform:
                spectra = transform.prepare(first.pair)
                product = transform.multiply(
                    core.COMPOSE, spectra, second.pair, 0, steps
                )
            defect = _defect(product, determinant, length)
        self.defect += defect
        self._stopped |= self.defect > self.max_defect
        return Transfer(product.polynomials, determinant)

    def _leaf(
        self, generator: Array, start: int, steps: int, may_halve: bool
    ) -> Transfer | None:
        """Take the steps one by one, or return None if they should be halved first."""
        pivots = self._pivots[start + 1 : start + steps + 1]
        reflections = self._reflections[start : start + steps]
        for wide in (False, True)[self.slices > 1 :]:
            pair = np.empty((1 + wide, 2, steps), generator.dtype)
            done, determinant, defect = core.schur(
                generator,
                self._pivots.item(start),
                reflections,
                pivots,
                self.definite,
                wide,
                pair,
            )
            if start == 0 and not wide and self._is_steep(done, defect):
                self._stopped = self.is_steep = True
                return Transfer(pair[:, :, :0], 1.0)
            if defect <= self._allowed():
                break
            # Ill-conditioned stretches multiply in one leaf's bound, and add in two.
            is_short = steps <= (MIN_WIDE_LEAF if self.slices > 2 else MAX_WIDE_LEAF)
            if may_halve and not is_short and not (wide and defect > MAX_LEAF_DEFECT):
                return None
        self.defect += defect
        self._stopped = done < steps or not is_usable(determinant, self.definite)
        if self.defect > self.max_defect:
            self._stopped = True
            self.is_hopeless = start == 0 and defect > MAX_LEAF_DEFECT
        return Transfer(pair[:, :, :done], determinant)

    def _is_steep(self, done: int, defect: float) -> bool:
        """Judge a first leaf of `done` steps."""
        first, later = self._pivots.item(0), self._pivots.item(min(done, MAX_WIDE_LEAF))
        return not (defect <= STEEP_DEFECT or abs(later) > STEEP_FALL * abs(first))

    def _allowed(self) -> float:
        """Return the most that a node should add, or inf if it no longer matters."""
        left = self.max_defect - self.defect
        return DEFECT_SHARE * left if left > 0 else math.inf

    def _transform(self, length: int, slices: int) -> SplitTransform:
        return SplitTransform(length, self._reflections.dtype, 2, slices, self.options)


def is_usable(pivot: float, definite: bool) -> bool:
    """Return whether elimination can go on after this pivot."""
    return 0 < (pivot if definite else abs(pivot)) < math.inf


def _defect(product: Product, determinant: float, length: int) -> float:
    """Bound what a product's rounding does to |A|² − |B|², relatively."""
    error = math.sqrt(length) * product.error
    # Between the points of the transform, a polynomial is within Lebesgue's constant.
    size = (1 + 2 / math.pi * math.log(length)) * (product.peak + error) + error
    if product.transform_error < product.error / 2:
        # The precision is at its limit, where a 1-norm can bound both more closely.
        one_norm = 1.01 * core.norms(product.polynomials)[0]
        closer = math.sqrt(length) * product.transform_error + WIDE_EPS * one_norm
        error, size = min(error, closer), min(size, one_norm + closer)
    return (2 * size + error) * error / abs(determinant) if determinant else math.inf
