"""Learn the Dutch stems, irregular forms and joins from Alpino's lexicon and OpenTaal's word list.

    python -m scripts.learn.dutch

The affixes and the spelling rules in the same folder are written, not learned. wordfreq helps to
choose between divisions; none of its frequencies is written out.
"""

import argparse
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from lexicon.languages.nl.morphology import build_from
from lexicon.morphology.morph import END, ListedMorph, any_stem
from lexicon.morphology.tables.morphology import TableMorphology
from lexicon.morphology.tables.source import read_tables
from lexicon.networks.trees import ROOT
from scripts.common import DATA, PROJECT
from scripts.learn.attested import HEADER, attested_rows
from scripts.learn.dutch.paradigms import PARADIGMS, Grammar, Word
from scripts.learn.dutch.running_text import attested_words
from scripts.learn.dutch.sources import Sources, read_sources
from scripts.learn.dutch.vocabulary import Vocabulary

TABLES = PROJECT / "lexicon" / "languages" / "nl" / "tables"
CREDIT = "# Learned by scripts/learn/dutch from OpenTaal and Alpino; see NOTICE.\n"
# -ln P(a word of running text is not a stored one): what the search pays to build a word.
UNLISTED_COST = 4.5
MIN_JOIN_COUNT = 3


def segmented_words(data: Path) -> list[tuple[str, tuple[str, ...], str]]:
    """Every word that could be divided, simple ones too: its underlying morphs and its class."""
    vocabulary = Vocabulary(Grammar(TABLES), read_sources(data))
    rows = []
    for word, divisions in vocabulary.divisions.items():
        best = min(divisions, key=lambda division: division.cost)
        rows.append((word, tuple(morph.form for morph in best.morphs), best.word_class))
    return rows


def stem_rows(stems: Sequence[ListedMorph], sources: Sources) -> Iterator[list[str]]:
    def tokens(stem: ListedMorph) -> float:
        return sources.tokens[stem.form, stem.category] + 1.0

    totals: dict[str, float] = {}
    for stem in stems:
        totals[stem.form] = totals.get(stem.form, 0.0) + tokens(stem)
    for stem in sorted(stems):
        share = tokens(stem) / totals[stem.form]
        yield [
            stem.form,
            stem.category,
            stem.continuation if stem.continuation != stem.category else "",
            stem.lexical if stem.lexical != stem.form else "",
            " ".join(stem.parts),
            f"{share:.1g}" if share < 0.95 else "",
        ]


def irregular_row(form: ListedMorph) -> list[str]:
    """An infinitive is the present plural too."""
    plural = ["Pres+Pl"] if "Inf" in form.features else []
    return [form.form, form.stem, form.category, " ".join([*form.features, *plural])]


def join_rows(words: Iterable[Word]) -> Iterator[list[str]]:
    """What follows each continuation class, by its count over the complex words."""
    counts: dict[str, Counter[str]] = {}
    for word in words:
        after = ROOT
        for morph in word:
            if after != END and _fits(after, morph):
                target = any_stem(morph.category) if morph.is_stem else morph.name
                counts.setdefault(after, Counter())[target] += 1
            after = morph.continuation
        if after != END:
            counts.setdefault(after, Counter())[END] += 1
    for after, targets in sorted(counts.items()):
        total = targets.total()
        for target, count in targets.most_common():
            if count >= MIN_JOIN_COUNT:
                cost = math.log(total / count) + UNLISTED_COST * (after == ROOT)
                yield [after, target, f"{cost:.2f}"]


def _fits(after: str, morph: ListedMorph) -> bool:
    """An inflection may follow only the classes whose paradigm it is in."""
    if morph.kind != "inflection" or after == "Graded" or morph.name == "-s.Part":
        return True
    paradigm = PARADIGMS.get(after, {}).values()
    return any(morph.name in names.split() for ways in paradigm for names in ways)


def write_table(name: str, header: str, rows: Iterable[Sequence[str]]) -> None:
    lines = ["\t".join(row).rstrip("\t") + "\n" for row in (header.split(), *rows)]
    (TABLES / name).write_text(CREDIT + "".join(lines), "utf-8")
    print(f"{name}: {len(lines) - 1} rows")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    data = parser.parse_args().data
    sources = read_sources(data)
    grammar = Grammar(TABLES)
    vocabulary = Vocabulary(grammar, sources)
    stems = stem_rows(vocabulary.stems, sources)
    write_table("stems.tsv", "form class next lexical parts share", stems)
    write_table(
        "irregular.tsv",
        "form stem class features",
        sorted(map(irregular_row, vocabulary.irregular)),
    )
    best = (min(ways, key=lambda way: way.cost).morphs for ways in vocabulary.divisions.values())
    complex_words = (morphs for morphs in best if len(morphs) > 1)
    write_table("joins.tsv", "after next cost", join_rows(complex_words))
    tables = TableMorphology(build_from(read_tables(TABLES)._replace(words=[])))
    write_table("words.tsv", HEADER, attested_rows(attested_words(data), tables))
