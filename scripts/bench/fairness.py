"""A light client beside four that make the heaviest legal requests of one kind, on loopback.

The light client sends 100 ms of posteriors every 20 ms, and opens a new stream every half second.
Each kind has a server of its own. When the heavy clients have left, it is seen how long the server
works on. Then they come back, and it is sent SIGTERM.
"""

import argparse
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from random import Random
from typing import Any

import numpy as np

from recognizer.service import ServiceError, connect
from recognizer.service.protocols.framing import encode
from scripts.bench.heavy_clients import KINDS, SAMPLES
from scripts.bench.service import CHUNK_FRAMES, server
from scripts.common import print_table

HEAVY_CLIENTS, CONVERSATIONS_EACH = 4, 3
GAP_SECONDS, CHUNKS_A_STREAM = 0.02, 25
LONGEST_WAIT = 30.0


class HeavyClient:
    """Sends without waiting and reads without looking, one connection after another."""

    def __init__(self, port: int, conversations: list[bytes]) -> None:
        self._port, self._conversations = port, conversations
        self._wire, self._has_left = socket.socket(), False
        self._thread = threading.Thread(target=self._talk)
        self._thread.start()

    def leave(self) -> None:
        self._has_left = True
        with suppress(OSError):
            self._wire.shutdown(socket.SHUT_RDWR)
        self._thread.join()

    def _talk(self) -> None:
        for number in count():
            with socket.socket() as self._wire:
                if self._wire.connect_ex(("127.0.0.1", self._port)) or self._has_left:
                    return
                reader = threading.Thread(target=self._read)
                reader.start()
                with suppress(OSError):
                    self._wire.sendall(self._conversations[number % len(self._conversations)])
                    self._wire.sendall(encode({"type": "goodbye"}))  # Refused, which closes.
                reader.join()

    def _read(self) -> None:
        with suppress(OSError):
            while self._wire.recv(1 << 20) and not self._has_left:
                pass


@contextmanager
def heavy_clients(port: int, conversations: list[list[bytes]]) -> Iterator[None]:
    clients = [HeavyClient(port, own) for own in conversations]
    try:
        yield
    finally:
        for client in clients:
            client.leave()


def light_client(port: int, process: Any, seconds: float) -> tuple[list[float], int]:
    """The time that each of its calls took, and the most memory that the server held meanwhile."""
    frames, memory, lags = np.load(SAMPLES / "speech.npy"), 0, list[float]()
    end = time.perf_counter() + seconds
    try:
        with connect(port, timeout=LONGEST_WAIT) as client:
            while (began := time.perf_counter()) < end:
                place = len(lags) % (CHUNKS_A_STREAM + 2)
                if place == 0:
                    client.open("ctc", profile="hama")
                elif place <= CHUNKS_A_STREAM:
                    client.feed(frames[CHUNK_FRAMES * (place - 1) : CHUNK_FRAMES * place])
                else:
                    client.finish()
                lags.append(time.perf_counter() - began)
                memory = max(memory, process.memory_info().rss)
                time.sleep(GAP_SECONDS)
    except ServiceError:
        lags.append(LONGEST_WAIT)
    return lags, max(memory, process.memory_info().rss)


def work_left(process: Any) -> float:
    """The processor time that the server uses before it is idle."""
    first = last = sum(process.cpu_times()[:2])
    while last - first < LONGEST_WAIT:
        time.sleep(0.5)
        before, last = last, sum(process.cpu_times()[:2])
        if last - before < 0.02:
            break
    return float(last - first)


def time_to_exit(process: Any) -> float:
    began = time.perf_counter()
    process.terminate()
    while process.poll() is None and time.perf_counter() < began + LONGEST_WAIT:
        time.sleep(0.02)
    return time.perf_counter() - began


def measure(kind: str | None, options: argparse.Namespace) -> tuple[str, ...]:
    chance = Random(16)
    conversations = [
        [b"".join(map(encode, KINDS[kind](chance))) for _ in range(CONVERSATIONS_EACH)]
        for _ in range(HEAVY_CLIENTS)
        if kind
    ]
    with server(100, options.checkout, "--grace", str(options.grace)) as (process, port):
        with heavy_clients(port, conversations):
            lags, memory = light_client(port, process, options.seconds)
        left = work_left(process)
        with heavy_clients(port, [own[::-1] for own in conversations]):
            time.sleep(1)
            stopping = time_to_exit(process)
    figures = (f"{1e3 * lag:.0f}" for lag in np.percentile(lags, [50, 99, 100]))
    name = kind.replace("_", " ") if kind else "none"
    return name, *figures, f"{memory / 1e6:.0f}", f"{left:.1f}", f"{stopping:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", help=f"any of {', '.join(KINDS)}; all by default")
    parser.add_argument("--seconds", type=float, default=10, help="of the light client's, for each")
    parser.add_argument("--grace", type=float, default=2)
    parser.add_argument("--checkout", help="of another version, to run the server from")
    options = parser.parse_args()
    heads = "heavy clients", "median ms", "99% ms", "most ms", "MB", "CPU s after", "s to exit"
    print_table(heads, [measure(kind, options) for kind in options.kinds or [None, *KINDS]])


if __name__ == "__main__":
    main()
