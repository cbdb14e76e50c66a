"""Decode the examples with a profile, and judge its words as the user would."""

from collections.abc import Iterator, Sequence

from rapidfuzz.distance import Levenshtein

from lattice.conventions import is_special, spellings
from lexicon.model import Model
from lexicon.networks.network import NO_LABEL
from recognizer.adapt.examples import Corpus, Example
from recognizer.engine.channel import Channel
from recognizer.engine.configuration import network_of
from recognizer.engine.transcript import Transcript
from recognizer.profile import Profile
from recognizer.settings import RANKING_PARTS, Settings

Fold = tuple[Profile | None, Sequence[Example]]
"""A profile, and examples that it was not learned from."""

_PUNCTUATION = '.,;:!?"()'


class Trials:
    def __init__(self, model: Model, corpus: Corpus) -> None:
        self.model, self.alphabet, self.blank = model, corpus.alphabet, corpus.blank
        self.is_written = corpus.alphabet.kind != "phones"
        self.network = network_of(model, "letters" if self.is_written else "phones")
        spelled = spellings(corpus.alphabet.symbols) if self.is_written else []
        self._letters = {letter for token in spelled for letter in token if not is_special(letter)}
        cases = {c.isupper() for c in self._letters if len(c) == 1 and c.lower() != c.upper()}
        self._has_case = len(cases) == 2

    def decode(
        self, profile: Profile | None, examples: Sequence[Example], **settings: float
    ) -> Iterator[Transcript]:
        chosen = Settings(without=RANKING_PARTS, **settings)  # type: ignore[arg-type]
        channel = Channel(self.model, profile, self.alphabet, chosen)
        return (channel.decode_spelled(channel.spelled(e.edges, 0)[0], 0.0) for e in examples)

    def comparable(self, words: Sequence[str]) -> tuple[str, ...]:
        """Words less the capitals and marks that this front end's output could not have."""
        if not self.is_written:
            return tuple(map(self._as_listed, words))
        kept = ("".join(c for c in word if c.isalnum() or c in self._letters) for word in words)
        return tuple(word if self._has_case else word.lower() for word in kept if word)

    def heard(self, transcript: Transcript) -> tuple[str, ...]:
        words = transcript.text.split()
        return self.comparable(words) if self.is_written else tuple(words)

    def error_rate(self, folds: Sequence[Fold]) -> float:
        errors = words = 0
        for profile, examples in folds:
            for transcript, example in zip(self.decode(profile, examples), examples, strict=True):
                errors += Levenshtein.distance(self.heard(transcript), example.words)
                words += len(example.words)
        return errors / max(words, 1)

    def _as_listed(self, word: str) -> str:
        bare = word.strip(_PUNCTUATION) or word
        forms = (word, word.lower(), bare, bare.lower(), bare.upper())
        return next((f for f in forms if self.network.label_of(f) != NO_LABEL), bare.lower())
