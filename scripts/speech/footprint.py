"""Start-up time, memory and model size."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from scripts.common import PROJECT, print_table
from scripts.peers.inputs import build_seconds
from scripts.speech.bench import SETS, Bench
from scripts.speech.probes import peak_megabytes, probe

_SAMPLE = PROJECT / "docs" / "samples" / "speech.npy"
_COMMAND_THEN_STATUS = """
import atexit, pathlib, recognizer.cli
atexit.register(lambda: print(pathlib.Path("/proc/self/status").read_text()))
recognizer.cli.main()
"""


def footprint(bench: Bench) -> None:
    """First use starts with no model and no compiled code, and decodes all three sets."""
    folders = [bench.folder / name for name in SETS]
    with TemporaryDirectory() as models, TemporaryDirectory() as code:
        empty = {"LEXCHART_CACHE": models, "NUMBA_CACHE_DIR": code}
        first_use, first_peak = _decode(bench, folders, empty)
        start = median(_decode(bench, [_SAMPLE], empty)[0] for _ in range(bench.rounds))
        _, peak = _decode(bench, folders, empty)
        size = sum(path.stat().st_size for path in Path(models).iterdir()) / 1e6
    rows = [
        [
            "lexchart",
            f"{first_use:.0f}",
            f"{start:.2f}",
            f"{peak:.0f} ({first_peak:.0f} on first use)",
            f"{size:.0f}",
        ]
    ]
    for name in ("kaldi", "flashlight"):
        peer = getattr(bench, name)
        found = probe(bench, name)
        built = sum(map(build_seconds, peer.files))
        rows.append(
            [
                peer.name,
                f"{built:.0f}",
                f"{found['start']:.2f}",
                f"{found['megabytes']:.0f}",
                f"{found['size']:.0f}",
            ]
        )
    print_table(["decoder", "first use, s", "later start, s", "peak resident MB", "model MB"], rows)


def _decode(bench: Bench, paths: list[Path], variables: dict[str, str]) -> tuple[float, float]:
    """The seconds that the command takes, and its peak megabytes."""
    command = [sys.executable, "-c", _COMMAND_THEN_STATUS, "decode", "--profile", bench.profile]
    start = time.perf_counter()
    out = subprocess.check_output(
        [*command, *paths], env=os.environ | variables, cwd=PROJECT, text=True
    )
    return time.perf_counter() - start, peak_megabytes(out)
