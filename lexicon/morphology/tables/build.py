"""Turn a language's tables into a model's `morphology` part."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from lattice.textfile import read_text
from lexicon.model.parts import Part
from lexicon.morphology.morph import ListedMorph, Symbols
from lexicon.morphology.tables.inventory import Index, pack_morphs
from lexicon.morphology.tables.joiner import Joiner
from lexicon.morphology.tables.source import SourceTables
from lexicon.rules.script import compile_script
from lexicon.rules.transducer import Transducer


def build_morphology(
    tables: SourceTables,
    frequency: Callable[[str], float],
    pronunciations: Mapping[str, Sequence[Symbols]],
    flatten: float = 0.5,
) -> Part:
    """`frequency` gives a form's share of running text, above 0; `pronunciations` the stems'.

    P(stem | class) goes with frequency to the power `flatten`: rare stems make more of the
    unlisted words than of the text, since the words that common stems make are mostly listed.
    """
    affixes = [morph for morph in tables.morphs if not morph.is_stem]
    stems = _weigh([m for m in tables.morphs if m.is_stem], frequency, pronunciations, flatten)
    morphs = affixes + stems
    numbered = list(enumerate(stems, len(affixes)))
    starters = [morph for morph in morphs if morph.starts_afresh]

    part = Part({"affix_count": len(affixes), "joins": tables.joins}, pack_morphs(morphs))
    part.meta["word_classes"] = sorted({stem.category for stem in stems})
    spelling = _add_rules(part, "spelling", tables.spelling, (m.lexical for m in starters))
    if tables.sounds:
        _add_rules(part, "sounds", tables.sounds, (s for m in starters for s in m.sounds))

    spellings = [
        ("".join(variant.surface), number)
        for number, stem in numbered
        for variant in spelling.extend(None, stem.lexical, afresh=True)
    ]
    part.meta["longest_spelling"] = max((len(text) for text, _ in spellings), default=0)
    part.arrays.update(Index.pack(spellings, "spellings"))
    part.arrays.update(Index.pack(((m.form, n) for n, m in enumerate(morphs)), "forms"))
    part.arrays.update(Index.pack(((m.stem, n) for n, m in numbered if m.stem), "irregulars"))
    return part


def compile_rules(path: Path) -> Transducer:
    return compile_script(read_text(path), source=str(path))


def _weigh(
    stems: Sequence[ListedMorph],
    frequency: Callable[[str], float],
    pronunciations: Mapping[str, Sequence[Symbols]],
    flatten: float,
) -> list[ListedMorph]:
    frequencies = {form: frequency(form) for form in {stem.form for stem in stems}}
    stems = [stem for stem in stems if stem.share > 0]
    weights = [stem.share * frequencies[stem.form] ** flatten for stem in stems]
    totals: dict[str, float] = defaultdict(float)
    for stem, weight in zip(stems, weights, strict=True):
        totals[stem.category] += weight
    return [
        stem._replace(
            sounds=tuple(pronunciations.get(stem.form, ())),
            frequency=stem.share * frequencies[stem.form],
            cost=math.log(totals[stem.category] / weight),
        )
        for stem, weight in zip(stems, weights, strict=True)
    ]


def _add_rules(part: Part, name: str, path: Path, starters: Iterable[Sequence[str]]) -> Joiner:
    rules = compile_rules(path)
    packed = rules.to_part()
    initials = sorted({symbols[0] for symbols in starters if symbols})
    part.meta[name] = {"rules": packed.meta, "initials": initials}
    part.arrays.update({f"{name}/{key}": array for key, array in packed.arrays.items()})
    return Joiner(rules, initials)
