"""The record of a race: each entry's probability at each time step, and the spannings in turn."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, kernel
from lattice.errors import LexchartError
from lexicon.model import Model, load_model
from lexicon.morphology.learned.rows import fold
from lexicon.morphology.morph import MAX_LETTERS
from recognizer.analysis.embedded import embedded_forms
from recognizer.analysis.race import (
    CORPUS_SIZE,
    ENTRY,
    NEVER,
    ActivationParameters,
    race,
)

_PAPER = ActivationParameters()
_MAX_HOLD = 10_000


class Entry(NamedTuple):
    form: str
    start: int
    end: int
    frequency: float
    arrival: int | None
    """The time step at which it passed the threshold, if it did."""


class Spanning(NamedTuple):
    step: int
    forms: tuple[str, ...]


@dataclass(frozen=True)
class TimeCourse:
    word: str
    threshold: float
    entries: list[Entry]
    """By start, then by end."""
    probabilities: NDArray[np.float32]
    """A row for each time step from 0, a column for each entry."""

    def spannings(self, limit: int = 20) -> list[Spanning]:
        """The first rows of arrived entries that cover the word; in one step, shortest first."""
        reaching: dict[int, list[Spanning]] = {0: [Spanning(0, ())]}

        def first(place: int) -> list[Spanning]:
            return sorted(reaching.get(place, ()), key=lambda s: (s.step, len(s.forms)))[:limit]

        for form, start, end, _, arrival in self.entries:
            if arrival is not None:
                reaching.setdefault(end, []).extend(
                    Spanning(max(step, arrival), (*forms, form)) for step, forms in first(start)
                )
        return first(len(self.word)) if self.word else []


def time_course(
    model: Model | str,
    word: str,
    full_forms: bool = True,
    parameters: ActivationParameters = _PAPER,
) -> TimeCourse:
    """Present `word` to a model's morphs and, with `full_forms`, to its complex words too."""
    if len(word) > MAX_LETTERS:
        raise LexchartError(f"the word is longer than the limit of {MAX_LETTERS} letters")
    model = model if isinstance(model, Model) else load_model(model)
    return present(fold(word), embedded_forms(model, fold(word), full_forms), parameters)


def present(
    word: str, frequencies: Mapping[str, float], parameters: ActivationParameters = _PAPER
) -> TimeCourse:
    """Present `word` to any lexicon, given as each form's count in a corpus."""
    decay, spike, forest, threshold, hold = parameters = ActivationParameters(
        *map(float, parameters)
    )
    if not (1e-6 <= decay < 1 and 0 < threshold < 1 and 0 < hold <= _MAX_HOLD):
        raise LexchartError(
            f"decay and threshold must lie between 0 and 1, and hold between 0 and {_MAX_HOLD}"
        )
    if not (0 <= spike <= 100 and forest >= 0):
        raise LexchartError("spike must lie between 0 and 100, and forest must be 0 or more")
    spans = [
        (start, end)
        for start in range(len(word))
        for end in range(start + 1, len(word) + 1)
        if frequencies.get(word[start:end], 0) > 0
    ]
    rows = np.zeros(len(spans), ENTRY)
    rows["start"], rows["end"] = np.reshape(spans, (-1, 2)).T
    rows["frequency"] = [frequencies[word[start:end]] for start, end in spans]
    # The first run only finds out how many steps there are to record.
    steps = _race(rows, len(word), parameters, np.zeros((0, 0), np.float32))
    probabilities = np.zeros((steps + 1, len(rows)), np.float32)
    _race(rows, len(word), parameters, probabilities)
    entries = [
        Entry(word[start:end], start, end, frequency, None if arrival == NEVER else arrival)
        for start, end, frequency, arrival in rows[
            ["start", "end", "frequency", "arrival"]
        ].tolist()
    ]
    return TimeCourse(word, threshold, entries, probabilities)


@kernel
def _race(
    rows: Annotated[Array, ENTRY],
    length: int,
    parameters: ActivationParameters,
    course: Annotated[NDArray[np.float32], 2],
) -> int:
    return race(rows, length, CORPUS_SIZE, parameters, course)
