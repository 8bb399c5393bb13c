"""The passes of a long transform, part by part and in threads."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from scipy_toeplitz_eig._fft.layout import Layout, Part
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array

_T = TypeVar("_T")


class PartedChain:
    """What `core.Chain` does for a layout of one part, for any layout.

    A part goes forward, is multiplied and comes back while it is in the cache.
    """

    def __init__(self, twist: Array, layout: Layout) -> None:
        self._twist, self._layout = twist, layout

    def forward(self, coefficients: Array) -> None:
        """Fold and transform into the layout's spectrum."""
        self._fold(coefficients)
        self._layout.map(lambda part: part.forward())

    def backward(self, start: int, out: Array) -> None:
        """Undo `forward`, for the powers from `start` on."""
        self._layout.map(lambda part: part.backward())
        self._unfold(start, out)

    def evaluate(self, coefficients: Array, out: Array) -> None:
        """Go `forward`, and copy the spectrum."""

        def visit(part: Part) -> None:
            part.forward()
            points = ..., slice(part.start, part.stop)
            out[points] = self._layout.spectrum[points]

        self._fold(coefficients)
        self._layout.map(visit)

    def multiply(self, coefficients: Array, factor: Array, out: Array) -> float:
        """Go `forward`, `core.scale`, and go `backward`."""
        return sum(self._filter(coefficients, partial(core.scale, factor), 0, out))

    def mix(
        self,
        coefficients: Array,
        mode: int,
        run: int,
        factor: Array,
        start: int,
        out: Array,
    ) -> tuple[float, float]:
        """Go `forward`, `core.mix`, go `backward`, and return the product's sizes."""
        change = partial(core.mix, mode, run, factor)
        return core.product_sizes(self._filter(coefficients, change, start, out))

    def _filter(
        self,
        coefficients: Array,
        change: Callable[[Array, int, int], _T],
        start: int,
        out: Array,
    ) -> list[_T]:
        def visit(part: Part) -> _T:
            part.forward()
            result = change(self._layout.spectrum, part.start, part.stop)
            part.backward()
            return result

        self._fold(coefficients)
        results = self._layout.map(visit)
        self._unfold(start, out)
        return results

    def _fold(self, coefficients: Array) -> None:
        layout = self._layout
        layout.share(partial(core.fold, coefficients, self._twist, layout.folded))

    def _unfold(self, start: int, out: Array) -> None:
        layout, twist = self._layout, self._twist
        scale = 1 / layout.grid.size
        layout.share(partial(core.unfold, layout.folded, twist, scale, start, out))
