"""The eigenproblem, the evidence that bounds it, and the result of a search."""

from scipy_toeplitz_eig._bracket.certify import (
    MAX_QUADRATIC_ORDER,
    begin_step_between,
    certify,
    certify_lower_bound,
    factor_at_origin,
    goal,
    no_step_left,
    probe,
)
from scipy_toeplitz_eig._bracket.gram_problem import GramProblem
from scipy_toeplitz_eig._bracket.ledger import Ledger
from scipy_toeplitz_eig._bracket.method import IterativeMethod, Method
from scipy_toeplitz_eig._bracket.problem import (
    Inverse,
    Problem,
    ToeplitzProblem,
    relative_allowance,
)
from scipy_toeplitz_eig._bracket.result import (
    EigenInfo,
    NoConvergence,
    Request,
    Solution,
    out_of_steps,
)
from scipy_toeplitz_eig._bracket.search import (
    AIM,
    WIDTH_AIM,
    Search,
)
from scipy_toeplitz_eig._bracket.secular_function import Knot, Side, evaluate

__all__ = [
    "AIM",
    "MAX_QUADRATIC_ORDER",
    "WIDTH_AIM",
    "EigenInfo",
    "GramProblem",
    "Inverse",
    "IterativeMethod",
    "Knot",
    "Ledger",
    "Method",
    "NoConvergence",
    "Problem",
    "Request",
    "Search",
    "Side",
    "Solution",
    "ToeplitzProblem",
    "begin_step_between",
    "certify",
    "certify_lower_bound",
    "evaluate",
    "factor_at_origin",
    "goal",
    "no_step_left",
    "out_of_steps",
    "probe",
    "relative_allowance",
]
