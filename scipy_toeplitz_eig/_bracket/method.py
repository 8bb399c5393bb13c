"""What every method has in common: its scope, and the way that a search ends."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, TypeAlias

from scipy_toeplitz_eig._bracket.result import Request, Solution
from scipy_toeplitz_eig._bracket.search import Search
from scipy_toeplitz_eig._bracket.toeplitz_search import ToeplitzSearch
from scipy_toeplitz_eig._bracket.vector import refine_vector
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._problems import Problem, ToeplitzProblem
from scipy_toeplitz_eig._types import Array

Kind: TypeAlias = Literal["toeplitz", "gram", "block"]
ALL_KINDS: tuple[Kind, ...] = ("toeplitz", "gram", "block")


@dataclass(frozen=True)
class Method(ABC):
    """An algorithm and its options. The class attributes state what it covers."""

    name: ClassVar[str]
    _max_order: ClassVar[int | None] = None
    _takes_complex: ClassVar[bool] = True
    _takes_several: ClassVar[bool] = False
    _kinds: ClassVar[tuple[Kind, ...]] = ("toeplitz",)
    _takes_stacks: ClassVar[bool] = False

    def _check_scope(self, order: int, is_complex: bool, kind: Kind, k: int) -> None:
        """Refuse a problem that the method does not cover, before any work is done."""
        if self._max_order is not None and order > self._max_order:
            reason = f"is limited to order {self._max_order}, and this is order {order}"
        elif is_complex and not self._takes_complex:
            reason = "covers real matrices only"
        elif kind not in self._kinds:
            reason = f"does not take a {kind.replace('gram', 'Gram')} operator"
        elif k > 1 and not self._takes_several:
            reason = f"finds one eigenvalue, but k is {k}"
        else:
            return
        raise ValueError(f"method {self.name!r} {reason}; use method='auto'")

    def _solve_column(
        self, column: Array, sign: int, request: Request, options: FFTOptions
    ) -> Solution:
        """Solve `sign` times the Toeplitz matrix of a checked column."""
        return self._solve(ToeplitzProblem(column, sign, options), request)

    def _solve_stack(
        self, columns: Array, sign: int, request: Request
    ) -> tuple[Solution, Array]:
        """Solve for each row at once, if the method `_takes_stacks`.

        Also return which rows fell short, and have to be solved again alone.
        """
        raise NotImplementedError

    @abstractmethod
    def _solve(self, problem: Problem, request: Request) -> Solution:
        """Return the `request.k` smallest eigenpairs."""


@dataclass(frozen=True)
class IterativeMethod(Method):
    """A method that narrows a search step by step.

    That is a `ToeplitzSearch`, unless the method takes other problems too.
    """

    _default_maxiter: ClassVar[int] = 500

    def _solve(self, problem: Problem, request: Request) -> Solution:
        kind: Any = Search if len(self._kinds) > 1 else ToeplitzSearch
        search: Search = kind(problem, request, self.name, self._default_maxiter)
        if problem.norm == 0:
            search.offer(search.noise())
        else:
            self._narrow(search)
        residual_norm = refine_vector(search) if request.want_vectors else None
        shortfall = None
        if not search.closed:
            shortfall = "rounding kept the bracket wider than tol asks, but it is true"
        elif residual_norm is not None and residual_norm > search.tolerance:
            shortfall = "rounding kept the eigenvector's residual larger than tol asks"
        vectors = None
        if request.want_vectors and search.vector is not None:
            vectors = search.vector[:, None]
        return search.solution(vectors, residual_norm, shortfall)

    @abstractmethod
    def _narrow(self, search: Any) -> None:
        """Work until `search.closed`, or until rounding prevents any more progress."""
