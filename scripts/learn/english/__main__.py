"""Learn the English stems, irregular forms and join costs from data/morphology/en.

    python -m scripts.learn.english

It rewrites three tables in lexicon/languages/en/tables. The affixes and the rules beside them
are its input.
"""

import argparse
import gc
from collections.abc import Iterable, Sequence
from pathlib import Path
from string import ascii_lowercase

from lexicon.languages.en.morphology import TABLES
from lexicon.languages.installed import pocketsphinx_file
from lexicon.morphology.morph import END, ListedMorph
from lexicon.morphology.tables.build import compile_rules
from lexicon.morphology.tables.joiner import Joiner
from lexicon.morphology.tables.source import read_affixes
from lexicon.readers.pronunciations import read_pronunciations
from scripts.common import DATA
from scripts.learn.english.joins import learn_joins
from scripts.learn.english.sources import Sources
from scripts.learn.english.stems import learn_irregulars, learn_stems


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    gc.disable()  # Millions of small rows, none of them garbage.
    sources = Sources(parser.parse_args().data / "morphology" / "en")
    listed = {row.word for row in read_pronunciations(pocketsphinx_file("cmudict-en-us.dict"))}
    spelling = Joiner(compile_rules(TABLES / "spelling.foma"), ascii_lowercase)

    stems = learn_stems(sources, listed, spelling)
    write("stems.tsv", "form class share next parts lexical", map(stem_row, stems))
    irregulars = list(learn_irregulars(sources, stems, spelling))
    write("irregular.tsv", "form stem class features parts next", map(irregular_row, irregulars))
    joins = learn_joins(sources, read_affixes(TABLES / "affixes.tsv") + stems, listed)
    rows = [(a, name, f"{cost:.2f}") for a, row in joins.items() for name, cost in row.items()]
    write("joins.tsv", "after next cost", rows)


def stem_row(stem: ListedMorph) -> Sequence[str]:
    after = "" if stem.continuation == stem.category else stem.continuation
    lexical = "" if stem.lexical == stem.form else stem.lexical
    return stem.form, stem.category, f"{stem.share:g}", after, " ".join(stem.parts), lexical


def irregular_row(form: ListedMorph) -> Sequence[str]:
    after = "" if form.continuation == END else form.continuation
    return form.form, form.stem, form.category, " ".join(form.features), " ".join(form.parts), after


def write(name: str, header: str, rows: Iterable[Sequence[str]]) -> None:
    lines = ["\t".join(row).rstrip("\t") for row in (header.split(), *rows)]
    note = "# Written by scripts/learn/english. NOTICE gives the sources and their licences."
    (TABLES / name).write_text("\n".join([note, *lines, ""]), encoding="utf-8")
    print(f"{name}: {len(lines) - 1:,} rows")


if __name__ == "__main__":
    main()
