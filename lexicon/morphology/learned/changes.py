"""Spelling changes: how the end of a morph as written differs from its underlying form.

*Flies* is `flie` + `s`, and the change `ie` -> `y` gives *fly* back. A change may replace the
whole morph, so every allomorph can be described. Each morph keeps at least one letter.
"""

from functools import lru_cache
from typing import NamedTuple

_MOST_INSERTED = 4  # letters by which a morph as written may exceed its underlying form


class Change(NamedTuple):
    written: str
    underlying: str


UNCHANGED = Change("", "")

# For each morph, the offset at which it ends and the change there.
Alignment = tuple[tuple[int, Change], ...]


@lru_cache(1 << 16)
def change_between(written: str, form: str) -> Change:
    kept, most = 0, min(len(written), len(form))
    while kept < most and written[kept] == form[kept]:
        kept += 1
    return Change(written[kept:], form[kept:])


def align(word: str, morphs: tuple[str, ...]) -> Alignment | None:
    """The division of `word` among `morphs` that changes the fewest letters, if there is one."""
    best: dict[int, tuple[int, Alignment]] = {0: (0, ())}
    exact = "".join(morphs) == word
    for left, form in zip(range(len(morphs) - 1, -1, -1), morphs, strict=True):
        reached: dict[int, tuple[int, Alignment]] = {}
        for start, (cost, path) in best.items():
            last = min(len(word) - left, start + len(form) + _MOST_INSERTED)
            first = start + len(form) if exact else start + 1 if left else len(word)
            for end in range(first, (first if exact else last) + 1):
                change = change_between(word[start:end], form)
                total = cost + len(change.written) + len(change.underlying)
                if end not in reached or total <= reached[end][0]:
                    reached[end] = total, (*path, (end, change))
        best = reached
    return best[len(word)][1] if len(word) in best else None
