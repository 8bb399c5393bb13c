"""How the papers' methods begin and end: a safe origin, and a check of the result.

A paper's own bounds choose its shifts and tell it when to stop, but they assume exact
arithmetic, and some hold only for *an* eigenvalue. So the bracket is taken from a
Rayleigh quotient and a factorization. These checks count as work, but not as steps.
"""

from scipy_toeplitz_eig._bracket.search import AIM, Search
from scipy_toeplitz_eig._bracket.toeplitz_search import ToeplitzSearch
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul

# The limit of the methods that run an O(n²) recurrence at every step. One takes about
# a second at this order.
MAX_QUADRATIC_ORDER = 1 << 16


def factor_at_origin(search: Search) -> float:
    """Return a shift that makes the matrix definite, with its inverse in `search`.

    The papers start from zero. That is kept unless the matrix is not definite, or
    `problem.floor` is a better bound, in which case they run on the shifted matrix.
    """
    floor, distance = search.problem.floor, search.allowance / 8
    for shift in (0.0, -distance):
        if floor < shift and search.invert(shift):
            return shift
    while not search.invert(floor - distance):
        distance *= 16
    return search.shift


def goal(search: Search, estimate: float) -> float:
    """Return how close a method's own bounds must come for the check to succeed."""
    return AIM * search.request.tol * abs(estimate) + search.allowance / 8


def certify(search: Search) -> bool:
    """Try to close the bracket under the best Rayleigh quotient, and report success."""
    if search.closed:
        return True
    # The eigenvector's polish can use an inverse.
    test = search.invert if search.request.want_vectors else search.is_definite
    test(search.closing_shift())
    return search.closed


def probe(search: ToeplitzSearch, shift: float) -> GohbergSemencul | None:
    """Factor at `shift`, and offer the predictor."""
    inverse = search.invert(shift)
    if inverse is not None:
        search.offer(inverse.predictor)
    return inverse


def no_step_left(search: Search) -> bool:
    """Tell whether the next step will raise, with only the evidence offered so far."""
    return len(search.history) >= search.maxiter


def begin_step_between(search: ToeplitzSearch, lower: float, upper: float) -> None:
    """Begin a step. If none is left, first check the method's own bounds on λ₁."""
    if no_step_left(search):
        probe(search, lower - search.allowance / 8)
        if upper < search.upper:
            search.is_definite(upper + search.allowance / 8)
    search.begin_step()


def certify_lower_bound(search: ToeplitzSearch, bound: float) -> None:
    """Close the bracket, for a method that bisects and has found `bound` just under λ₁.

    Durbin's recurrence can get a pivot's sign wrong near a singular matrix. If it has
    misled the method, the bisection resumes with checked factorizations.
    """
    probe(search, bound - search.allowance / 8)
    certify(search)
    while not search.closed:
        search.begin_step()
        probe(search, (search.lower + search.upper) / 2)
        search.end_step(search.estimate)
