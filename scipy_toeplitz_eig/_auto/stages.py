"""Shift-invert behind shortcuts, each tried only where the matrix invites it."""

from dataclasses import dataclass

from scipy_toeplitz_eig._auto.circulant_bounds import Floors
from scipy_toeplitz_eig._auto.deflation import search_remainder
from scipy_toeplitz_eig._auto.preconditioned import descend
from scipy_toeplitz_eig._auto.temple import bound_by_residual
from scipy_toeplitz_eig._bracket import Search
from scipy_toeplitz_eig.methods._shift_invert import Climb, ShiftInvert

# The bottom of the spectrum is flat if its lowest tones are this many tolerances apart.
FLAT = 8


@dataclass(frozen=True)
class Auto(ShiftInvert):
    """What ``method="auto"`` runs for one eigenvalue of a large matrix."""

    def _narrow(self, search: Search) -> None:
        _narrow(search, may_have_lines=True)


def _narrow(search: Search, may_have_lines: bool = False) -> None:
    climb = Climb(search)
    _take_shortcuts(search, climb, may_have_lines)
    climb.finish()


def _take_shortcuts(search: Search, climb: Climb, may_have_lines: bool) -> None:
    """Try the cheapest evidence first, until the promise is kept or none is left."""
    problem, want_vectors = climb.problem, search.request.want_vectors
    floors = Floors(search, problem)
    floors.lift()
    if search.done:
        return
    hopeful = search.closed or climb.is_hopeful()
    if not (hopeful or problem.tones.shape().is_smooth):
        return
    if hopeful and not want_vectors:
        floors.remove_ripple()
    if may_have_lines and not search.done:
        search_remainder(search, problem, _narrow)
    floors.cap_spikes()
    is_flat = problem.tones.shape().spread <= FLAT * search.tolerance
    if is_flat and search.vector is None and not search.done:
        search.offer(problem.tones.bell_vector())
    if not search.closed and not want_vectors and climb.is_narrow():
        climb.try_closing()
    if search.done or not (descend(search, problem.tones) or hopeful):
        return
    floors.lift()
    floors.remove_ripple()
    bound_by_residual(search, floors.embedding)
    floors.cap_spikes()
    if not search.closed:
        climb.try_closing()
