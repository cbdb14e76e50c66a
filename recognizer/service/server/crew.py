"""Search threads that take work from the event loop in batches.

A chunk of live speech is searched in less time than it takes to wake a thread and be woken in
turn. So one thread works through all that is waiting, and the results go back together. Another
thread joins in whenever work has waited for a moment, which is what long jobs cause.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar, cast

import trio

T = TypeVar("T")

_PATIENCE_SECONDS = 0.005


class _Job:
    def __init__(self, work: Callable[[], Any]) -> None:
        self.work = work
        self.done = trio.Event()
        self.result: Any = None
        self.error: Exception | None = None


class Crew:
    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._limiter = trio.CapacityLimiter(threads)
        self._working = 0
        self._waiting: deque[_Job] = deque()
        self._finished: deque[_Job] = deque()
        self._resting = trio.CancelScope()

    async def do(self, work: Callable[[], T]) -> T:
        """Jobs start in the order in which they came. Cancelling does not withdraw one."""
        job = _Job(work)
        self._waiting.append(job)
        if not self._working:
            self._resting.cancel()
        await job.done.wait()
        if job.error:
            raise job.error
        return cast(T, job.result)

    async def run(self) -> None:
        """Hand out work and hand back results, until cancelled."""
        async with trio.open_nursery() as shifts:
            try:
                while True:
                    if self._waiting and self._working < self._threads:
                        self._working += 1
                        shifts.start_soon(self._shift)
                    rest = _PATIENCE_SECONDS if self._working else math.inf
                    with trio.move_on_after(rest) as self._resting:
                        await trio.sleep_forever()
                    while self._finished:
                        self._finished.popleft().done.set()
            finally:
                self._waiting.clear()

    async def _shift(self) -> None:
        await trio.to_thread.run_sync(self._work, limiter=self._limiter, thread_name="search")
        self._working -= 1
        self._resting.cancel()

    def _work(self) -> None:
        while True:
            try:
                job = self._waiting.popleft()
            except IndexError:
                return
            try:
                job.result = job.work()
            except Exception as error:
                job.error = error
            self._finished.append(job)
