"""A trained model as a morphology. It is made from the training words, which the model keeps.

A morph's label holds its letters and its underlying form, so any spelling of any morph has one.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise

from lattice.compiled import Array
from lattice.errors import LexchartError
from lexicon.model.parts import Part, Strings
from lexicon.morphology.interface import (
    PIECE,
    Alphabet,
    Morphology,
    Parse,
    Span,
    join_fields,
    piece_label,
    split_fields,
)
from lexicon.morphology.learned.changes import align
from lexicon.morphology.learned.rows import Segmented, fold
from lexicon.morphology.learned.speller import Allomorph, Speller, Word
from lexicon.morphology.learned.sublexicons import bigram_sublexicons
from lexicon.morphology.morph import MAX_LETTERS
from lexicon.networks.trees import Entry

_WORDS = "words"
_EDGE = Allomorph("", "")
_GIVEN = re.compile("(.+?):(.+)")
_UNSEEN_PAIR = 0.1  # the weight of a morph's own frequency beside that after its neighbour


def pack_words(rows: Iterable[Segmented]) -> dict[str, Array]:
    """The arrays in which an analyzer part keeps its training words, in lower case."""
    lines = []
    for word, forms in dict.fromkeys((fold(row.word), row.folded) for row in rows):
        if PIECE not in word + "".join(forms) and (alignment := align(word, forms)):
            spans = pairwise([0, *(end for end, _ in alignment)])
            pairs = zip(spans, forms, strict=True)
            lines.append("\t".join(piece_label(word[a:b], [form]) for (a, b), form in pairs))
    return Strings.pack(lines, _WORDS)


class LearnedMorphology(Morphology):
    """The reader of an `analyzer` part that stands alone. `recognizer.analysis` ranks with it."""

    def __init__(self, part: Part) -> None:
        self._lines = Strings(part.arrays, _WORDS) if f"{_WORDS}.text" in part.arrays else None

    @cached_property
    def words(self) -> list[Word]:
        """The training words, each as its morphs."""
        if self._lines is None:
            raise LexchartError(
                "this model was trained by an earlier lexchart, and can only analyze; "
                "run `lexchart train` again"
            )
        return [tuple(map(_allomorph, line.split("\t"))) for line in self._lines]

    def parse(self, word: str) -> list[Parse]:
        """The likeliest row of known morphs, by how often each follows the one before."""
        if not 0 < len(word) <= MAX_LETTERS:
            return []
        best: list[dict[Allomorph, tuple[float, Word]]] = [{_EDGE: (0.0, ())}]
        for end in range(1, len(word) + 1):
            best.append({})
            for start in range(end):
                for morph in self._spellings.get(word[start:end], ()) if best[start] else ():
                    cost, path = self._best_before(morph, best[start])
                    best[end][morph] = cost, (*path, morph)
        if not best[-1]:
            return []
        cost, path = self._best_before(_EDGE, best[-1])
        return [_parse(path)._replace(weight=cost)]

    def generate(self, analysis: str) -> list[str]:
        """The spelling of `fly+s`. A morph may be given with its letters: `fly:flie+s`."""
        fields = [field.strip() for field in split_fields(analysis)]
        if not all(fields) or len(analysis) > 4 * MAX_LETTERS:
            return []
        morphs = [_GIVEN.fullmatch(field) for field in fields]
        if any(morphs):
            return ["".join(m[2] if m else f for m, f in zip(morphs, fields, strict=True))]
        words = self._speller.spell([fold(field) for field in fields])
        return [word[0].upper() + word[1:] if analysis[0].isupper() else word for word in words]

    def lemma(self, parse: Parse, endings: int) -> str:
        """Training words do not say what is inflection, so this is the word less all suffixes."""
        form, start, _ = parse.morphs[-1 - endings]
        return parse.text[:start] + form

    def analysis(self, parse: Parse) -> str:
        plain = join_fields(morph.form for morph in parse.morphs)
        if self._lines is not None and parse.text in self.generate(plain):
            return plain
        return join_fields(f"{form}:{parse.text[start:end]}" for form, start, end in parse.morphs)

    def sublexicons(self, alphabet: Alphabet) -> dict[str, list[Entry]]:
        if alphabet == "phones":
            raise LexchartError("a trained morphology knows no sounds; it can read letters only")
        return bigram_sublexicons(self.words)

    def realize(self, labels: Sequence[str]) -> Parse:
        return _parse([_allomorph(label) for label in labels if label])

    def _best_before(
        self, morph: Allomorph, paths: dict[Allomorph, tuple[float, Word]]
    ) -> tuple[float, Word]:
        counts, pairs = self._counts, self._pairs
        alone = _UNSEEN_PAIR * counts[morph] / self._total
        return min(
            (cost - math.log((1 - _UNSEEN_PAIR) * pairs[last, morph] / counts[last] + alone), path)
            for last, (cost, path) in paths.items()
        )

    @cached_property
    def _counts(self) -> Counter[Allomorph]:
        return Counter(morph for word in self.words for morph in (*word, _EDGE))

    @cached_property
    def _total(self) -> int:
        return self._counts.total()

    @cached_property
    def _pairs(self) -> Counter[tuple[Allomorph, Allomorph]]:
        return Counter(pair for word in self.words for pair in pairwise((_EDGE, *word, _EDGE)))

    @cached_property
    def _spellings(self) -> dict[str, list[Allomorph]]:
        found: dict[str, list[Allomorph]] = {}
        for morph in self._counts:
            found.setdefault(morph.written, []).append(morph)
        return found

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self.words)


def _allomorph(label: str) -> Allomorph:
    written, _, form = label.partition(PIECE)
    return Allomorph(written, form or written)


def _parse(morphs: Sequence[Allomorph]) -> Parse:
    ends = accumulate(len(morph.written) for morph in morphs)
    spans = (Span(m.form, end - len(m.written), end) for m, end in zip(morphs, ends, strict=True))
    return Parse("".join(morph.written for morph in morphs), tuple(spans))
