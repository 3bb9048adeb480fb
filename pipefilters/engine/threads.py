"""Work shared among threads, with the results in order."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any


class Workers:
    """Threads that each make one worker, with its own buffers, and keep it."""

    def __init__(self, make_worker: Callable[[], Any], threads: int) -> None:
        self._make_worker = make_worker
        self._threads = threads
        self._per_thread = threading.local()
        self._pool = ThreadPoolExecutor(threads)

    def _work(self, function: Callable[..., Any], arguments: tuple) -> Any:
        if not hasattr(self._per_thread, "worker"):
            self._per_thread.worker = self._make_worker()
        return function(self._per_thread.worker, *arguments)

    def map(self, function: Callable[..., Any], calls: Iterable[tuple]) -> Iterator[Any]:
        """function(worker, *arguments) for each call. At most two a thread are in flight, to bound the memory."""
        pending: deque[Future] = deque()
        for arguments in calls:
            pending.append(self._pool.submit(self._work, function, arguments))
            if len(pending) >= 2 * self._threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    def run(self, function: Callable[..., Any], calls: Iterable[tuple]) -> list[Any]:
        return list(self.map(function, calls))

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
