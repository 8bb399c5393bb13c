"""A bounded store of idle transforms, shared by all threads."""

import threading
from typing import Generic, Protocol, TypeVar

# Idle transforms are kept up to both limits. They hold every size that a real
# eigenproblem of order 2²⁰ uses.
MAX_IDLE_TRANSFORMS = 64
MAX_IDLE_BYTES = 1 << 28


class _Pooled(Protocol):
    key: object
    nbytes: int


_T = TypeVar("_T", bound=_Pooled)


class Pool(Generic[_T]):
    """Idle transforms, least recently used first."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.clear()

    def take(self, key: object) -> _T | None:
        """Remove and return a transform with this key, if one is idle."""
        with self.lock:
            return self._remove(key, -1) if key in self._by_key else None

    def give_back(self, transform: _T) -> None:
        """Keep `transform`, and drop the oldest ones if that passes a limit."""
        evicted = []
        with self.lock:
            self.idle[transform] = None
            self._by_key.setdefault(transform.key, []).append(transform)
            self._nbytes += transform.nbytes
            # The newest stays whatever its size, or a huge operator would plan anew
            # for every product.
            while len(self.idle) > MAX_IDLE_TRANSFORMS or (
                self._nbytes > MAX_IDLE_BYTES and len(self.idle) > 1
            ):
                evicted.append(self._remove(next(iter(self.idle)).key, 0))
        # Outside the lock, since destroying a plan waits for FFTW's planner.
        evicted.clear()

    def clear(self) -> None:
        """Drop everything."""
        self.idle: dict[_T, None] = {}
        self._by_key: dict[object, list[_T]] = {}
        self._nbytes = 0

    def _remove(self, key: object, position: int) -> _T:
        alike = self._by_key[key]
        transform = alike.pop(position)
        if not alike:
            del self._by_key[key]
        del self.idle[transform]
        self._nbytes -= transform.nbytes
        return transform
