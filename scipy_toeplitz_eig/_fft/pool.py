"""A bounded store of idle transforms, shared by all threads."""

import threading
from contextlib import suppress
from itertools import count
from typing import Generic, Protocol, TypeVar
from weakref import WeakSet

# Idle transforms are kept up to both limits. They hold every size that a real
# eigenproblem of order 2²⁰ uses.
MAX_IDLE_TRANSFORMS = 64
MAX_IDLE_BYTES = 1 << 28


class _Pooled(Protocol):
    @property
    def key(self) -> object: ...

    nbytes: int
    last_use: int
    membership: object


_T = TypeVar("_T", bound=_Pooled)


class Pool(Generic[_T]):
    """Idle transforms, of which the least recently used are dropped first.

    A transform stays a member, and counts towards the limits, while it is lent. So only
    a new one needs the lock: a list's ``pop`` and ``append`` are atomic.
    """

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._clock = count()
        self.clear()

    @property
    def idle(self) -> list[_T]:
        """The transforms that are ready to be lent."""
        return [transform for shelf in self._shelves.values() for transform in shelf]

    def take(self, key: object) -> _T | None:
        """Remove and return a transform with this key, if one is idle."""
        try:
            return self._shelves[key].pop()
        except LookupError:
            return None

    def give_back(self, transform: _T) -> None:
        """Keep `transform`, and drop the oldest ones if that passes a limit."""
        transform.last_use = next(self._clock)
        # Eviction goes in the opposite order, so nothing stays shelved but members.
        self._shelves.setdefault(transform.key, []).append(transform)
        if transform.membership is not self._members:
            self._admit(transform)

    def clear(self) -> None:
        """Drop everything."""
        # A transform that never comes back, as after an interrupt, ceases to count.
        self._members: WeakSet[_T] = WeakSet()
        self._shelves: dict[object, list[_T]] = {}

    def _admit(self, transform: _T) -> None:
        with self.lock:
            self._members.add(transform)
            transform.membership = self._members
            by_age = sorted(self._members, key=lambda member: member.last_use)
            nbytes = sum(member.nbytes for member in by_age)
            # The newest stays whatever its size, or a huge operator would plan anew
            # for every product.
            for oldest in by_age[:-1]:
                if (
                    nbytes <= MAX_IDLE_BYTES
                    and len(self._members) <= MAX_IDLE_TRANSFORMS
                ):
                    break
                self._evict(oldest)
                nbytes -= oldest.nbytes
        # `by_age` outlives the lock, since destroying a plan waits for FFTW's planner.

    def _evict(self, transform: _T) -> None:
        self._members.remove(transform)
        transform.membership = None
        if any(member.key == transform.key for member in self._members):
            with suppress(LookupError, ValueError):
                self._shelves[transform.key].remove(transform)
        else:
            self._shelves.pop(transform.key, None)
