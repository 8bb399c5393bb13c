"""What an eigensolver may ask of a matrix, and the kinds of matrix that answer it."""

from scipy_toeplitz_eig._problems.augmented import AugmentedProblem
from scipy_toeplitz_eig._problems.base import (
    Count,
    DenseForm,
    Inverse,
    Problem,
    SingularEnd,
    SmoothEnd,
    relative_allowance,
)
from scipy_toeplitz_eig._problems.block_toeplitz import BlockProblem
from scipy_toeplitz_eig._problems.blocks import (
    MAX_BLOCK_ORDER,
    max_order,
    toeplitz_form,
)
from scipy_toeplitz_eig._problems.esprit import Tones, find_tones
from scipy_toeplitz_eig._problems.gram import GramProblem
from scipy_toeplitz_eig._problems.low_rank import LowRankBound
from scipy_toeplitz_eig._problems.rectangular import Rectangular
from scipy_toeplitz_eig._problems.toeplitz import ToeplitzProblem, half_action

__all__ = [
    "MAX_BLOCK_ORDER",
    "AugmentedProblem",
    "BlockProblem",
    "Count",
    "DenseForm",
    "GramProblem",
    "Inverse",
    "LowRankBound",
    "Problem",
    "Rectangular",
    "SingularEnd",
    "SmoothEnd",
    "ToeplitzProblem",
    "Tones",
    "find_tones",
    "half_action",
    "max_order",
    "relative_allowance",
    "toeplitz_form",
]
