"""Threads, shared out fairly among clients.

Each client has a `Share`, which remembers the processor time that it has lately used. Work of a
*light* client starts at once. Work of a heavy one waits for one of a few places, and the client
that has used the least goes first. A job that outlasts its turn stops at its next checkpoint (see
`lattice.turns`) and queues again, so one huge request is no different from many small ones.
"""

import heapq
import itertools
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, TypeVar

import trio

from lattice.turns import refereed

T = TypeVar("T")

TURN_SECONDS = 0.01
"""A tenth of the delay that a light client may see, and a hundred times what a turn costs."""
_LIGHT_LOAD = 0.2
"""The part of a core that a client may use for ever and stay light. Live audio takes far less."""
_LONGEST_MEMORY = 4.0
"""Seconds. Older use is forgiven, or a newcomer could starve a client that had long run alone."""
_LIGHT_PLACES = 8
"""Jobs of a light client are short, but each newcomer counts as light until its first turn ends."""
_STALLED_SECONDS = 0.25
_NAP_SECONDS, _NAPS_A_TURN = 0.001, 40
"""A heavy job sleeps while the event loop is busy, but for no more than four fifths of its time."""


class Abandoned(BaseException):
    """Ends a job at a checkpoint, since nobody waits for its result."""


class Share:
    """One client's account. `due` is when it will have made up for the time that it has used."""

    def __init__(self, memory_bytes: int) -> None:
        self.memory_bytes = memory_bytes
        self.due = 0.0

    def charge(self, seconds: float) -> None:
        now = time.monotonic()
        self.due = min(max(self.due, now) + seconds / _LIGHT_LOAD, now + _LONGEST_MEMORY)

    def is_within(self, burst: float) -> bool:
        """Whether it is no more than `burst` seconds of processor time beyond a light load."""
        return (self.due - time.monotonic()) * _LIGHT_LOAD < burst


class _Lane:
    """So many places to run in, and a queue for them. Any thread may call it."""

    def __init__(self, places: int) -> None:
        self.free = places
        self._queue: list[tuple[float, int, Callable[[], None]]] = []
        self._tickets = itertools.count()
        self._lock = threading.Lock()
        self._moved = 0.0

    def join(self, due: float, go: Callable[[], None]) -> None:
        with self._lock:
            heapq.heappush(self._queue, (due, next(self._tickets), go))
            self._fill()

    def leave(self) -> None:
        with self._lock:
            self.free += 1
            self._fill()

    def push_in_if_stalled(self, go: Callable[[], None]) -> None:
        """A paused job may hold a lock that all who have a place are waiting for."""
        with self._lock:
            others = [entry for entry in self._queue if entry[2] != go]
            if len(others) < len(self._queue) and time.monotonic() > self._moved + _STALLED_SECONDS:
                self._queue = sorted(others)
                self._admit(go)

    def _fill(self) -> None:
        while self.free > 0 and self._queue:
            self._admit(heapq.heappop(self._queue)[2])

    def _admit(self, go: Callable[[], None]) -> None:
        self.free -= 1
        self._moved = time.monotonic()
        go()


class Crew:
    """`threads` heavy jobs run at once. A client stays light through `burst` seconds of work."""

    def __init__(self, threads: int, burst: float) -> None:
        self.burst = burst
        self.loop_busy_until = 0.0
        """The event loop lets go of the GIL six times for a chunk. Were a job to take it each time,
        a chunk would take thirty times as long."""
        self._light, self._heavy = _Lane(_LIGHT_PLACES), _Lane(threads)
        self._places = _LIGHT_PLACES + threads

    @property
    def is_idle(self) -> bool:
        return self._light.free + self._heavy.free == self._places

    def lane_for(self, share: Share) -> _Lane:
        return self._light if share.is_within(self.burst) else self._heavy


class Job(Generic[T]):
    """Work that starts in a thread when its client's turn comes. Make it on the event loop."""

    def __init__(self, work: Callable[[], T], crew: Crew, share: Share) -> None:
        self.done = trio.Event()
        self._work, self._crew, self._share = work, crew, share
        self._loop = trio.lowlevel.current_trio_token()
        self._is_abandoned = False
        self._lane = crew.lane_for(share)
        self._lane.join(share.due, self._start)

    def result(self) -> T:
        """What the work returned or raised, once it is `done`."""
        result: T = self._outcome.unwrap()
        return result

    def abandon(self) -> None:
        self._is_abandoned = True

    def _start(self) -> None:
        trio.lowlevel.start_thread_soon(self._run, self._deliver, name="search")

    def _run(self) -> T:
        self._begin_turn()
        try:
            with refereed(self._checkpoint, self._share.memory_bytes):
                self._checkpoint()
                return self._work()
        finally:
            self._share.charge(time.thread_time() - self._began)

    def _deliver(self, outcome: Any) -> None:
        self._outcome = outcome
        self._lane.leave()
        with suppress(trio.RunFinishedError):
            self._loop.run_sync_soon(self.done.set)

    def _begin_turn(self) -> None:
        self._began, self._turn_ends = time.thread_time(), time.monotonic() + TURN_SECONDS
        self._naps = 0 if self._share.is_within(self._crew.burst) else _NAPS_A_TURN

    def _checkpoint(self) -> None:
        while self._naps and time.monotonic() < self._crew.loop_busy_until:
            time.sleep(_NAP_SECONDS)
            self._naps -= 1
            self._turn_ends += _NAP_SECONDS
        if time.monotonic() > self._turn_ends and not self._is_abandoned:
            self._share.charge(time.thread_time() - self._began)
            self._queue_again()
            self._begin_turn()
        if self._is_abandoned:
            raise Abandoned

    def _queue_again(self) -> None:
        turn, left = threading.Event(), self._lane
        self._lane = self._crew.lane_for(self._share)
        self._lane.join(self._share.due, turn.set)
        left.leave()
        while not turn.wait(_STALLED_SECONDS):
            self._lane.push_in_if_stalled(turn.set)
