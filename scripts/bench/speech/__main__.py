"""Measure speech decoding beside Kaldi's FasterDecoder and flashlight's LexiconDecoder.

It needs Linux and the `bench` extra. The first run builds Kaldi's graph, which takes minutes and
5 GB of memory; it is kept in the user's cache folder, under lexchart-peers.
"""

import argparse
import inspect
from pathlib import Path

from scripts.bench.speech import (
    accuracy,
    adaptation,
    curve,
    footprint,
    pronunciations,
    speed,
    streaming,
)
from scripts.bench.speech.bench import Bench
from scripts.common import DATA

PARTS = {
    part.__name__: part
    for part in (
        accuracy.errors,
        accuracy.ablation,
        accuracy.lattices,
        accuracy.confidence,
        adaptation.adaptation,
        adaptation.letter_adaptation,
        adaptation.word_times,
        pronunciations.pronunciations,
        speed.speed,
        speed.costs,
        streaming.delays,
        streaming.endurance,
        curve.curve,
        footprint.footprint,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all if none")
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--profile", default="hama", help="hama, or a profile's absolute path")
    parser.add_argument("--rounds", type=int, default=5, help="of paired runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    bench = Bench(arguments.data.resolve(), arguments.profile, arguments.rounds)
    for name in arguments.parts or PARTS:
        print(f"## {name}\n\n{inspect.getdoc(PARTS[name])}\n", flush=True)
        PARTS[name](bench)


if __name__ == "__main__":
    main()
