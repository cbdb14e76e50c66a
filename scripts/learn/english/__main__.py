"""Learn the English stems, irregular forms, join costs and attested words from data/morphology/en.

    python -m scripts.learn.english

It rewrites four tables in lexicon/languages/en/tables. The affixes and the rules beside them
are its input.
"""

import argparse
import gc
from collections.abc import Iterable, Sequence
from pathlib import Path
from string import ascii_lowercase

from wordfreq import get_frequency_dict

from lexicon.installed import pocketsphinx_file
from lexicon.languages.en.morphology import EVERYDAY, TABLES, build_from
from lexicon.morphology.morph import END, ListedMorph, Symbols
from lexicon.morphology.tables.build import compile_rules
from lexicon.morphology.tables.joiner import Joiner
from lexicon.morphology.tables.morphology import TableMorphology
from lexicon.morphology.tables.source import read_affixes, read_tables
from lexicon.readers.pronunciations import read_pronunciations
from scripts.common import DATA
from scripts.learn.attested import HEADER, attested_rows
from scripts.learn.english.joins import learn_joins
from scripts.learn.english.parts import Parts
from scripts.learn.english.running_text import attested_words
from scripts.learn.english.sources import Sources
from scripts.learn.english.stems import learn_irregulars, learn_stems


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    gc.disable()  # Millions of small rows, none of them garbage.
    sources = Sources(parser.parse_args().data / "morphology" / "en")
    sounds: dict[str, list[Symbols]] = {}
    for word, phones, _ in read_pronunciations(pocketsphinx_file("cmudict-en-us.dict")):
        sounds.setdefault(word, []).append(phones)
    spelling = Joiner(compile_rules(TABLES / "spelling.foma"), ascii_lowercase)
    affixes = read_affixes(TABLES / "affixes.tsv")

    stems = learn_stems(sources, sounds, spelling)
    stems = as_felt(stems, Parts(sources, stems, affixes, sounds, spelling))
    write("stems.tsv", "form class share next parts lexical lacks", map(stem_row, stems))
    irregulars = list(learn_irregulars(sources, stems, spelling))
    write("irregular.tsv", "form stem class features parts next", map(irregular_row, irregulars))
    joins = learn_joins(sources, affixes + stems, sounds)
    rows = [(a, name, f"{cost:.2f}") for a, row in joins.items() for name, cost in row.items()]
    write("joins.tsv", "after next cost", rows)
    tables = TableMorphology(build_from(read_tables(TABLES)._replace(words=[])))
    write("words.tsv", HEADER, attested_rows(attested_words(sources.tokens), tables))


def as_felt(stems: Sequence[ListedMorph], parts: Parts) -> list[ListedMorph]:
    frequencies = get_frequency_dict("en")
    everyday = {stem.form for stem in stems if frequencies.get(stem.form, 0) >= EVERYDAY}
    felt = {form: found if len(found := parts.felt(form)) > 1 else () for form in everyday}
    return [stem._replace(parts=felt.get(stem.form, stem.parts)) for stem in stems]


def stem_row(stem: ListedMorph) -> Sequence[str]:
    after = "" if stem.continuation == stem.category else stem.continuation
    lexical = "" if stem.lexical == stem.form else stem.lexical
    parts, lacks = " ".join(stem.parts), " ".join(stem.lacks)
    return stem.form, stem.category, f"{stem.share:g}", after, parts, lexical, lacks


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
