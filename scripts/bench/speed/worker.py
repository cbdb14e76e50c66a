"""Does timed work in a process of its own, with whichever lexchart is in the working folder.

It reads a job a line, as a JSON list of a name and arguments, and prints the CPU seconds. It uses
the first release's calls only, and nothing of `scripts`.
"""

import json
import sys
import time
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np

from lattice import read_tokens
from recognizer import Recognizer, cli

Work = Callable[[], object]


def command(*arguments: str) -> Work:
    def work() -> None:
        sys.argv = ["lexchart", *arguments]
        with TemporaryFile("w+") as out, redirect_stdout(out), redirect_stderr(out):
            try:
                cli.main()
            except SystemExit as ended:
                assert not ended.code, ended.code

    return work


def letters(folder: str, frame_seconds: float) -> Work:
    recognizer, tokens = Recognizer(), read_tokens(Path(folder, "tokens.json"))
    matrices = list(np.load(Path(folder, "matrices.npz")).values())
    return lambda: [
        recognizer.decode(m, tokens, frame_seconds=frame_seconds).text for m in matrices
    ]


def phones(is_streamed: bool, *folders: str) -> Work:
    recognizer = Recognizer(profile="hama")
    matrices = [np.load(path) for folder in folders for path in sorted(Path(folder).glob("*.npy"))]

    def streamed() -> None:
        for matrix in matrices:
            stream = recognizer.open_ctc()
            for frame in matrix[:, None]:
                stream.feed(frame)
            stream.finish()

    return streamed if is_streamed else lambda: [recognizer.decode(m).text for m in matrices]


@cache
def _ready(job: str) -> Work:
    """What is loaded on first need is no part of the speed."""
    name, *arguments = json.loads(job)
    jobs: dict[str, Callable[..., Work]] = {
        "command": command,
        "letters": letters,
        "phones": phones,
    }
    work = jobs[name](*arguments)
    work()
    return work


if __name__ == "__main__":
    for line in sys.stdin:
        ready = _ready(line)
        start = time.process_time()
        ready()
        print(time.process_time() - start, flush=True)
