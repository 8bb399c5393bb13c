"""The kernels of the linear solves, which `_core` holds with the others."""
