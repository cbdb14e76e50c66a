"""Measure the analyzer: morpheme F1, Dutch heads, lemmas, the parts of the ranking, and speed.

python -m scripts.bench.morphology
"""

import argparse
import time
from collections.abc import Sequence
from pathlib import Path

from rapidfuzz.distance import LCSseq

from lattice.textfile import read_lines
from lattice.transcription import phone_line
from lexicon.model import Model, load_model
from lexicon.morphology import morphology_of
from lexicon.morphology.learned.rows import Segmented, read_segmented
from recognizer import Recognizer, Settings
from recognizer.analysis import Analysis, Analyzer
from recognizer.analysis.analyzer import PARTS
from recognizer.analysis.training import train
from scripts.bench.speech.bench import SETS, Bench
from scripts.common import DATA, print_table

SIMPLE_WORDS = Path(__file__).parent / "simple_words.txt"
EVERY = 1000
RECORDS = {"eng": 93.63, "ces": 93.88, "mon": 98.51}


def forms(analysis: Analysis) -> tuple[str, ...]:
    return tuple(morph.form for morph in analysis.morphs)


def morpheme_f1(rows: Sequence[Segmented], proposed: Sequence[Analysis]) -> float:
    pairs = [(row.morphs, forms(analysis)) for row, analysis in zip(rows, proposed, strict=True)]
    shared = sum(LCSseq.similarity(right, found) for right, found in pairs)
    return 200 * shared / sum(len(right) + len(found) for right, found in pairs)


def percent(outcomes: Sequence[bool]) -> str:
    return f"{100 * sum(outcomes) / len(outcomes):.1f}"


def words_a_second(analyzer: Analyzer, words: Sequence[str]) -> float:
    """With every plausible analysis ranked, and the morphs of the best one read."""
    analyzer.analyze("warming")
    start = time.process_time()
    for word in words:
        forms(analyzer.analyze(word)[0])
    return len(words) / (time.process_time() - start)


def alone(analyses: list[Analysis], name: str) -> Analysis:
    """The analysis that one score would put first. Ties go by spelling, not by the ranking."""
    return max(analyses, key=lambda analysis: (analysis.scores[name], forms(analysis)))


def segmentation(folder: Path) -> None:
    figures, ablations, singles = [], [], []
    for name, record in RECORDS.items():
        start = time.process_time()
        if name == "eng":
            model, seconds = load_model("en"), "built in"
        else:
            model = Model(name, {"analyzer": train(read_segmented(folder / f"{name}.train.tsv"))})
            seconds = f"{time.process_time() - start:.0f}"
        rows = read_segmented(folder / f"{name}.tsv")
        words = [row.word for row in rows]
        analyzer = Analyzer(model)
        speed = words_a_second(analyzer, words)
        analyses = [analyzer.analyze(word, EVERY) for word in words]
        f1 = f"{morpheme_f1(rows, [found[0] for found in analyses]):.2f}"
        right = [
            [forms(a) == row.morphs for a in found]
            for row, found in zip(rows, analyses, strict=True)
        ]
        on_top, anywhere = percent([r[0] for r in right]), percent([any(r) for r in right])
        figures.append([name, f1, record, on_top, anywhere, seconds, f"{speed:,.0f}"])
        ablations.append([name, f1])
        for without in ([part] for part in PARTS):
            analyzer = Analyzer(model, without)
            best = [analyzer.analyze(word)[0] for word in words]
            ablations[-1].append(f"{morpheme_f1(rows, best):.2f}")
        picks = [[alone(found, score) for found in analyses] for score in ("search", *PARTS)]
        singles.append([name, *(f"{morpheme_f1(rows, best):.2f}" for best in picks)])
    header = "words", "F1", "neural record", "right on top (MORPA: 92)", "right anywhere (96)"
    print_table([*header, "training, s", "words a second"], figures)
    print_table(["F1", "all", *(f"without {part}" for part in PARTS)], ablations)
    print_table(["F1, choosing by one score", "search", *PARTS], singles)


def dutch(folder: Path) -> None:
    compounds = [line.split("\t") for _, line in read_lines(folder / "nl-compounds.tsv")]
    simple = [
        word for _, line in read_lines(SIMPLE_WORDS) if line[0] != "#" for word in line.split()
    ]
    rows = []
    for without in ([], *([part] for part in PARTS)):
        analyzer = Analyzer(load_model("nl"), without)
        heads = [
            any(m.start == len(word) - len(head) for m in analyzer.analyze(word)[0].morphs)
            for word, _, head in compounds
        ]
        split = [len(analyzer.analyze(word)[0].morphs) > 1 for word in simple]
        rows.append([f"without {without[0]}" if without else "all", percent(heads), percent(split)])
    print_table(["Dutch", "heads found, %", f"of {len(simple):,} simple words, % divided"], rows)


def lemmas(folder: Path) -> None:
    """The first analysis of each word of running text, and whether `generate` takes it back."""
    import simplemma

    rows = []
    for language in "en", "nl":
        pairs = [line.split("\t") for _, line in read_lines(folder / f"{language}-lemmas.tsv")]
        model = load_model(language)
        analyzer, generate = Analyzer(model), morphology_of(model).generate
        found = [analyzer.analyze(word)[0] for word, _ in pairs]
        proposals = (
            [analysis.lemma for analysis in found],
            [simplemma.lemmatize(word, lang=language) for word, _ in pairs],
            [word for word, _ in pairs],
        )
        right = [
            percent([lemma.lower() == pair[1] for lemma, pair in zip(lemmas, pairs, strict=True)])
            for lemmas in proposals
        ]
        back = [
            word.lower() in map(str.lower, generate(analysis.analysis))
            for (word, _), analysis in zip(pairs, found, strict=True)
        ]
        rows.append([language, *right, percent(back)])
    print_table(["lemmas right, %", "lexchart", "simplemma", "unchanged", "generated back"], rows)


def decoding(data: Path) -> None:
    """Re-ranking's effect on novel words given as phones, and on recorded speech."""
    novel = [line.split("\t") for _, line in read_lines(data / "morphology" / "novel-words.tsv")]
    lattices = [(word, phone_line(phones)) for word, phones in novel]
    bench, rows = Bench(data, "hama"), []
    for without in ((), *((part,) for part in PARTS), PARTS):
        recognizer = Recognizer(settings=Settings(without=without))
        right = percent([recognizer.decode(lattice).text == word for word, lattice in lattices])
        rates = bench.error_rates(bench.texts(bench.recognizer(without=without)))
        rows.append([", ".join(without) or "nothing", right, *rates])
    print_table(["without", "novel words right, %", *(f"WER, {name}" for name in SETS)], rows)


def long_words() -> None:
    rows = []
    for language, word in ("en", "antidisestablishment"), ("nl", "levensverzekerings"), ("en", "a"):
        analyzer = Analyzer(load_model(language))
        rows.append(
            [language, word, f"{1000 / words_a_second(analyzer, [(word * 200)[:200]]):.0f}"]
        )
    print_table(["model", "200 letters, repeating", "ms"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    tables = {"segmentation": segmentation, "dutch": dutch, "lemmas": lemmas}
    parser.add_argument("--only", choices=tables, help="one table")
    arguments = parser.parse_args()
    for name in [arguments.only] if arguments.only else tables:
        tables[name](arguments.data / "morphology")
    if not arguments.only:
        decoding(arguments.data)
        long_words()


if __name__ == "__main__":
    main()
