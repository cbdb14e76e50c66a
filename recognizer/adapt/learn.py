"""Learn a whole profile: its costs, then its weights, then how late its words start."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lattice.edges import Lattice
from lattice.errors import LexchartError
from lattice.inputs import Frames
from lattice.matrix import ScoreKind
from lattice.tokens import AnyTokens
from lexicon.model import Model, load_model
from recognizer.adapt import letters, phones
from recognizer.adapt.examples import Columns, Corpus, gather
from recognizer.adapt.ranking import fit_to_speech
from recognizer.adapt.trials import Fold, Trials
from recognizer.adapt.weights import start_lag, tune, weighted
from recognizer.profile import Profile

_FEWEST_WORDS = 200
"""With fewer words than this, tuning would follow chance."""


class Learned(NamedTuple):
    profile: Profile
    error_rates: tuple[float, float] | None = None  # without it and with it, in cross-validation


def learn_profile(
    inputs: Iterable[Any],
    tokens: AnyTokens | None = None,
    transcripts: Iterable[str] | None = None,
    *,
    model: str | os.PathLike[str] | Model = "en",
    kind: ScoreKind | None = None,
    frame_seconds: float = 0.02,
    blank: int | str | None = None,
) -> Profile:
    """Learn a front end's habits. Give the result to `Recognizer`, or `save` it.

    Args:
        inputs: Its output, an utterance at a time: CTC matrices, or `Lattice`s.
        tokens: The names of the matrices' columns.
        transcripts: What was said, a string for each input. Without them, it learns from its own
            decoding, for which ten minutes of speech are enough.
        model: The model to decode with: a built-in one's name, a path or an open model.
        kind: ``"log"``, ``"prob"`` or ``"logit"``; guessed if not given.
        frame_seconds: The length of a matrix's frame.
        blank: The blank token or its column, where that cannot be told.
    """
    if isinstance(inputs, str | Mapping | Lattice) or getattr(inputs, "ndim", 3) != 3:
        raise LexchartError("the inputs must be a list of matrices or lattices")
    if isinstance(transcripts, str | Mapping):
        raise LexchartError("the transcripts must be a list of strings, one for each input")
    if kind not in (None, "log", "prob", "logit"):
        raise LexchartError(f"scores are of kind log, prob or logit; not {kind!r}")
    named = [_named(f"input {number}", found) for number, found in enumerate(inputs)]
    said: dict[str, Sequence[str]] | None = None
    if transcripts is not None:
        said = {f"input {number}": text.split() for number, text in enumerate(transcripts)}
        if len(said) != len(named):
            raise LexchartError(f"there are {len(named)} inputs and {len(said)} transcripts")
    corpus = gather(named, said, Columns(tokens, kind, blank, frame_seconds))
    return learn(model if isinstance(model, Model) else load_model(model), corpus).profile


def _named(name: str, found: Any) -> Frames | Lattice:
    return replace(found, name=name) if isinstance(found, Lattice) else Frames(name, found)


def learn(model: Model, corpus: Corpus) -> Learned:
    trials = Trials(model, corpus)
    if corpus.is_transcribed:
        profile, error_rates = _from_transcripts(trials, corpus)
    else:
        from_own_words = letters.from_own_words if trials.is_written else phones.from_own_words
        profile, error_rates = from_own_words(trials, corpus.examples), None
    if trials.is_written:  # There, the gap between two words is their space, and shows no lag.
        return Learned(profile, error_rates)
    lag = start_lag(trials, profile, corpus.examples)
    return Learned(replace(profile, weights=profile.weights._replace(start_lag=lag)), error_rates)


def _from_transcripts(trials: Trials, corpus: Corpus) -> Learned:
    examples = [e._replace(words=trials.comparable(e.words)) for e in corpus.examples]
    learn_costs = letters.from_transcripts if trials.is_written else phones.from_transcripts
    profile = learn_costs(trials, examples)
    # Halves, since files in order keep a speaker together.
    first, second = examples[: len(examples) // 2], examples[len(examples) // 2 :]
    if not first or sum(len(example.words) for example in examples) < _FEWEST_WORDS:
        return Learned(profile)
    folds: list[Fold] = [(learn_costs(trials, first), second), (learn_costs(trials, second), first)]
    before = trials.error_rate([(None, examples)])
    if trials.is_written and trials.error_rate(folds) >= before:
        # The corrections were chance, and only the weights are left to learn.
        profile = letters.letter_profile(trials, {})
        folds = [(profile, examples)]
    weights = tune(trials, folds, profile.weights)
    after = trials.error_rate(weighted(folds, weights))
    ranking = fit_to_speech(trials, weighted(folds, weights))
    return Learned(replace(profile, weights=weights, ranking=ranking), (before, after))
