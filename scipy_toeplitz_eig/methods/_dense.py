"""The whole spectrum by dense linear algebra, for small orders and as a reference."""

from dataclasses import dataclass, replace

from scipy_toeplitz_eig._bracket import Method, Problem, Request, Solution
from scipy_toeplitz_eig._dense import MAX_BLOCK_ORDER, NAME, Spectrum


@dataclass(frozen=True)
class Dense(Method):
    """A symmetric eigensolver on dense blocks, in O(n³) time and O(n²) memory.

    A real matrix is split into two of half the order, and a complex one is made real.
    The brackets come from the residuals of all the eigenvectors. It takes any `k`, is
    limited to order 8192, and counts as one step and one factorization.
    """

    name = NAME
    _max_order = MAX_BLOCK_ORDER
    _takes_several = True
    _takes_gram = True

    def _solve(self, problem: Problem, request: Request) -> Solution:
        sign = 1 if problem.scale > 0 else -1
        spectrum = Spectrum.of_problem(problem, request.want_vectors, request.want_info)
        solution = spectrum.single(request.indices(problem.order, sign))
        if request.callback is not None:
            request.callback(replace(solution.info, residual_norm=None))
        return solution
