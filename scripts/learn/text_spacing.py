"""Tune the weights of the evidence in spaced text, and print them for text/survey/tuned.py.

It makes one pass of coordinate ascent, from the weights as they are.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lattice.compiled import Field, Struct
from recognizer.text import Segmenter
from scripts.bench.text.scoring import damage, spacing_f
from scripts.bench.text.spacing import BROKEN, RIGHT, read_broken, read_right
from scripts.common import DATA

# What a point of spacing F on each text is worth, and what a damaged word in 1,000 costs. The texts
# that are hardest to repair count most, and damage counts most in plain prose.
_WORTH = {"arxiv-ocr": 1.0, "wiki": 1.0, "arxiv-pdftotext": 0.05}
_HARM = {"wikipedia": 0.8, "biomedical": 0.5, "arxiv": 0.3}
_OTHERS = 0.15
_UNASKED = 12.0  # how much worse damage is where nobody has asked for repair
_LEAST_GAIN = 0.06  # about one gap of a text
_FIXED = {"mark_cost", "most_missing", "title_doubt"}


class Sample(NamedTuple):
    right: dict[str, list[str]]
    broken: dict[str, tuple[list[str], list[str]]]

    def figures(self, segmenter: Segmenter) -> dict[str, float]:
        respace = segmenter.segment_all
        harm = {name: damage(lines, respace(lines)) for name, lines in self.right.items()}
        pairs = self.broken.items()
        return harm | {name: spacing_f(a, b, respace(a)) for name, (a, b) in pairs}

    def worth(self, segmenter: Segmenter) -> float:
        figures = self.figures(segmenter)
        mended = sum(_WORTH.get(name, _OTHERS) * figures[name] for name in self.broken)
        harm = sum(_HARM.get(name, _OTHERS) * figures[name] for name in self.right)
        return mended - harm * (1.0 if segmenter._setup.options.repair else _UNASKED)


def weights(segmenter: Segmenter) -> Iterator[tuple[Struct, str]]:
    for struct in segmenter._setup.terms.tuned:
        for name, field in vars(type(struct)).items():
            is_real = isinstance(field, Field) and isinstance(getattr(struct, name), float)
            if is_real and name not in _FIXED:
                yield struct, name


def climb(segmenter: Segmenter, sample: Sample) -> None:
    """One pass. Odds and costs move by a nat, and the small weights by a factor."""
    best = sample.worth(segmenter)
    for struct, name in weights(segmenter):
        first = kept = getattr(struct, name)
        for way in 1, -1:
            while True:
                is_scale = name.startswith("half_") or name in ("fragment", "together")
                setattr(struct, name, round(kept * 1.5**way, 2) if is_scale else kept + way)
                if (worth := sample.worth(segmenter)) < best + _LEAST_GAIN:
                    break
                best, kept = worth, getattr(struct, name)
            if kept != first:
                print(
                    f"{type(struct).__name__}.{name}: {first:g} to {kept:g}, {best:.2f}", flush=True
                )
                break
        setattr(struct, name, kept)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("right", type=Path, nargs="*", help="more texts that are right")
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--repair", action="store_true")
    arguments = parser.parse_args()
    right = {name: read_right(arguments.data, name) for name in RIGHT}
    right |= {path.stem: path.read_text("utf-8").splitlines() for path in arguments.right}
    sample = Sample(right, {name: read_broken(arguments.data, name) for name in BROKEN})
    segmenter = Segmenter(repair=arguments.repair)
    before = sample.figures(segmenter)
    climb(segmenter, sample)
    for name, after in sample.figures(segmenter).items():
        print(f"{name}: {before[name]:.2f} to {after:.2f}")


if __name__ == "__main__":
    main()
