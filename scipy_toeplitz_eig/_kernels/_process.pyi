"""What Python needs from C in order to share a process."""

from collections.abc import Callable
from typing import Any

class Guarded:
    """A function that runs in IEEE's default modes, and then restores its caller's."""

    def __init__(self, function: Callable[..., Any], /) -> None: ...
    def __call__(self, *args: Any, **kwargs: Any) -> Any: ...

class StopFlag:
    """An interrupt for other threads than the main one."""

    def obey(self) -> None:
        """Make this thread's kernels raise KeyboardInterrupt once the flag is set."""

    def set(self) -> None:
        """Stop the threads that obey, at their next kernel or within a running one."""

def keep_forever(value: object, /) -> None:
    """Keep an object from being destroyed, even when the interpreter exits."""
