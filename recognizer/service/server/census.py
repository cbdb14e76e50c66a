"""What the server is doing and has done: the answer to a `status` request."""

import threading
import time
from collections import deque

from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.framing import Message

_RECENT_REQUESTS = 2_000


class Census:
    """Streams open and close in the search threads; the rest is counted on the event loop."""

    def __init__(self, max_streams: int) -> None:
        self._max_streams = max_streams
        self._started = time.monotonic()
        self._lock = threading.Lock()
        self._open_streams = 0
        self._lags: deque[float] = deque(maxlen=_RECENT_REQUESTS)
        self._counts = dict.fromkeys(("connections", "streams", "requests", "words", "errors"), 0)

    def open_stream(self) -> None:
        with self._lock:
            if self._open_streams >= self._max_streams:
                raise ServiceError(
                    "busy", f"all {self._max_streams} streams are in use; try again later"
                )
            self._open_streams += 1

    def close_stream(self) -> None:
        with self._lock:
            self._open_streams -= 1

    def count_connection(self) -> None:
        self._counts["connections"] += 1

    def count_request(self, lag: float) -> None:
        self._counts["requests"] += 1
        self._lags.append(lag)

    def count_reply(self, reply: Message) -> None:
        if reply["type"] == "words":
            self._counts["words"] += len(reply["words"])
        elif reply["type"] == "opened":
            self._counts["streams"] += 1
        elif reply["type"] == "error":
            self._counts["errors"] += 1

    def report(self) -> Message:
        lags = sorted(self._lags) or [0.0]
        return {
            "streams": self._open_streams,
            "lag": {
                "median": lags[len(lags) // 2],
                "p99": lags[len(lags) * 99 // 100],
                "max": lags[-1],
            },
            "counts": dict(self._counts),
            "uptime": time.monotonic() - self._started,
        }
