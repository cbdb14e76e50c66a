"""This lexchart and the first release, each at work in a process of its own."""

import io
import json
import os
import subprocess
import sys
import tarfile
from pathlib import Path

from scripts.bench.peers.inputs import CACHE
from scripts.bench.speech.timing import Trial
from scripts.common import PROJECT

RELEASE = "29dae6a"


class Version:
    def __init__(self, tree: Path, **variables: str) -> None:
        self._worker = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("worker.py")],
            cwd=tree,
            env=os.environ | {"PYTHONPATH": str(tree), **variables},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def trial(self, *job: object) -> Trial:
        def seconds() -> float:
            assert self._worker.stdin and self._worker.stdout
            print(json.dumps(job, default=str), file=self._worker.stdin, flush=True)
            return float(self._worker.stdout.readline())

        return seconds


def present() -> Version:
    return Version(PROJECT)


def released() -> Version:
    tree = CACHE / RELEASE
    if not tree.exists():
        packed = subprocess.check_output(["git", "archive", RELEASE], cwd=PROJECT)
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(tree, filter="data")
    return Version(tree, LEXCHART_CACHE=str(tree / "cache"))
