"""English words whose morphs are known, for the analyzer to count.

The segmented words are taken as given. MorphyNet's derivations are chained down to a root, which
gives twice as many again; its lemmas say which other strings are words, and of what class.
"""

import gzip
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from lexicon.morphology.learned.rows import Segmented, fold, read_segmented

_CLASSES = {"N": "N", "V": "V", "J": "A", "ADJ": "A", "R": "Adv"}
_LONGEST_CHAIN = 10


class KnownWords:
    def __init__(self, folder: Path) -> None:
        self.segmented: list[Segmented] = read_segmented(folder / "words.train.tsv")
        self._given = dict(self.segmented)
        self._derived: dict[str, tuple[str, str, str]] = {}  # prefix, base, suffix
        self._inflected: dict[str, tuple[str, str, str]] = {}
        self._classes: dict[str, set[str]] = defaultdict(set)
        self._affixes: dict[str, Counter[str]] = defaultdict(Counter)
        for row in _rows(folder / "derivations.tsv.gz"):
            self._add_derivation(*row)
        for lemma, form, features, split in _rows(folder / "inflections.tsv.gz"):
            # A new word will not have a row of its own, so a segmented one must not lean on one.
            if form not in self._given and (name := _CLASSES.get(re.split("[;|]", features)[0])):
                self._classes[lemma].add(name)
            if split.startswith(lemma + "|"):
                self._inflected.setdefault(form, ("", lemma, split.partition("|")[2]))

    def _add_derivation(
        self, base: str, word: str, base_tag: str, word_tag: str, affix: str, kind: str
    ) -> None:
        affix, takes, gives = affix.strip("-"), _CLASSES.get(base_tag), _CLASSES.get(word_tag)
        step = (affix, base, "") if kind == "prefix" else ("", base, affix)
        if affix and len(base) < len(word) + 2:
            self._derived.setdefault(word, step)
        if takes:
            self._classes[base].add(takes)
        if affix and takes and gives:
            self._affixes[fold(affix)][takes + ("/" if kind == "prefix" else "\\") + gives] += 1

    def chained(self, through_segmented: bool) -> list[tuple[str, ...]]:
        """The morphs of the derived words that are not among the segmented ones.

        While weights are fitted, a chain must stop at a segmented word, or it would give away that
        word's answer; a new word's chain stops at it in the same way.
        """
        words = (word for word in self._derived if word not in self._given)
        return [tuple(map(fold, self._chain(word, through_segmented))) for word in words]

    def _chain(self, word: str, through_segmented: bool, depth: int = 0) -> tuple[str, ...]:
        if word in self._given:
            return self._given[word] if through_segmented else (word,)
        step = self._derived.get(word) or self._inflected.get(word)
        if step is None or depth > _LONGEST_CHAIN:
            return (word,)
        prefix, base, suffix = step
        return tuple(
            filter(None, (prefix, *self._chain(base, through_segmented, depth + 1), suffix))
        )

    def lemmas(self) -> dict[str, set[str]]:
        """The classes of the words that no chain accounts for."""
        found: dict[str, set[str]] = defaultdict(set)
        for word, classes in self._classes.items():
            if word in self._given or word not in self._derived:
                found[fold(word)] |= classes
        return found

    def affix_counts(self) -> dict[str, dict[str, int]]:
        """How many words each affix derives in each category, less the rarest, which are slips."""
        return {
            affix: {name: n for name, n in uses.most_common() if 30 * n > uses.total()}
            for affix, uses in sorted(self._affixes.items())
        }


def _rows(path: Path) -> Iterator[list[str]]:
    lines = gzip.decompress(path.read_bytes()).decode().split("\n")
    return (line.split("\t") for line in lines if line)
