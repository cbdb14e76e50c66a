"""Measure corpus runs: two jobs against one, and a Dask run on loopback that loses a worker.

Times are wall-clock and of the whole command, start-up included, so keep two cores free.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import cycle, islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import distributed

from scripts.common import DATA, print_table

_LEXCHART = [sys.executable, "-m", "recognizer.cli"]
_DASK = [sys.executable, "-m", "dask"]
_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
_PATIENCE = 300  # seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--files", type=int, default=30_000, help="matrices; the sets are repeated")
    parser.add_argument("--rounds", type=int, default=3, help="of paired runs")
    arguments = parser.parse_args()
    speech = arguments.data.resolve() / "speech"
    with TemporaryDirectory() as name:
        folder = Path(name)
        matrices = islice(cycle(sorted(speech.glob("*/*.npy"))), arguments.files)
        (folder / "manifest").write_text(
            "".join(f"{n}\t{path}\n" for n, path in enumerate(matrices))
        )
        decode = [*_LEXCHART, "decode", "--profile", "hama", "--format", "tsv"]
        subprocess.run([*decode, str(speech / "other")], check=True, stdout=subprocess.DEVNULL)
        decode += ["--manifest", str(folder / "manifest")]
        row, expected = _two_against_one(decode, arguments.rounds)
        header = ["work", "one job, s", "two jobs, s", "times as fast", "same output"]
        print_table(header, [[f"decode {arguments.files:,} matrices", *row]])
        _lose_a_worker(decode, folder, expected)


def _two_against_one(command: list[str], rounds: int) -> tuple[list[str], bytes]:
    seconds: dict[int, list[float]] = {1: [], 2: []}
    outputs = set()
    for _ in range(rounds):
        for jobs, taken in seconds.items():
            start = time.perf_counter()
            outputs.add(subprocess.check_output([*command, "--jobs", str(jobs)]))
            taken.append(time.perf_counter() - start)
    ratio = median(one / two for one, two in zip(seconds[1], seconds[2], strict=True))
    medians = [f"{median(taken):.1f}" for taken in seconds.values()]
    return [*medians, f"{ratio:.2f}", "yes" if len(outputs) == 1 else "NO"], outputs.pop()


def _lose_a_worker(command: list[str], folder: Path, expected: bytes) -> None:
    with ExitStack() as stack:
        contact = folder / "scheduler.json"
        stack.enter_context(
            _dask(folder, "scheduler", "--port", "0", "--scheduler-file", str(contact))
        )
        with distributed.Client(scheduler_file=contact, timeout=_PATIENCE) as client:
            address = json.loads(contact.read_text())["address"]
            workers = [
                stack.enter_context(
                    _dask(folder, "worker", address, "--nthreads", "1", "--no-nanny")
                )
                for _ in range(2)
            ]
            client.wait_for_workers(len(workers), _PATIENCE)
        start = time.perf_counter()
        with subprocess.Popen([*command, "--scheduler", address], stdout=subprocess.PIPE) as run:
            assert run.stdout
            first_half = run.stdout.read(len(expected) // 2)
            workers[0].kill()
            same = first_half + run.stdout.read() == expected
        seconds = time.perf_counter() - start
    row = [
        "one of two workers killed halfway",
        f"{seconds:.1f}",
        run.returncode,
        "yes" if same else "NO",
    ]
    print_table(["Dask run", "seconds", "exit status", "same output"], [row])


@contextmanager
def _dask(folder: Path, *arguments: str) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(
        [*_DASK, *arguments, *_LOOPBACK], cwd=folder, stderr=subprocess.DEVNULL
    ) as process:
        try:
            yield process
        finally:
            process.kill()


if __name__ == "__main__":
    main()
