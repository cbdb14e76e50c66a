"""Error rates: the fewest substitutions, deletions and insertions between two texts."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import starmap
from typing import NamedTuple

from rapidfuzz.distance import Editops, Levenshtein


class Errors(NamedTuple):
    length: int  # of the reference
    substituted: int
    deleted: int
    inserted: int

    @property
    def total(self) -> int:
        return self.substituted + self.deleted + self.inserted

    @property
    def rate(self) -> float:
        return self.total / self.length


class Alignment(NamedTuple):
    """Two texts, and the edits that turn the one into the other."""

    reference: Sequence[str]
    decoded: Sequence[str]
    edits: Editops


def fewest_edits(reference: Sequence[str], decoded: Sequence[str]) -> Alignment:
    return Alignment(reference, decoded, Levenshtein.editops(reference, decoded))


def count_errors(pairs: Iterable[tuple[Sequence[str], Sequence[str]]]) -> Errors:
    """The errors in (reference, decoded) pairs, all together."""
    return sum_errors(starmap(fewest_edits, pairs))


def sum_errors(alignments: Iterable[Alignment]) -> Errors:
    counts: Counter[str] = Counter()
    length = 0
    for reference, _, edits in alignments:
        length += len(reference)
        counts.update(edit.tag for edit in edits)
    return Errors(length, counts["replace"], counts["delete"], counts["insert"])


def mark_errors(alignment: Alignment, gap: str = " ") -> str:
    """The text with each stretch of errors as ``[right -> decoded]``."""
    reference, decoded, edits = alignment
    pieces, right_end, decoded_end = [], 0, 0
    for same in edits.as_matching_blocks():
        right, wrong = reference[right_end : same.a], decoded[decoded_end : same.b]
        if right or wrong:
            pieces.append(f"[{f'{gap.join(right)} -> {gap.join(wrong)}'.strip()}]")
        right_end, decoded_end = same.a + same.size, same.b + same.size
        pieces += reference[same.a : right_end]
    return gap.join(pieces)
