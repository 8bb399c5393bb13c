"""The evidence that bounds eigenvalues, and the result of a search."""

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
from scipy_toeplitz_eig._bracket.enclosure import Enclosure
from scipy_toeplitz_eig._bracket.method import ALL_KINDS, IterativeMethod, Kind, Method
from scipy_toeplitz_eig._bracket.request import Options, as_request
from scipy_toeplitz_eig._bracket.result import (
    UNSEEN,
    EigenInfo,
    NoConvergence,
    Request,
    Solution,
    out_of_steps,
)
from scipy_toeplitz_eig._bracket.search import (
    AIM,
    Search,
)
from scipy_toeplitz_eig._bracket.secular_function import Knot, Side, evaluate
from scipy_toeplitz_eig._bracket.toeplitz_search import ToeplitzSearch

__all__ = [
    "AIM",
    "ALL_KINDS",
    "MAX_QUADRATIC_ORDER",
    "UNSEEN",
    "EigenInfo",
    "Enclosure",
    "IterativeMethod",
    "Kind",
    "Knot",
    "Method",
    "NoConvergence",
    "Options",
    "Request",
    "Search",
    "Side",
    "Solution",
    "ToeplitzSearch",
    "as_request",
    "begin_step_between",
    "certify",
    "certify_lower_bound",
    "evaluate",
    "factor_at_origin",
    "goal",
    "no_step_left",
    "out_of_steps",
    "probe",
]
