"""One client's connection, in any protocol: read a request, answer it, and only then read the next.

That order is the back-pressure. A client that does not read fills the socket's buffer, the answer
waits, and nothing more is read from it, so the server holds one request and one answer for it.

An answer is a generator of output, in which None marks a point at which it may be broken off. It
is run in steps of one turn each, and a step's output is sent before the next step starts.
"""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import ClassVar, Generic, NamedTuple, Protocol, TypeVar

import trio

from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.framing import Message
from recognizer.service.server.catalog import Catalog
from recognizer.service.server.census import Census
from recognizer.service.server.crew import TURN_SECONDS, Crew, Job, Share
from recognizer.service.server.limits import Limits
from recognizer.service.server.log import ClientLog
from recognizer.service.server.session import Session
from recognizer.service.server.wire import Wire

T = TypeVar("T")
Request = TypeVar("Request")
Output = Iterator[bytes | None]

_LAST_CALL_SECONDS = 0.05  # At shutdown, how long to wait for a request that is on its way.
_LOOK_SECONDS = 0.1  # During long work, how often to see whether its client is still there.
_AFTER_STEP_SECONDS = 0.0003  # To send the output, and to come to the next client.
_FAILURE = "the server failed; its log says where"


class Host(Protocol):
    """What a connection needs of its server."""

    catalog: Catalog
    limits: Limits
    token: str | None
    census: Census
    search_crew: Crew
    audio_crew: Crew
    closing_at: float
    """When the server stops reading requests; infinite until it is asked to stop."""

    def describe(self, kind: str) -> Message: ...


class _Step(NamedTuple):
    output: list[bytes]
    is_last: bool
    error: ServiceError | None = None


class Connection(ABC, Generic[Request]):
    protocol: ClassVar[str]

    def __init__(self, wire: Wire, host: Host) -> None:
        self._wire, self._host = wire, host
        self._log = ClientLog(self.protocol, host.census.count_connection(self.protocol))
        self._session = Session(host.catalog, host.limits, host.census, self._log)
        self._share = Share(host.limits.memory_bytes)
        self._patience = host.limits.idle_seconds
        self._waiting = trio.CancelScope()
        self._asked_at = self._look_at = 0.0

    @abstractmethod
    async def _read(self) -> Request | None:
        """The next request, or None if the client has ended in good order. It is a checkpoint."""

    @abstractmethod
    async def _answer(self, request: Request) -> bool:
        """Returns whether more requests may follow."""

    @abstractmethod
    def _farewell(self, reason: ServiceError) -> Output:
        """The last output of a connection that the server ends."""

    @abstractmethod
    async def _look_for_client(self) -> None:
        """Raise `trio.BrokenResourceError` if it has gone.

        One that has closed its socket looks like one that still reads, until it is sent something.
        """

    async def _send(self, output: list[bytes]) -> None:
        await self._wire.send(b"".join(output), self._host.limits.idle_seconds)

    async def run(self, refusal: ServiceError | None = None) -> None:
        """Serve the client to the end. Nothing that it does raises."""
        self._log.opened(self._wire.peer)
        try:
            await self._converse(refusal)
        except (trio.BrokenResourceError, trio.TooSlowError) as error:
            self._log.lost(is_deaf=isinstance(error, trio.TooSlowError))
        except Exception as error:
            self._log.failed(error)
        finally:
            self._session.close()
            self._log.closed()
            await self._wire.close()

    def hurry(self) -> None:
        """The server is stopping: do not wait long for another request."""
        soon = trio.current_time() + _LAST_CALL_SECONDS
        self._waiting.deadline = min(self._waiting.deadline, soon)

    async def _converse(self, refusal: ServiceError | None) -> None:
        if reason := refusal or await self._serve():
            self._session.note(reason)
            with suppress(ServiceError):
                await self._work(self._farewell(reason))
            await self._part(reason)

    async def _part(self, reason: ServiceError) -> None:
        await self._wire.linger()

    async def _serve(self) -> ServiceError | None:
        """Answer requests until the client leaves, or until there is a reason to end."""
        try:
            goes_on = True
            while goes_on and (request := await self._receive()) is not None:
                self._asked_at = time.monotonic()
                self._look_at = self._asked_at + _LOOK_SECONDS
                goes_on = await self._answer(request)
                self._host.census.count_request(time.monotonic() - self._asked_at)
        except ServiceError as error:
            # Its frames form a cycle, and would hold the whole search until the next collection.
            error.__traceback__ = error.__context__ = None
            return error
        except (trio.BrokenResourceError, trio.TooSlowError):
            raise
        except Exception as error:
            self._log.failed(error)
            self._session.close()
            return ServiceError("internal", _FAILURE)
        return None

    async def _receive(self) -> Request | None:
        """The time limit is for a whole message, so that a trickle of bytes does not renew it."""
        deadline = min(trio.current_time() + self._patience, self._host.closing_at)
        self._waiting = trio.CancelScope(deadline=deadline)
        if self._host.closing_at < math.inf:
            self.hurry()
        with self._waiting:
            return await self._read()
        if self._host.closing_at < math.inf:
            raise ServiceError("shutdown", "the server is shutting down")
        raise ServiceError("timeout", f"no whole message arrived within {self._patience:g} s")

    async def _work(self, answer: Output, is_brief: bool = False) -> None:
        """Run an answer, and send its output.

        One that `is_brief` starts on the event loop, unless its client is heavy: a chunk of live
        speech is searched in less time than it takes to wake a thread and be woken in turn.
        """
        crew = self._host.search_crew
        if is_brief and self._share.is_within(crew.burst):
            began, crew.loop_busy_until = time.thread_time(), time.monotonic() + TURN_SECONDS
            step = _take_step(answer)
            crew.loop_busy_until = time.monotonic() + _AFTER_STEP_SECONDS
            self._share.charge(time.thread_time() - began)
        else:
            step = await self._in_thread(partial(_take_step, answer))
        while True:
            if step.output:
                await self._send(step.output)
            if step.error:
                raise step.error
            if step.is_last:
                return
            step = await self._in_thread(partial(_take_step, answer))

    async def _in_thread(self, work: Callable[[], T]) -> T:
        """Do work in turns with other clients', for as long as this client stays."""
        crew = self._host.audio_crew if self._session.hears_audio else self._host.search_crew
        job = Job(work, crew, self._share)
        try:
            while not job.done.is_set():
                if time.monotonic() >= self._look_at:
                    self._look_at = time.monotonic() + _LOOK_SECONDS
                    await self._look_for_client()
                with trio.move_on_after(_LOOK_SECONDS):
                    await job.done.wait()
        finally:
            job.abandon()
        return job.result()


def _take_step(answer: Output) -> _Step:
    output, ends = [], time.monotonic() + TURN_SECONDS
    try:
        for piece in answer:
            if piece is not None:
                output.append(piece)
            elif time.monotonic() > ends:
                return _Step(output, False)
    except ServiceError as error:
        return _Step(output, True, error)
    return _Step(output, True)
