"""Turn a language's tables into a model's `morphology` part."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import msgpack
import numpy as np

from lattice.textfile import read_text
from lexicon.model.parts import Part
from lexicon.morphology.morph import AttestedWord, ListedMorph, Symbols
from lexicon.morphology.tables.guessing import learn_shapes
from lexicon.morphology.tables.inventory import Index, Inventory, Packed
from lexicon.morphology.tables.joiner import Joiner
from lexicon.morphology.tables.lemmas import Lemmas
from lexicon.morphology.tables.source import SourceTables
from lexicon.rules.script import compile_script
from lexicon.rules.transducer import Transducer

_SAMPLED_STEMS = 6000  # of a class, for its shapes; more only slow the first use


def build_morphology(
    tables: SourceTables,
    frequency: Callable[[str], float],
    pronunciations: Mapping[str, Sequence[Symbols]],
    flatten: float = 0.5,
    everyday: float = 0.0,
) -> Part:
    """`frequency` gives a form's share of running text, above 0; `pronunciations` the stems'.

    P(stem | class) goes with frequency to the power `flatten`: rare stems make more of the
    unlisted words than of the text, since the words that common stems make are mostly listed.
    The parts of a stem whose frequency reaches `everyday` are trusted over a learned division.
    """
    affixes = [morph for morph in tables.morphs if not morph.is_stem]
    stems = _weigh([m for m in tables.morphs if m.is_stem], frequency, pronunciations, flatten)
    morphs = affixes + stems
    numbered = list(enumerate(stems, len(affixes)))
    starters = [morph for morph in morphs if morph.starts_afresh]

    part = Part({"affix_count": len(affixes), "joins": tables.joins}, Packed.pack(morphs, "morphs"))
    part.meta["word_classes"] = sorted(
        {stem.category for stem in stems} | {w.category for w in tables.words}
    )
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
    part.meta["everyday"] = everyday
    part.meta["further_endings"] = tables.further_endings
    _add_words(part, tables.words)
    _add_shapes(part, [stem for stem in stems if stem.kind == "stem"])
    return part


def _add_words(part: Part, words: Sequence[AttestedWord]) -> None:
    part.arrays.update(Packed.pack(words, "words"))
    part.arrays.update(Index.pack(((w.form, n) for n, w in enumerate(words)), "attested"))
    part.arrays.update(Index.pack(((w.lemma, n) for n, w in enumerate(words)), "lemmas"))


def _add_shapes(part: Part, stems: Sequence[ListedMorph]) -> None:
    """How unlisted stems inflect, and every way in which a word's inflections can be written."""
    lemmas = Lemmas(Inventory(part))
    classes = ([s for s in stems if s.category == name] for name in part.meta["word_classes"])
    sample = [stem for own in classes for stem in own[:: 1 + len(own) // _SAMPLED_STEMS]]
    shapes = learn_shapes((lemmas.lemma_of(stem), stem) for stem in sample)
    part.arrays["shapes"] = np.frombuffer(bytearray(msgpack.packb(shapes)), np.uint8)
    endings = {""}
    for stem in {(s.continuation, s.lexical[-2:]): s for s in stems}.values():
        for cell in lemmas.cells([stem], stem.category):
            head = next(place for place, morph in enumerate(cell.morphs) if morph.is_stem)
            endings.add("".join(cell.surfaces[head + 1 :]))
    part.meta["endings"] = sorted(endings)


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
