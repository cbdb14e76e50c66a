"""What a stream gives out: words, their morphs, and the readings that competed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from recognizer.analysis import Analysis


class TimedMorph(NamedTuple):
    form: str
    start: float
    end: float


class Structure(NamedTuple):
    """What the search itself knows of a word that it built."""

    morphs: tuple[TimedMorph, ...]
    features: tuple[str, ...]


@dataclass(slots=True)
class Word:
    """A word, with times in seconds from the start of its stream."""

    text: str
    start: float
    end: float
    confidence: float
    """The estimated chance that it is right."""
    score: float
    """Its share of the path's log score."""
    route: str
    """``"stored"``, ``"built"`` or ``"spelled"``."""
    committed_at: float
    """How far the signal had come when it became final."""
    phones: tuple[str, ...] = ()
    """What was heard, for a word spelled from phonemes."""
    _structure: Structure | None = field(default=None, repr=False, compare=False)
    _analyze: "Callable[[str], Analysis | None] | None" = field(
        default=None, repr=False, compare=False
    )
    _is_alone: bool = field(default=False, repr=False, compare=False)  # the whole of its input

    @property
    def unknown(self) -> bool:
        """Whether it is neither listed nor made of known morphs."""
        return self.route == "spelled"

    @property
    def analysis(self) -> "Analysis | None":
        """The best analysis of its spelling, if it has one and the model can analyze."""
        return self._analyze(self.text) if self._analyze and not self.phones else None

    @property
    def morphs(self) -> tuple[TimedMorph, ...]:
        """Heard times for a built word. Any other shares its time out by the letter."""
        if self._structure is not None:
            return self._structure.morphs
        if (analysis := self.analysis) is None:
            return (TimedMorph(self.text, self.start, self.end),)
        return share_time(self, ((m.form, m.start, m.end) for m in analysis.morphs))

    @property
    def features(self) -> tuple[str, ...]:
        known = self._structure or self.analysis
        return tuple(known.features) if known else ()

    def as_dict(self, morphs: bool = False) -> dict[str, Any]:
        """Plain values, for JSON or msgpack. Morphs cost an analysis, so they come on request."""
        plain: dict[str, Any] = {
            "text": self.text,
            "start": round(self.start, 3),
            "end": round(self.end, 3),
            "confidence": round(self.confidence, 3),
            "score": round(self.score, 3),
            "route": self.route,
            "unknown": self.unknown,
        }
        if self.phones:
            plain["phones"] = list(self.phones)
        if morphs:
            plain["morphs"] = [
                {"form": form, "start": round(start, 3), "end": round(end, 3)}
                for form, start, end in self.morphs
            ]
            plain["features"] = list(self.features)
            if (analysis := self.analysis) is not None:
                plain["scores"] = analysis.as_dict().get("scores", {})
        return plain


def share_time(word: Word, morphs: Iterable[tuple[str, int, int]]) -> tuple[TimedMorph, ...]:
    """Times for morphs of which only the offsets into the word's text are known."""
    pace = (word.end - word.start) / max(len(word.text), 1)
    return tuple(
        TimedMorph(form, word.start + pace * start, word.start + pace * end)
        for form, start, end in morphs
    )


class Alternative(NamedTuple):
    """One reading of a whole utterance."""

    text: str
    score: float
    words: tuple[Word, ...]


class WordEdge(NamedTuple):
    """An edge of the word lattice. `match` and `language` are log scores, and add up to its own."""

    source: int
    target: int
    word: Word
    match: float
    language: float
    best: bool
