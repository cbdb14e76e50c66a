"""What the server is doing and has done: the answer to a `status` request, and its metrics."""

import threading
import time
from bisect import bisect_left
from collections import Counter, deque

from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.framing import Message

LAG_BOUNDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0)
"""Seconds: the usual buckets of Prometheus's clients, and two below, where live chunks lie."""
_RECENT_REQUESTS = 2_000


class Census:
    """Connections and requests are counted on the event loop, and the rest in any thread."""

    def __init__(self, max_streams: int) -> None:
        self._max_streams = max_streams
        self._started = time.monotonic()
        self._lock = threading.Lock()
        self._with_stream: set[object] = set()
        self._recent_lags: deque[float] = deque(maxlen=_RECENT_REQUESTS)
        self.connections, self.streams, self.errors = Counter[str](), Counter[str](), Counter[str]()
        self.words = 0
        self.lags = [0] * (len(LAG_BOUNDS) + 1)
        """Requests, by the first bound that their lag is within."""
        self.total_lag = 0.0

    @property
    def open_streams(self) -> int:
        return len(self._with_stream)

    @property
    def uptime(self) -> float:
        return time.monotonic() - self._started

    def open_stream(self, owner: object) -> None:
        with self._lock:
            if len(self._with_stream) >= self._max_streams:
                raise ServiceError(
                    "busy", f"all {self._max_streams} streams are in use; try again later"
                )
            self._with_stream.add(owner)

    def close_stream(self, owner: object) -> None:
        """It does no harm if `owner` has none."""
        self._with_stream.discard(owner)

    def count_connection(self, protocol: str) -> int:
        """Returns the connection's number."""
        self.connections[protocol] += 1
        return self.connections.total()

    def count_request(self, lag: float) -> None:
        self.lags[bisect_left(LAG_BOUNDS, lag)] += 1
        self.total_lag += lag
        self._recent_lags.append(lag)

    def count_stream(self, kind: str) -> None:
        with self._lock:
            self.streams[kind] += 1

    def count_words(self, count: int) -> None:
        with self._lock:
            self.words += count

    def count_error(self, code: str) -> None:
        with self._lock:
            self.errors[code] += 1

    def report(self) -> Message:
        lags = sorted(self._recent_lags) or [0.0]
        return {
            "streams": self.open_streams,
            "lag": {
                "median": lags[len(lags) // 2],
                "p99": lags[len(lags) * 99 // 100],
                "max": lags[-1],
            },
            "counts": {
                "connections": self.connections.total(),
                "streams": self.streams.total(),
                "requests": sum(self.lags),
                "words": self.words,
                "errors": self.errors.total(),
            },
            "uptime": self.uptime,
        }
