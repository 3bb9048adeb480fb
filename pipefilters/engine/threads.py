"""Work spread over threads, with the results in order."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


class Workers(Generic[Item, Result]):
    """Threads that each make one worker, with its own buffers, and keep it."""

    def __init__(self, make_worker: Callable[[], Callable[[Item], Result]], threads: int) -> None:
        self._make_worker, self._threads = make_worker, threads
        self._own = threading.local()
        self._pool = ThreadPoolExecutor(threads)

    def _work(self, item: Item) -> Result:
        if not hasattr(self._own, "worker"):
            self._own.worker = self._make_worker()
        return self._own.worker(item)

    def map(self, items: Iterable[Item]) -> Iterator[Result]:
        """At most two items a thread are in flight, which bounds the memory."""
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(self._pool.submit(self._work, item))
            if len(pending) >= 2 * self._threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    def __enter__(self) -> Workers[Item, Result]:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
