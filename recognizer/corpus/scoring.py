"""Error rates: the fewest substitutions, deletions and insertions between two texts."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein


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


def count_errors(pairs: Iterable[tuple[Sequence[str], Sequence[str]]]) -> Errors:
    """The errors in (reference, decoded) pairs, all together."""
    edits: Counter[str] = Counter()
    length = 0
    for reference, decoded in pairs:
        length += len(reference)
        edits.update(edit.tag for edit in Levenshtein.editops(reference, decoded))
    return Errors(length, edits["replace"], edits["delete"], edits["insert"])


def mark_errors(reference: Sequence[str], decoded: Sequence[str], gap: str = " ") -> str:
    """The text with each stretch of errors as ``[right -> decoded]``."""
    pieces, right_end, decoded_end = [], 0, 0
    for same in Levenshtein.editops(reference, decoded).as_matching_blocks():
        right, wrong = reference[right_end : same.a], decoded[decoded_end : same.b]
        if right or wrong:
            pieces.append(f"[{f'{gap.join(right)} -> {gap.join(wrong)}'.strip()}]")
        right_end, decoded_end = same.a + same.size, same.b + same.size
        pieces += reference[same.a : right_end]
    return gap.join(pieces)
