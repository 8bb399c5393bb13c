"""The mark for a test whose truth is computed in long double."""

import numpy as np
import pytest

needs_long_double = pytest.mark.skipif(
    np.finfo(np.longdouble).nmant <= 52, reason="long double is double here"
)
