"""Turn the search's rows into words: look up labels, spell built words, re-rank close rivals."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Protocol

from lattice.compiled import Array
from lexicon.model import Model
from lexicon.network import BUILT, NO_LABEL, ROUTES, STORED
from recognizer.configuration import Configuration
from recognizer.search.chart import MODEL, MORPH, PROFILE, RIVAL, SYMBOL, USER, WORD
from recognizer.vocabulary import UserWords
from recognizer.words import Structure, TimedMorph, Word, share_time

if TYPE_CHECKING:
    from recognizer.analysis import Analysis, Analyzer

Row = tuple[Any, ...]
"""A row of the chart's output, as a tuple of its fields."""


class _Realized(Protocol):
    @property
    def text(self) -> str: ...
    @property
    def morphs(self) -> Sequence[tuple[str, int, int]]: ...
    @property
    def features(self) -> Sequence[str]: ...


@lru_cache(maxsize=16)
def analyzer_of(model: Model, without: tuple[str, ...]) -> "Analyzer":
    from recognizer.analysis import Analyzer

    return Analyzer(model, without=without)


@lru_cache(maxsize=4096)
def realize(model: Model, labels: tuple[str, ...]) -> _Realized:
    """The word that a path of entries spells."""
    if model.has("grammar"):
        from lexicon.grammar.lookup import Grammar

        return model.view("grammar", Grammar).realize(labels)
    from lexicon.morphology import Morphology

    return model.view("morphology", Morphology).realize(labels)


class Readout:
    def __init__(self, configuration: Configuration, user: UserWords) -> None:
        self.configuration, self.user = configuration, user
        self._labels = configuration.network.labels
        variants = configuration.variants or configuration.network
        self._labels_of = {MODEL: self._labels, PROFILE: variants.labels}

    def texts(self, rows: Array) -> list[str]:
        """The words' texts alone, which for stored words takes no `Word`."""
        heads = rows[["kind", "route", "network", "label"]].tolist()
        if any(kind != WORD or route != STORED or net == USER for kind, route, net, _ in heads):
            return [word.text for word in self.words(rows)]
        return [self._labels_of[network][label] for _, _, network, label in heads]

    def words(self, rows: Array) -> list[Word]:
        words: list[Word] = []
        pieces: list[Row] = []
        rivals: list[Word] = []
        for row in rows.tolist():
            if row[0] == WORD:
                word = self.word(row, pieces)
                words.append(self._rerank(word, rivals) if rivals else word)
                pieces, rivals = [], []
            elif row[0] == RIVAL:
                rivals.append(self.word(row, pieces))
                pieces = []
            else:
                pieces.append(row)
        return words

    def word(self, row: Row, pieces: Sequence[Row]) -> Word:
        _, route, network, label, start, end, score, confidence, committed_at = row
        word = Word("", start, end, confidence, score, ROUTES[route], committed_at)
        word._analyze = self._analyze
        if route == STORED and network == USER:
            self.user.describe(word, label)
        elif route == STORED:
            word.text = self._labels_of[network][label]
        elif route == BUILT:
            self._build(word, [piece for piece in pieces if piece[0] == MORPH] + [row])
        else:
            symbols = self.configuration.network.symbols
            spelled = [symbols[piece[3]] for piece in pieces if piece[0] == SYMBOL]
            if self.configuration.kind == "phones":
                word.text, word.phones = f"[{'-'.join(spelled)}]", tuple(spelled)
            else:
                word.text = "".join(s if len(s) == 1 else "\ufffd" for s in spelled)
        return word

    def _build(self, word: Word, rows: Sequence[Row]) -> None:
        labelled = [row for row in rows if row[3] != NO_LABEL]
        built = realize(self.configuration.model, tuple(self._labels[row[3]] for row in labelled))
        word.text = built.text
        if len(built.morphs) == len(labelled):
            ends = [max(row[5], word.start) for row in labelled[:-1]] + [word.end]
            times = zip(built.morphs, [word.start, *ends], ends, strict=False)
            morphs = tuple(TimedMorph(morph[0], *when) for morph, *when in times if morph[0])
        else:
            morphs = share_time(word, built.morphs)
        word._structure = Structure(morphs, tuple(built.features))

    def _analyze(self, text: str) -> "Analysis | None":
        model = self.configuration.model
        if not (model.has("analyzer") or model.has("grammar")):
            return None
        analyzer = analyzer_of(model, self.configuration.settings.without)
        return next(iter(analyzer.analyze(text, 1)), None)

    def _rerank(self, word: Word, rivals: Sequence[Word]) -> Word:
        choices = {word.text: word}
        for rival in sorted(rivals, key=lambda rival: -rival.score):
            choices.setdefault(rival.text, rival)
        if len(choices) == 1:
            return word
        from recognizer.analysis import Rival

        analyzer = analyzer_of(self.configuration.model, self.configuration.settings.without)
        costs = analyzer.rerank(
            [
                Rival(
                    w.text,
                    w.route,
                    -w.score,
                    tuple(m.form for m in w.morphs) if w._structure else (),
                )
                for w in choices.values()
            ]
        )
        winner = list(choices.values())[costs.index(min(costs))]
        winner.confidence, winner.score = word.confidence, word.score
        return winner
