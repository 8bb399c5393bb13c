"""The asv suite, and the matrices and peers that it shares with the report."""

import os

# Every comparison is on one thread. BLAS reads these when NumPy is first imported.
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
# Left alone, OpenBLAS picks the kernels that suit the processor, as a user's would.
for _name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
    os.environ.pop(_name, None)


def axis(*values: object) -> list[object]:
    """Return a parameter's values, or only the first if ASV_SMALL=1 is set."""
    return list(values[:1] if os.environ.get("ASV_SMALL") == "1" else values)
