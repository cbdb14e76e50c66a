"""Fit the weights with which streams re-rank built English words.

    python -m scripts.learn.reranking

Two kinds of input are decoded, and every contest that the search hands to the analyzer is kept:
the training speech, where a built word is seldom right, and unlisted training words pronounced
from their morphs, where one always is. Run it after the analyzer and the profile are learned.
"""

import argparse
import json
import random
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from unittest.mock import patch

import numpy as np

from lattice.transcription import phone_line
from lexicon.languages.en.analyzer import LEARNED
from lexicon.languages.installed import pocketsphinx_file
from lexicon.model import load_model
from lexicon.morphology.learned.knowledge import Knowledge
from lexicon.morphology.learned.loglinear import Reals, fit_loglinear
from lexicon.morphology.learned.rows import read_segmented
from lexicon.morphology.learned.shipped import RERANKING
from lexicon.morphology.tables.morphology import TableMorphology
from lexicon.readers.pronunciations import read_pronunciations
from recognizer import Recognizer
from recognizer.analysis import Analyzer, Rival
from recognizer.analysis.reranking import EVIDENCE, evidence_for
from recognizer.analysis.workspace import new_workspace
from recognizer.corpus.transcripts import read_transcripts
from scripts.common import DATA

UNLISTED_WORDS = 5000

Task = tuple[object, Collection[str]]  # what to decode, and the words that are right
Contest = tuple[Reals, int]


def speech(folder: Path) -> Iterator[Task]:
    transcripts = read_transcripts(folder / "transcripts.tsv")
    for path in sorted(folder.glob("*.npz")):
        for name, matrix in np.load(path).items():
            yield matrix, set(transcripts[name])


def unlisted_words(path: Path) -> Iterator[Task]:
    listed = {row.word for row in read_pronunciations(pocketsphinx_file("cmudict-en-us.dict"))}
    morphology = load_model("en").view("morphology", TableMorphology)
    rows = [
        row
        for row in read_segmented(path)
        if row.word.isalpha() and row.word.islower() and row.word not in listed
        if len(row.morphs) > 1
    ]
    random.Random(0).shuffle(rows)
    spoken = ((row.word, morphology.pronounce_morphs(row.morphs)) for row in rows)
    tasks = ((phone_line(" ".join(ways[0])), {word}) for word, ways in spoken if ways)
    return islice(tasks, UNLISTED_WORDS)


def contests(recognizer: Recognizer, tasks: Iterable[Task]) -> Iterator[Contest]:
    """For each rival: minus its cost, then its evidence."""
    knowledge = recognizer.model.view("analyzer", Knowledge)
    work = new_workspace(knowledge)
    seen: list[Sequence[Rival]] = []

    def record(_: Analyzer, rivals: Sequence[Rival]) -> list[float]:
        seen.append(rivals)
        return [rival.cost for rival in rivals]

    def scores(rival: Rival) -> list[float]:
        morphs = rival.morphs if rival.route == "built" else ()
        return [-rival.cost, *evidence_for(knowledge, work, rival.text, morphs).values()]

    for source, right in tasks:
        seen.clear()
        with patch.object(Analyzer, "rerank", record):
            recognizer.decode(source).words  # noqa: B018 (reading the words re-ranks them)
        for rivals in seen:
            winners = [row for row, rival in enumerate(rivals) if rival.text in right]
            if len(winners) == 1:
                yield np.array([scores(rival) for rival in rivals]), winners[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    data = parser.parse_args().data
    heard = list(contests(Recognizer(profile="hama"), speech(data / "speech" / "train")))
    made = list(contests(Recognizer(), unlisted_words(data / "morphology/en/words.train.tsv")))
    cost, *weights = fit_loglinear(heard + made, np.r_[1.0, np.zeros(len(EVIDENCE))], pull=1.0)
    scores = np.concatenate([rivals[:, 1:] for rivals, _ in heard + made])
    means = scores[scores[:, EVIDENCE.index("built")] > 0].mean(axis=0)
    fitted = {
        name: [round(weight / cost, 4), round(mean, 4)]
        for name, weight, mean in zip(EVIDENCE, weights, means, strict=True)
    }
    (LEARNED / RERANKING).write_text(json.dumps(fitted) + "\n", "utf-8")
    print(f"fitted to {len(heard)} contests in speech and {len(made)} among unlisted words")


if __name__ == "__main__":
    main()
