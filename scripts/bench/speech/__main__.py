"""Measure speech decoding beside Kaldi's FasterDecoder and flashlight's LexiconDecoder.

It needs Linux and the `bench` extra. The first run builds Kaldi's graph, which takes minutes and
5 GB of memory; it is kept in the user's cache folder, under lexchart-peers.
"""

import argparse
from pathlib import Path

from scripts.bench.speech import (
    accuracy,
    adaptation,
    costs,
    curve,
    footprint,
    pronunciations,
    streaming,
)
from scripts.bench.speech.bench import Bench
from scripts.common import DATA, chosen

PARTS = (
    accuracy.errors,
    accuracy.ablation,
    accuracy.lattices,
    accuracy.confidence,
    adaptation.adaptation,
    adaptation.letter_adaptation,
    adaptation.word_times,
    pronunciations.pronunciations,
    costs.costs,
    streaming.delays,
    streaming.endurance,
    curve.curve,
    footprint.footprint,
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"any of {', '.join(p.__name__ for p in PARTS)}; all if none"
    )
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--profile", default="hama", help="hama, or a profile's absolute path")
    parser.add_argument("--rounds", type=int, default=5, help="of paired runs")
    arguments = parser.parse_args()
    bench = Bench(arguments.data.resolve(), arguments.profile, arguments.rounds)
    for part in chosen(PARTS, arguments.parts):
        part(bench)


if __name__ == "__main__":
    main()
