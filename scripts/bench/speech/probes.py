"""Measurements that need a process of their own, for its empty caches or its peak memory."""

import json
import math
import re
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from scripts.bench.speech.bench import FRAME_SECONDS, Bench, error_rate
from scripts.common import PROJECT

Findings = dict[str, float]
_HOUR = 3600
_CHUNK_FRAMES = 100


def probe(bench: Bench, name: str) -> Findings:
    command = [sys.executable, "-m", __name__, name, str(bench.data), bench.profile]
    done = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    findings: Findings = json.loads(done.stdout)
    return findings


def peak_megabytes(status: str) -> float:
    """From a process's status file. `getrusage` would include its parent's peak."""
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


def _own_peak() -> float:
    return peak_megabytes(Path("/proc/self/status").read_text())


def _endurance(bench: Bench) -> Findings:
    frames = np.concatenate([recording.matrix for recording in bench.recordings])
    right = " ".join(recording.text for recording in bench.recordings)
    passes = math.ceil(10 * _HOUR / bench.seconds)
    heard: dict[int, list[str]] = {0: [], passes - 1: []}
    stream = bench.recognizer().open_ctc()
    findings = {}
    for done in range(passes):
        for first in range(0, len(frames), _CHUNK_FRAMES):
            words = stream.feed(frames[first : first + _CHUNK_FRAMES])
            if done == passes - 1 and first + _CHUNK_FRAMES >= len(frames):
                words += stream.finish()
            for word in words:
                if (number := int((word.start + word.end) / 2 // bench.seconds)) in heard:
                    heard[number].append(word.text)
            if done * bench.seconds + first * FRAME_SECONDS <= _HOUR:
                findings["early megabytes"] = _own_peak()
    findings["late megabytes"] = _own_peak()
    for when, texts in zip(("early", "late"), heard.values(), strict=True):
        findings[f"{when} errors"] = error_rate([(right, " ".join(texts))])
    return findings


def _peer(name: str, bench: Bench) -> Findings:
    start = time.perf_counter()
    peer = getattr(bench, name)
    seconds = time.perf_counter() - start
    bench.peer_texts(peer)
    size = sum(path.stat().st_size for path in peer.files)
    return {"start": seconds, "megabytes": _own_peak(), "size": size / 1e6}


_PROBES: dict[str, Callable[[Bench], Findings]] = {
    "endurance": _endurance,
    "kaldi": partial(_peer, "kaldi"),
    "flashlight": partial(_peer, "flashlight"),
}

if __name__ == "__main__":
    _, chosen, data, profile = sys.argv
    print(json.dumps(_PROBES[chosen](Bench(Path(data), profile))))
