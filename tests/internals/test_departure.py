"""How far a dense or sparse matrix is found to be from Toeplitz."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from operators import assert_close

from scipy_toeplitz_eig import ToeplitzOperator, gallery
from scipy_toeplitz_eig._eigen.inputs import read_matrix

FORMS = [np.array, scipy.sparse.csr_array]
GRIDS = {
    "years": (np.linspace(1950, 2010, 732), 0.3),
    "from-zero": (np.linspace(0, 1000, 400), 2),
    "julian-days": (2_460_000.5 + np.arange(100) / 48, 0.3),
}


def kernel(grid, length):
    return np.exp(-((np.subtract.outer(grid, grid) / length) ** 2) / 2)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", GRIDS)
def test_a_gridded_kernel_is_read_with_its_departure(name, form):
    A = kernel(*GRIDS[name])
    matrix = read_matrix(form(A), 1)
    column, bound = matrix.column, matrix.departure
    departure = np.abs(np.linalg.eigvalsh(A - scipy.linalg.toeplitz(column))).max()
    assert departure <= bound <= 5 * departure
    assert_close(ToeplitzOperator.from_matrix(form(A)).toarray(), A, 1e7)


@pytest.mark.parametrize("form", FORMS)
def test_an_exact_matrix_has_no_departure(form):
    A = scipy.linalg.toeplitz(gallery.lap(9))
    assert read_matrix(form(A), 1).departure == 0


def test_absent_entries_count():
    A = np.eye(9)
    A[0, 3] = A[3, 0] = 1e-15
    assert read_matrix(scipy.sparse.csr_array(A), 1).departure >= 1e-15
