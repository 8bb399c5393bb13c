"""A lazy, ordered map over several threads, the calling one among them."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

_In = TypeVar("_In")
_Out = TypeVar("_Out")


def map_in_threads(
    function: Callable[[_In], _Out], items: Iterable[_In], workers: int
) -> Iterator[_Out]:
    """Yield results, and raise errors, in the order of `items`.

    Only a few items are under way at once. The caller takes its turn, since waking one
    more thread can take as long as a small batch.
    """
    if workers == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(workers - 1)
    try:
        pending: deque[Future[_Out]] = deque()
        for turn, item in enumerate(items, 1):
            run = pool.submit if turn % workers else _run_here
            pending.append(run(function, item))
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _run_here(function: Callable[[_In], _Out], item: _In, /) -> Future[_Out]:
    future: Future[_Out] = Future()
    try:
        future.set_result(function(item))
    except Exception as error:
        future.set_exception(error)
    return future
