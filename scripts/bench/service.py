"""Load `lexchart serve`, started here on loopback, with real-time streams and short connections.

Streams send 100 ms of posteriors on a fixed schedule and ask for partials. A reply's lag counts
from the moment its chunk was due, so a server that falls behind cannot slow the test down.
"""

import argparse
import selectors
import socket
import subprocess
import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from lattice.compiled import Array
from recognizer.service import connect
from recognizer.service.client.requests import input_requests
from recognizer.service.protocols.framing import MessageReader, encode
from scripts.common import DATA, print_table

CHUNK_FRAMES, CHUNK_SECONDS = 5, 0.1
ALLOWED_LAG = 0.1
STREAM_COUNTS = (200, 300, 400, 500, 600, 700, 800, 1000, 1200, 1600)
COST_STREAMS, COST_ROUNDS = 300, 60
OPEN = {"type": "open", "input": "ctc", "profile": "hama"}


@contextmanager
def server(streams: int, checkout: str | None, *options: str) -> Iterator[tuple[Any, int]]:
    """The server's process and port. It runs from another `checkout` if one is given."""
    limits = ["--max-streams", str(2 * streams), "--max-connections", str(2 * streams)]
    command = [sys.executable, "-m", "recognizer.cli", "serve", "--port", "0", *limits, *options]
    with psutil.Popen(command, stderr=subprocess.PIPE, text=True, cwd=checkout) as process:
        try:
            line = next(line for line in process.stderr if "listening on" in line)
            yield process, int(line.rpartition(":")[2])
        finally:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def own_megabytes(process: Any) -> float:
    """Resident memory, less the pages of the model and libraries, which are shared files."""
    memory = process.memory_info()
    return float(memory.rss - getattr(memory, "shared", 0)) / 1e6


class Speaker:
    def __init__(self, port: int, chunks: Iterator[bytes]) -> None:
        self.wire = socket.create_connection(("127.0.0.1", port))
        self.wire.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        self.due: deque[float] = deque()
        self._chunks, self._reader = chunks, MessageReader(1 << 24)
        self.wire.sendall(encode(OPEN))
        self.listen()

    def speak(self, due: float) -> None:
        self.due.append(due)
        self.wire.sendall(next(self._chunks))

    def listen(self) -> list[float]:
        """The lags of the chunks that have now been answered."""
        if not (data := self.wire.recv(1 << 16)):
            raise SystemExit("the server closed a connection")
        self._reader.feed(data)
        lags = []
        while reply := self._reader.take():
            if reply["type"] == "error":
                raise SystemExit(reply["message"])
            if reply["type"] == "partial":
                lags.append(time.perf_counter() - self.due.popleft())
        return lags


def talk(speakers: list[Speaker], seconds: float) -> list[float]:
    lags: list[float] = []
    with selectors.DefaultSelector() as selector:
        for speaker in speakers:
            selector.register(speaker.wire, selectors.EVENT_READ, speaker)
        total, sent = round(seconds / CHUNK_SECONDS) * len(speakers), 0
        start, gap = time.perf_counter(), CHUNK_SECONDS / len(speakers)
        while len(lags) < total and time.perf_counter() < start + 2 * seconds:
            while sent < total and start + sent * gap <= time.perf_counter():
                speakers[sent % len(speakers)].speak(start + sent * gap)
                sent += 1
            for key, _ in selector.select(0.001):
                lags += key.data.listen()
    return lags + [2 * seconds] * (total - len(lags))


@contextmanager
def speaking(port: int, frames: Array, count: int) -> Iterator[list[Speaker]]:
    """So many open streams, each at another place in the speech."""
    pieces = np.split(frames, range(CHUNK_FRAMES, len(frames), CHUNK_FRAMES))
    chunks = [encode(next(input_requests("ctc", piece, None, 1 << 20))) for piece in pieces]
    with ExitStack() as wires:
        starts = (number * len(chunks) // count for number in range(count))
        speakers = [Speaker(port, islice(cycle(chunks), start, None)) for start in starts]
        for speaker in speakers:
            wires.enter_context(speaker.wire)
        yield speakers


def cost(process: Any, port: int, frames: Array) -> None:
    """The server's processor time for a chunk, which hardly hangs on what else the machine does.

    The streams send in rounds and wait for their replies, so the server is busy but never behind.
    """
    with speaking(port, frames, COST_STREAMS) as speakers:
        for number in range(-COST_ROUNDS // 4, COST_ROUNDS):
            if number == 0:
                used = sum(process.cpu_times()[:2])
            for speaker in speakers:
                speaker.speak(0)
            for speaker in speakers:
                while not speaker.listen():
                    pass
        each = (sum(process.cpu_times()[:2]) - used) / (COST_STREAMS * COST_ROUNDS)
    row = f"{1e6 * each:.0f}", f"{CHUNK_SECONDS / each:.0f}"
    print_table(("CPU µs a chunk", "streams that would fill a core"), [row])


def real_time(process: Any, port: int, frames: Array, counts: list[int], seconds: float) -> None:
    idle, rows = own_megabytes(process), []
    for count in counts:
        with speaking(port, frames, count) as speakers:
            lags = talk(speakers, seconds)
            each = (own_megabytes(process) - idle) / count
        median, p99 = np.percentile(lags, [50, 99])
        verdict = "holds" if p99 <= ALLOWED_LAG else "breaks"
        rows.append((count, f"{1e3 * median:.1f}", f"{1e3 * p99:.1f}", f"{each:.2f}", verdict))
        if p99 > ALLOWED_LAG:
            break
    print_table(("streams", "median ms", "99% ms", "MB a stream", ""), rows)


def churn(process: Any, port: int, frames: Array, connections: int) -> None:
    """Every other client leaves without finishing its stream."""
    rows = []
    for number in range(1, connections + 1):
        with connect(port) as client:
            client.open("ctc", profile="hama")
            start = number * 50 % (len(frames) - 50)
            client.feed(frames[start : start + 50])
            if number % 2:
                client.finish()
        if number % max(1, connections // 5) == 0:
            rows.append((number, f"{own_megabytes(process):.1f}"))
    print_table(("connections", "server MB"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--streams", type=int, nargs="*", default=list(STREAM_COUNTS))
    parser.add_argument("--seconds", type=float, default=10, help="for each number of streams")
    parser.add_argument("--connections", type=int, default=10_000)
    parser.add_argument("--checkout", help="of another version, to run the server from")
    options = parser.parse_args()
    folders = (options.data / "speech" / name for name in ("clean", "other"))
    frames = np.concatenate(
        [np.load(p) for folder in folders for p in sorted(folder.glob("*.npy"))]
    )
    with server(COST_STREAMS, options.checkout) as (process, port):
        cost(process, port, frames)
    if options.streams:
        with server(max(options.streams), options.checkout) as (process, port):
            real_time(process, port, frames, options.streams, options.seconds)
    if options.connections:
        with server(100, options.checkout) as (process, port):
            churn(process, port, frames, options.connections)


if __name__ == "__main__":
    main()
