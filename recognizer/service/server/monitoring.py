"""`/health` and `/metrics` over HTTP, for orchestrators and for Prometheus."""

import time
from collections.abc import Callable, Iterator, Mapping, Sized
from contextlib import suppress
from http import HTTPStatus
from itertools import accumulate

import h11
import trio

from recognizer.service.server.census import LAG_BOUNDS, Census
from recognizer.service.server.log import log
from recognizer.service.server.wire import Wire

# A probe is one short request, which is sent at once.
_MAX_REQUEST_BYTES, _REQUEST_SECONDS, _MAX_CONNECTIONS = 1 << 14, 5.0, 100
_TEXT = "text/plain; charset=utf-8"
_PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8"


class Monitor:
    """Its clients are counted apart from the others, so that a full server still answers them."""

    def __init__(self, census: Census, connections: Sized, is_stopping: Callable[[], bool]) -> None:
        self._census, self._connections, self._is_stopping = census, connections, is_stopping
        self._attending = 0

    async def attend(self, wire: Wire) -> None:
        """Answer one request, and close."""
        self._attending += 1
        try:
            with trio.move_on_after(_REQUEST_SECONDS), suppress(trio.BrokenResourceError):
                if self._attending <= _MAX_CONNECTIONS:
                    await self._answer(wire)
        finally:
            self._attending -= 1
            await wire.close()

    async def _answer(self, wire: Wire) -> None:
        http = h11.Connection(h11.SERVER, _MAX_REQUEST_BYTES)
        try:
            while (request := http.next_event()) is h11.NEED_DATA:
                http.receive_data(await wire.receive(_MAX_REQUEST_BYTES))
            if not isinstance(request, h11.Request):
                return
            method, (status, kind, body) = request.method, self._page(request)
        except h11.RemoteProtocolError as error:
            method, (status, kind, body) = b"", _plain(HTTPStatus(error.error_status_hint))
        (log.debug if status < 400 else log.warning)("http %d to %s", status, wire.peer)
        headers = {"Content-Type": kind, "Content-Length": str(len(body)), "Connection": "close"}
        headers["Allow"] = "GET, HEAD"
        head = h11.Response(status_code=status, reason=status.phrase, headers=[*headers.items()])
        await wire.send(http.send(head) + (b"" if method == b"HEAD" else body), float("inf"))
        await wire.linger()

    def _page(self, request: h11.Request) -> tuple[HTTPStatus, str, bytes]:
        path = request.target.partition(b"?")[0]
        if path not in (b"/health", b"/metrics"):
            return _plain(HTTPStatus.NOT_FOUND)
        if request.method not in (b"GET", b"HEAD"):
            return _plain(HTTPStatus.METHOD_NOT_ALLOWED)
        if path == b"/metrics":
            return HTTPStatus.OK, _PROMETHEUS_TEXT, "".join(self._metrics()).encode()
        return _plain(HTTPStatus.SERVICE_UNAVAILABLE if self._is_stopping() else HTTPStatus.OK)

    def _metrics(self) -> Iterator[str]:
        census = self._census
        for name, meaning, value in (
            ("lexchart_open_connections", "Connections now open.", len(self._connections)),
            ("lexchart_open_streams", "Streams now open.", census.open_streams),
            ("lexchart_uptime_seconds", "Time since the start.", census.uptime),
        ):
            yield _family(name, "gauge", meaning, {"": value})
        for name, meaning, value in (
            ("lexchart_words_total", "Words committed.", census.words),
            ("process_cpu_seconds_total", "Processor time used.", time.process_time()),
        ):
            yield _family(name, "counter", meaning, {"": value})
        for name, meaning, label, counts in (
            ("lexchart_connections_total", "Connections accepted.", "protocol", census.connections),
            ("lexchart_streams_total", "Streams opened.", "input", census.streams),
            ("lexchart_errors_total", "Requests and connections refused.", "code", census.errors),
        ):
            samples = {f'{{{label}="{key}"}}': count for key, count in counts.copy().items()}
            yield _family(name, "counter", meaning, samples)
        buckets = zip([*LAG_BOUNDS, "+Inf"], accumulate(census.lags), strict=True)
        lags: dict[str, float] = {f'_bucket{{le="{bound}"}}': count for bound, count in buckets}
        lags |= {"_sum": census.total_lag, "_count": sum(census.lags)}
        meaning = "Time from reading a request to sending its last reply."
        yield _family("lexchart_request_seconds", "histogram", meaning, lags)


def _plain(status: HTTPStatus) -> tuple[HTTPStatus, str, bytes]:
    return status, _TEXT, f"{status.phrase.lower()}\n".encode()


def _family(name: str, kind: str, meaning: str, samples: Mapping[str, float]) -> str:
    """A metric in Prometheus's text format. Each sample goes by what follows the name."""
    lines = (f"{name}{suffix} {value}\n" for suffix, value in samples.items())
    return f"# HELP {name} {meaning}\n# TYPE {name} {kind}\n{''.join(lines)}"
