"""A check for free memory, ahead of code that cannot survive running out of it."""

import mmap


def has_room(nbytes: int) -> bool:
    """Return whether the process may allocate this much more."""
    try:
        mmap.mmap(-1, nbytes, access=mmap.ACCESS_COPY).close()
    except OSError:
        return False
    return True
