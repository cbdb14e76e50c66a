"""The server's log. No line holds anything that a client sent or was sent: no words, no tokens."""

import logging
import os
import queue
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from recognizer.service.protocols.errors import ServiceError

log = logging.getLogger("lexchart.service")

_QUOTING_CODES = ("bad_message", "bad_input", "unavailable")
"""The messages of these errors may quote the request."""
_WAITING_LINES = 10_000
_LAST_LINES_SECONDS = 0.1
_STANDARD_ERROR = 2


class ClientLog:
    """The lines about one connection, each with its protocol and number."""

    def __init__(self, protocol: str, number: int) -> None:
        self._name, self._started = f"{protocol} connection {number}", time.monotonic()

    def opened(self, peer: str) -> None:
        log.info("%s opened from %s", self._name, peer)

    def streams(self, kind: str) -> None:
        log.debug("%s opened a %s stream", self._name, kind)

    def closed(self) -> None:
        log.info("%s closed after %.1f s", self._name, time.monotonic() - self._started)

    def lost(self, is_deaf: bool) -> None:
        if is_deaf:
            log.warning("%s dropped: the client does not read its replies", self._name)
        else:
            log.info("%s lost: the client has gone", self._name)

    def refused(self, error: ServiceError) -> None:
        level = logging.INFO if error.code in ("shutdown", "truncated") else logging.WARNING
        detail = "" if error.code in _QUOTING_CODES else f" ({error.cause})"
        log.log(level, "%s refused: %s%s", self._name, error.code, detail)

    def failed(self, error: BaseException) -> None:
        log.error("%s failed: %s", self._name, _without_messages(error))


def _without_messages(error: BaseException) -> str:
    """Its type and its traceback. Its message may hold a client's words, as a `KeyError`'s does."""
    text = f"{type(error).__name__}\n{''.join(traceback.format_tb(error.__traceback__))}".rstrip()
    within = error.exceptions if isinstance(error, BaseExceptionGroup) else [error.__cause__]
    return "\ncaused by ".join([text, *(_without_messages(each) for each in within if each)])


class _Backlog(logging.Handler):
    """Writes to standard error in a thread, so that a pipe that nobody reads stops no client.

    When the backlog is full, lines are dropped, and the next one says how many.
    """

    def __init__(self) -> None:
        super().__init__()
        self.lines: queue.Queue[str | None] = queue.Queue(_WAITING_LINES)
        self._dropped = 0

    def emit(self, record: logging.LogRecord) -> None:
        gap = f"lexchart: {self._dropped} lines of the log were dropped\n" if self._dropped else ""
        try:
            self.lines.put_nowait(f"{gap}{self.format(record)}\n")
            self._dropped = 0
        except queue.Full:
            self._dropped += 1

    def write(self) -> None:
        while (line := self.lines.get()) is not None:
            with suppress(OSError):  # Through sys.stderr, it would hold a lock that exiting needs.
                os.write(_STANDARD_ERROR, line.encode(errors="replace"))


@contextmanager
def logging_to_standard_error(level: str) -> Iterator[None]:
    backlog = _Backlog()
    backlog.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    writer = threading.Thread(target=backlog.write, name="log", daemon=True)
    writer.start()
    ours = logging.getLogger("lexchart")
    earlier = ours.level
    ours.addHandler(backlog)
    ours.setLevel(level.upper())
    try:
        yield
    finally:
        ours.removeHandler(backlog)
        ours.setLevel(earlier)
        with suppress(queue.Full):
            backlog.lines.put_nowait(None)
        writer.join(_LAST_LINES_SECONDS)
