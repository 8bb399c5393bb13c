"""The compiled core. The stubs in this folder document it."""

try:
    import scipy_toeplitz_eig._kernels._core as core
except ModuleNotFoundError as error:
    raise ImportError(
        "scipy_toeplitz_eig was imported from its source folder, which has no compiled "
        "core. Run `pip install .`, then start Python in another directory or with "
        "`python -P`, and run the tests with `pytest`, not `python -m pytest`."
    ) from error

__all__ = ["core"]
