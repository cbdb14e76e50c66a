"""Start-up time, memory and model size."""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from scripts.bench.peers.inputs import build_seconds
from scripts.bench.speech.bench import SETS, Bench
from scripts.bench.speech.probes import peak_megabytes, probe
from scripts.common import PROJECT, print_table

_SAMPLE = PROJECT / "docs" / "samples" / "speech.npy"
_COMMAND_THEN_STATUS = """
import atexit, pathlib, recognizer.cli
atexit.register(lambda: print(pathlib.Path("/proc/self/status").read_text()))
recognizer.cli.main()
"""


class _Run(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float


def footprint(bench: Bench) -> None:
    """First use starts with no model and no compiled code, and decodes all three sets.

    flashlight reads ARPA at each start, since its package cannot make KenLM's binary form.
    """
    folders = [bench.folder / name for name in SETS]
    with TemporaryDirectory() as models, TemporaryDirectory() as code:
        caches = {"LEXCHART_CACHE": models, "NUMBA_CACHE_DIR": code}
        first = _decode(bench, folders, caches)
        starts = [_decode(bench, [_SAMPLE], caches) for _ in range(bench.rounds)]
        later = _decode(bench, folders, caches)
        size = sum(path.stat().st_size for path in Path(models).iterdir()) / 1e6
    start = _Run(*map(median, zip(*starts, strict=True)))
    rows = [
        [
            "lexchart",
            f"{first.seconds:.0f} ({first.processor_seconds:.0f} CPU)",
            f"{start.seconds:.2f} ({start.processor_seconds:.2f} CPU)",
            f"{later.megabytes:.0f} ({first.megabytes:.0f} on first use)",
            f"{size:.0f}",
        ]
    ]
    for name in ("kaldi", "flashlight"):
        peer, found = getattr(bench, name), probe(bench, name)
        built = f"{sum(map(build_seconds, peer.files)):.0f} CPU"
        sizes = f"{found['megabytes']:.0f}", f"{found['size']:.0f}"
        rows.append([peer.name, built, f"{found['start']:.2f}", *sizes])
    print_table(["decoder", "first use, s", "later start, s", "peak resident MB", "model MB"], rows)


def _decode(bench: Bench, paths: list[Path], variables: dict[str, str]) -> _Run:
    command = [sys.executable, "-c", _COMMAND_THEN_STATUS, "decode", "--profile", bench.profile]
    before = os.times()
    out = subprocess.check_output([*command, *paths], env=os.environ | variables, cwd=PROJECT)
    _, _, user, system, elapsed = (b - a for a, b in zip(before, os.times(), strict=True))
    return _Run(elapsed, user + system, peak_megabytes(out.decode()))
