"""Run TiMBL, the papers' authors' own memory-based learner, on our windows."""

import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from itertools import chain, repeat
from pathlib import Path

from lexicon.morphology.learned.classifier.classifier import Algorithm, windows

# -w 2 is information gain, as in the paper; TiMBL's own default is gain ratio.
_OPTIONS = {"ib1": "-a 0 -w 0", "ib1-ig": "-a 0 -w 2", "igtree": "-a 1 -w 2"}


def timbl_classes(
    words: Sequence[str], labels: Sequence[Sequence[str]], test: Sequence[str], algorithm: Algorithm
) -> list[str]:
    """TiMBL's class for each letter of the `test` words."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write(folder / "train", words, chain.from_iterable(labels))
        _write(folder / "test", test, repeat(labels[0][0]))
        command = f"timbl -f train -t test -o out -F Columns {_OPTIONS[algorithm]}"
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
        return [line.split()[-1] for line in (folder / "out").read_text().splitlines()]


def _write(path: Path, words: Sequence[str], labels: Iterable[str]) -> None:
    rows = zip(windows(words).tolist(), labels, strict=False)
    path.write_text("".join(f"{' '.join(map(str, row))} {label}\n" for row, label in rows))
