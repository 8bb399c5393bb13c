"""Products, solves and factors for any Toeplitz matrix, given by its edges."""

from scipy_toeplitz_eig._solve.altered_matrix import (
    AlteredMatrix,
    restricted_entries,
    spread,
)
from scipy_toeplitz_eig._solve.altered_solver import (
    AlteredSolver,
    PlainCholesky,
    plain_cholesky,
)
from scipy_toeplitz_eig._solve.at_once import (
    is_direct,
    is_direct_product,
    multiply_at_once,
    slogdet_at_once,
    solve_at_once,
)
from scipy_toeplitz_eig._solve.bezoutian import (
    bezoutian_diagonal,
    bezoutian_traces,
    dense_bezoutian,
)
from scipy_toeplitz_eig._solve.block_cholesky import block_cholesky_factor
from scipy_toeplitz_eig._solve.block_matrix import (
    BlockMatrix,
    BlockProducts,
    block_diagonals,
    dense_blocks,
)
from scipy_toeplitz_eig._solve.block_solver import BlockSolver, PlainLU, plain_block_lu
from scipy_toeplitz_eig._solve.cholesky import CholeskyFactor, cholesky_factor
from scipy_toeplitz_eig._solve.circulant import (
    chan_eigenvalues,
    circulant,
    nearest_circulant_eigenvalues,
)
from scipy_toeplitz_eig._solve.costs import (
    MAX_REPEATED_ORDER,
    OPERATOR_CALLS,
    SOLVE_CALLS,
    Shape,
)
from scipy_toeplitz_eig._solve.determinant import SlogdetResult
from scipy_toeplitz_eig._solve.edges import (
    SAFE_MAGNITUDE,
    Map,
    blocks,
    dense,
    exponent_of,
    in_parts,
    in_range,
    normalised,
    scaled,
)
from scipy_toeplitz_eig._solve.factors import MAX_CONDITION
from scipy_toeplitz_eig._solve.grid_products import GridEmbedding
from scipy_toeplitz_eig._solve.least_squares import LeastSquares
from scipy_toeplitz_eig._solve.products import (
    Products,
    products_of,
    shape_of,
)
from scipy_toeplitz_eig._solve.refinement import refine
from scipy_toeplitz_eig._solve.routing import Routing, accuracy_warning, warn
from scipy_toeplitz_eig._solve.solver import Solver

__all__ = [
    "MAX_CONDITION",
    "MAX_REPEATED_ORDER",
    "OPERATOR_CALLS",
    "SAFE_MAGNITUDE",
    "SOLVE_CALLS",
    "AlteredMatrix",
    "AlteredSolver",
    "BlockMatrix",
    "BlockProducts",
    "BlockSolver",
    "CholeskyFactor",
    "GridEmbedding",
    "LeastSquares",
    "Map",
    "PlainCholesky",
    "PlainLU",
    "Products",
    "Routing",
    "Shape",
    "SlogdetResult",
    "Solver",
    "accuracy_warning",
    "bezoutian_diagonal",
    "bezoutian_traces",
    "block_cholesky_factor",
    "block_diagonals",
    "blocks",
    "chan_eigenvalues",
    "cholesky_factor",
    "circulant",
    "dense",
    "dense_bezoutian",
    "dense_blocks",
    "exponent_of",
    "in_parts",
    "in_range",
    "is_direct",
    "is_direct_product",
    "multiply_at_once",
    "nearest_circulant_eigenvalues",
    "normalised",
    "plain_block_lu",
    "plain_cholesky",
    "products_of",
    "refine",
    "restricted_entries",
    "scaled",
    "shape_of",
    "slogdet_at_once",
    "solve_at_once",
    "spread",
    "warn",
]
