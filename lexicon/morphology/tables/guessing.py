"""How a stem that is not listed inflects: as the listed ones that end most like it.

A *shape* is what a stem does beyond its letters: how its end differs in its lemma and under the
rules, its continuation class, and the forms that it lacks.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from lexicon.morphology.morph import ListedMorph

_LONGEST_ENDING = 4
_LEAST_STEMS = 4  # fewer stems than this with one ending or shape set no pattern


class _Shape(NamedTuple):
    lemma_end: str
    form_end: str
    lexical_end: str
    continuation: str
    lacks: tuple[str, ...]


def shared_letters(*texts: str) -> int:
    """How many letters they all begin with."""
    least, most = min(texts), max(texts)
    return next((place for place, letter in enumerate(least) if letter != most[place]), len(least))


def learn_shapes(lemmas: Iterable[tuple[str, ListedMorph]]) -> dict[str, Any]:
    """For each class: its shapes, the commonest first, and the likeliest for each lemma ending."""
    votes: dict[str, dict[str, Counter[_Shape]]] = defaultdict(lambda: defaultdict(Counter))
    for lemma, stem in lemmas:
        spellings = lemma, stem.form, stem.lexical
        shared = shared_letters(*spellings)
        lemma_end, form_end, lexical_end = (spelling[shared:] for spelling in spellings)
        shape = _Shape(lemma_end, form_end, lexical_end, stem.continuation, stem.lacks)
        for size in range(min(len(lemma_end) + _LONGEST_ENDING, len(lemma)) + 1):
            votes[stem.category][lemma[len(lemma) - size :]][shape] += 1
    return {word_class: _tabulate(by_ending) for word_class, by_ending in votes.items()}


def _tabulate(votes: dict[str, Counter[_Shape]]) -> list[Any]:
    shapes = [shape for shape, count in votes[""].most_common() if count >= _LEAST_STEMS]
    numbers = {shape: number for number, shape in enumerate(shapes)}
    endings: dict[str, int] = {}
    for ending in sorted(votes, key=len):
        if votes[ending].total() >= _LEAST_STEMS:
            ((shape, _),) = votes[ending].most_common(1)
            is_news = numbers.get(shape) != next(_matches(endings, ending), None)
            if shape in numbers and is_news:
                endings[ending] = numbers[shape]
    return [shapes, endings]


def _matches(endings: dict[str, int], lemma: str) -> Iterator[int]:
    """The shapes of the endings that `lemma` has, the longest ending first."""
    starts = range(max(len(lemma) - 3 * _LONGEST_ENDING, 0), len(lemma) + 1)
    return (endings[lemma[start:]] for start in starts if lemma[start:] in endings)


class Guesser:
    def __init__(self, learned: dict[str, Any]) -> None:
        self._classes = {
            word_class: ([_Shape(*shape) for shape in shapes], endings)
            for word_class, (shapes, endings) in learned.items()
        }

    def stems(self, lemma: str, word_class: str) -> Iterator[ListedMorph]:
        """The stems that a lemma may have, the likeliest first; none if it looks like no lemma."""
        shapes, endings = self._classes.get(word_class, ([], {}))
        seen = set()
        for shape in chain(map(shapes.__getitem__, _matches(endings, lemma)), shapes):
            if shape in seen:
                continue
            seen.add(shape)
            if lemma.endswith(shape.lemma_end) and (start := lemma.removesuffix(shape.lemma_end)):
                form, lexical = start + shape.form_end, start + shape.lexical_end
                after = shape.continuation
                yield ListedMorph(form, "stem", word_class, after, lexical, lacks=shape.lacks)

    def lemmas(self, form: str, word_class: str) -> list[str]:
        """The lemmas that a stem may have, the likeliest first."""
        shapes, _ = self._classes.get(word_class, ([], {}))
        fitting = [shape for shape in shapes if form.endswith(shape.form_end)]
        return list({form.removesuffix(s.form_end) + s.lemma_end: None for s in fitting})
