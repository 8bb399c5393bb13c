"""What a caller's type checker should infer. test_typing.py runs mypy on this file."""

from typing import Any, assert_type

import numpy as np
from numpy.typing import NDArray

from scipy_toeplitz_eig import ToeplitzOperator, toeplitz_eigmax, toeplitz_eigmin

Values = NDArray[np.float64]

assert_type(toeplitz_eigmin([2, 1]), tuple[Values, NDArray[Any]])
assert_type(toeplitz_eigmax([2, 1], 2, tol=0.1), tuple[Values, NDArray[Any]])
assert_type(toeplitz_eigmin([2, 1], return_eigenvectors=False), Values)
assert_type(toeplitz_eigmax([2, 1], return_eigenvectors=False), Values)
assert_type(toeplitz_eigmin([2, 1], return_info=True)[2].lower, Values)
_, info = toeplitz_eigmax([2, 1], return_eigenvectors=False, return_info=True)
assert_type(info.iterations, int)
assert_type(ToeplitzOperator([2, 1]).shifted(1), ToeplitzOperator)
toeplitz_eigmin([2, 1], tol="loose")  # type: ignore[call-overload]
