"""The route of ``method="auto"``: stages that need no factorization come first.

A stage is tried only while the promise is not yet kept, and only if the matrix invites
it. docs/internals/smallest.rst follows this list, with the gain that each stage was
timed at.
"""

from collections.abc import Callable
from dataclasses import dataclass

from scipy_toeplitz_eig._auto import (
    davidson,
    deflation,
    lower_bounds,
)
from scipy_toeplitz_eig._auto.state import State
from scipy_toeplitz_eig._bracket import Request, Solution, ToeplitzSearch
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._problems import ToeplitzProblem
from scipy_toeplitz_eig._subset import solve_if_separated
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig.methods import ShiftInvert

# The low end is flat if its lowest tones are within this many tolerances of each other.
FLAT = 8


def deflate_tones(state: State) -> None:
    """Take out the undamped tones, and put the remainder through the other stages."""
    others = [stage for stage in STAGES if stage is not deflate_tones]
    deflation.search_remainder(state, lambda inner: _run(inner, others))


def try_gaussian_window(state: State) -> None:
    """Offer the best tone under a Gaussian window, an eigenvector where all is flat."""
    search, tones = state.search, state.problem.tones
    if search.vector is None and tones.shape().spread <= FLAT * search.tolerance:
        search.offer(tones.gaussian_vector())


STAGES: list[Callable[[State], None]] = [
    # The stage                             Its condition                 Its cost
    lower_bounds.continue_tail,  #          a tail that decays smoothly   one FFT
    lower_bounds.add_curvature,  #          a minimum at 0 or π           two passes
    deflate_tones,  #                       late lags that do not decay   a few FFTs
    lower_bounds.weigh_deepest_points,  #   a bracket that is just open   one FFT
    try_gaussian_window,  #                 a flat low end                two FFTs
    davidson.improve_vector,  #             a smooth low end              4 FFTs a step
    lower_bounds.apply_temple,  #           an isolated eigenvalue        one FFT
]


@dataclass(frozen=True)
class Auto(ShiftInvert):
    """What ``method="auto"`` runs for one eigenvalue of a large matrix."""

    def _solve_column(
        self, column: Array, sign: int, request: Request, options: FFTOptions
    ) -> Solution:
        problem = ToeplitzProblem(column, sign, options)
        return solve_if_separated(problem, request) or self._solve(problem, request)

    def _narrow(self, search: ToeplitzSearch) -> None:
        state = _run(search, STAGES)
        if state.is_converged and not search.closed:
            state.iteration.try_closing()
        elif state.iteration.may_count_first():
            state.iteration.count_first(*davidson.descend(state))
        state.iteration.finish(state.error)


def _run(search: ToeplitzSearch, stages: list[Callable[[State], None]]) -> State:
    state = State(search)
    # The stages need a symbol that is smooth near its minimum.
    if search.done or not (state.is_converged or state.problem.tones.shape().is_smooth):
        return state
    for stage in stages:
        stage(state)
        if search.done:
            break
    return state
