"""The functions that stand beside those of `scipy.linalg`."""

__all__: list[str] = []
