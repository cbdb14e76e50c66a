"""Fit the weights of the morphology's evidence to transcribed speech, or to a model's own text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, chain, islice

from rapidfuzz.distance import Levenshtein

from lattice.compiled import Array
from lexicon.build import Lexicon, Recipe, fit_model
from lexicon.fitting.novelty import judge_novelty
from lexicon.model import Model
from lexicon.morphology import has_ranking
from lexicon.ngram.estimate import from_sentences
from lexicon.readers.wordlists import read_sentences
from recognizer.adapt.trials import Fold, Trials
from recognizer.engine.channel import Channel
from recognizer.ranking.fitting import Collector, Contest, fit
from recognizer.ranking.morphology import Fitted, with_fitted
from recognizer.settings import Settings
from recognizer.text import Segmenter
from recognizer.words import Word

_FOLDS = 5
_ENOUGH_WORDS = 10_000
"""Held out from a text. Czech has a contest in every five, and they fit a dozen weights."""
_FEWEST_WORDS = 2000  # with fewer, no gain could be told from chance
_MOST_SENTENCES = 200_000
"""A longer text is left alone: a fold would take minutes to build, and few words are new to it."""

Comparable = Callable[[Sequence[str]], Sequence[str]]


def fit_to_speech(trials: Trials, folds: Sequence[Fold]) -> Fitted | None:
    """None if the model's own weights may as well stay."""
    if not has_ranking(trials.model):
        return None
    contests: list[Contest] = []
    for profile, examples in folds:
        channel = Channel(trials.model, profile, trials.alphabet, Settings())
        said = ((example.edges, example.words) for example in examples)
        contests += speech_contests(channel, said, trials.comparable)
    return fit(contests)


def speech_contests(
    channel: Channel, said: Iterable[tuple[Array, Sequence[str]]], comparable: Comparable = tuple
) -> list[Contest]:
    """`channel` must be a new one, and is of no other use afterwards."""
    collector = channel.configuration.ranking = Collector(channel.configuration.model)
    for edges, right in said:
        heard = channel.decode_spelled(channel.spelled(edges, 0)[0], 0.0).words
        collector.judge_by(partial(_word_errors, heard, tuple(right), comparable))
    return collector.contests


def _word_errors(
    heard: Sequence[Word],
    right: Sequence[str],
    comparable: Comparable,
    readings: Sequence[Sequence[Word]],
) -> list[int]:
    """Of the whole utterance, with each reading in place of the first."""
    start, end = readings[0][0].start, readings[0][-1].end
    before = [word.text for word in heard if word.start + word.end < 2 * start]
    after = [word.text for word in heard if word.start + word.end > 2 * end]
    wholes = ([*before, *(word.text for word in words), *after] for words in readings)
    return [Levenshtein.distance(tuple(comparable(whole)), right) for whole in wholes]


def with_text_ranking(model: Model, recipe: Recipe, lexicon: Lexicon, closed: bool) -> Model:
    """The model that was built from `recipe`, with weights for text if any help."""
    if not (recipe.texts and has_ranking(model)):
        return model
    texts = (read_sentences(path, recipe.encoding, True) for path in recipe.texts)
    sentences = list(islice(filter(None, chain.from_iterable(texts)), _MOST_SENTENCES))
    if len(sentences) == _MOST_SENTENCES or sum(map(len, sentences)) < _FEWEST_WORDS:
        return model
    contests: list[Contest] = []
    for seen, unseen in _folds(sentences):
        listing = from_sentences(seen, recipe.order)
        part = replace(lexicon, listing=listing, novelty=judge_novelty(listing), pronunciations=[])
        contests += text_contests(fit_model(part, model.name, closed)[0], unseen)
    fitted = fit(contests)
    return with_fitted(model, {"text": fitted}) if fitted else model


def _folds(sentences: list[list[str]]) -> Iterator[tuple[list[list[str]], list[list[str]]]]:
    """Runs of sentences are held out, since neighbours share their rare words."""
    words = sum(map(len, sentences))
    size = -(-len(sentences) * min(words // _FOLDS, _ENOUGH_WORDS) // words)
    for first in range(0, len(sentences), size):
        if size < len(sentences) and first * words < _ENOUGH_WORDS * len(sentences):
            yield sentences[:first] + sentences[first + size :], sentences[first : first + size]


def text_contests(model: Model, sentences: Iterable[Sequence[str]]) -> list[Contest]:
    """Those that arise in putting the spaces back."""
    segmenter = Segmenter(model)
    collector = segmenter._setup.configuration.ranking = Collector(model)
    words = [word for sentence in sentences for word in (*sentence, "\n")]
    segmenter.segment("".join(words))
    collector.judge_by(partial(_space_errors, set(accumulate(map(len, words), initial=0))))
    return collector.contests


def _space_errors(starts: set[int], readings: Sequence[Sequence[Word]]) -> list[int]:
    """False spaces less right ones, which differs from the errors by the same for all."""
    return [sum(-1 if int(w.start) in starts else 1 for w in words) for words in readings]
