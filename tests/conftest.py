import os

import pytest
from hypothesis import settings

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.routes import ROUTES

# Parallel workers inherit this. With BLAS threads of their own they would crowd out
# each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", max_examples=50, derandomize=True, deadline=None, database=None
)
settings.load_profile("seeded")


@pytest.fixture(params=core.instruction_sets())
def instruction_set(request):
    """Run a test on each build of the kernels that this processor supports."""
    core.select_instruction_set(request.param)
    yield
    core.select_instruction_set(core.instruction_sets()[-1])


@pytest.fixture
def without(monkeypatch):
    """Return a function that takes the routes with these prefixes out of the table."""
    ranked = ROUTES.ranked

    def remove(*prefixes):
        monkeypatch.setattr(
            ROUTES,
            "ranked",
            lambda job: [name for name in ranked(job) if not name.startswith(prefixes)],
        )

    return remove
