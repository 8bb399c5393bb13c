"""The whole spectrum by dense linear algebra, for small orders and as a reference."""

from dataclasses import dataclass, replace

from scipy_toeplitz_eig._bracket import ALL_KINDS, Method, Request, Solution
from scipy_toeplitz_eig._dense import NAME, Spectrum
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._problems import MAX_BLOCK_ORDER, Problem
from scipy_toeplitz_eig._types import Array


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
    _kinds = ALL_KINDS
    _takes_stacks = True

    def _solve(self, problem: Problem, request: Request) -> Solution:
        spectrum = Spectrum.of_problem(problem, request.want_vectors, request.want_info)
        indices = request.indices(problem.order, 1 if problem.scale > 0 else -1)
        return _reported(spectrum.single(indices), request)

    def _solve_column(
        self, column: Array, sign: int, request: Request, options: FFTOptions
    ) -> Solution:
        wants = request.want_vectors, request.want_info
        spectrum = Spectrum.of_toeplitz(column[None], *wants)
        return _reported(spectrum.single(request.indices(len(column), sign)), request)

    def _solve_stack(
        self, columns: Array, sign: int, request: Request
    ) -> tuple[Solution, Array]:
        wants = request.want_vectors, request.want_info
        spectrum = Spectrum.of_toeplitz(columns, *wants)
        solution = spectrum.stack(request.indices(columns.shape[1], sign))
        return solution._replace(shortfall=None), spectrum.falls_short


def _reported(solution: Solution, request: Request) -> Solution:
    if request.callback is not None:
        request.callback(replace(solution.info, residual_norm=None))
    return solution
