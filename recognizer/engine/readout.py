"""Turn the search's rows into words: look up labels and spell built words."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

from lattice.compiled import Array
from lexicon.model import Model
from lexicon.morphology import PIECE, Parse, has_morphology, morphology_of
from lexicon.morphology.interface import Span
from lexicon.networks.letters.numbers import is_number
from lexicon.networks.network import BUILT, NO_LABEL, ROUTES, SPELLED, STORED
from recognizer.engine.configuration import Configuration
from recognizer.engine.script import Script
from recognizer.engine.vocabulary import UserWords
from recognizer.search.chart import MORPH, PART, SYMBOL, USER, WORD
from recognizer.search.costs import is_mark
from recognizer.words import Structure, TimedMorph, Word, share_time

if TYPE_CHECKING:
    from recognizer.analysis import Analysis, Analyzer

Row = tuple[Any, ...]
"""A row of the chart's output, as a tuple of its fields."""


@lru_cache(maxsize=16)
def analyzer_of(model: Model, without: tuple[str, ...]) -> "Analyzer":
    from recognizer.analysis import Analyzer

    return Analyzer(model, without=without)


def _analyze(model: Model, without: tuple[str, ...], text: str) -> "Analysis | None":
    if not has_morphology(model):
        return None
    return next(iter(analyzer_of(model, without).analyze(text, 1)), None)


def _without_marks(analyze: Callable[[str], "Analysis | None"], text: str) -> "Analysis | None":
    bare = text.strip("".join(filter(is_mark, text)))
    return analyze(bare) if bare else None


@lru_cache(maxsize=4096)
def realize(model: Model, labels: tuple[str, ...]) -> Parse:
    """The word that a path of entries spells."""
    text = "".join(labels)
    if is_number(labels) and PIECE not in text:
        return Parse(text, (Span(text, 0, len(text)),))
    if not has_morphology(model):  # a compound of listed words
        places = pairwise(accumulate(map(len, labels), initial=0))
        return Parse(text, tuple(Span(text[start:end], start, end) for start, end in places))
    return morphology_of(model).realize(labels)


class Readout:
    def __init__(self, configuration: Configuration, user: UserWords) -> None:
        self.configuration, self.user = configuration, user
        self._labels = configuration.network.labels
        # No method, since words keep it and must be fit to pickle.
        self._analyze = partial(_analyze, configuration.model, configuration.settings.without)

    def text(self, rows: Array) -> str:
        """The words' text alone, which for most of them takes no `Word`."""
        return self.configuration.plain_text(rows, lambda rows: self.words(rows)[0].text)

    def _is_whole(self, label: str) -> bool:
        """Whether a label is a word as it stands, and no entry of a grammar."""
        return PIECE not in label or self.configuration.kind == "words"

    def words(self, rows: Array) -> list[Word]:
        return self._words(rows.tolist())

    def _words(self, rows: Sequence[Row]) -> list[Word]:
        words: list[Word] = []
        pieces: list[Row] = []
        for row in rows:
            if row[0] == WORD:
                words.append(self.word(row, pieces))
                pieces = []
            else:
                pieces.append(row)
        return words

    def word(self, row: Row, pieces: Sequence[Row]) -> Word:
        script = self.configuration.script
        return self._written(script, row, pieces) if script else self._entry(row, pieces)

    def _written(self, script: Script, row: Row, pieces: Sequence[Row]) -> Word:
        """All that stands between two spaces. It has the route and the morphs of its main part."""
        ends = [place for place, piece in enumerate(pieces) if piece[0] == PART]
        parts = [
            self._part(
                script, pieces[last] if last < len(pieces) else row, pieces[first + 1 : last]
            )
            for first, last in pairwise([-1, *ends, len(pieces)])
        ]
        word = parts[-1]
        if ends:
            word._analyze = partial(_without_marks, self._analyze)
            main = max(parts, key=lambda part: sum(map(str.isalnum, part.text)))
            texts = [part.text for part in parts]
            word.text, word.route, word._structure = "".join(texts), main.route, main._structure
            if any((one[-1:] + other[:1]).isalpha() for one, other in pairwise(texts)):
                word.text, word.route = script.unlisted(word.text), ROUTES[SPELLED]
            if sum(any(map(str.isalnum, text)) for text in texts) > 1:
                word._structure = None
        return word

    def _part(self, script: Script, row: Row, pieces: Sequence[Row]) -> Word:
        heard = script.heard([piece[3] for piece in pieces if piece[0] == SYMBOL])
        is_spelled = row[1] == SPELLED
        part = self._entry(row, () if is_spelled else pieces)
        if script.gives_labels:
            return part
        if row[1] == BUILT and self.configuration.model.has("ngram"):
            part.text = script.unlisted(part.text)  # a grammar has capitals, and its text none
        part.text = (
            script.unlisted(heard) if is_spelled else script.text(part.text, heard, row[2] == USER)
        )
        return part

    def _entry(self, row: Row, pieces: Sequence[Row]) -> Word:
        _, route, network, label, start, end, score, confidence, committed_at, _ = row
        word = Word("", start, end, confidence, score, ROUTES[route], committed_at)
        word._analyze = self._analyze
        if route == STORED and network == USER:
            self.user.describe(word, label)
        elif route == STORED and self._is_whole(
            text := self.configuration.label_in[network](label)
        ):
            word.text = text
        elif route != SPELLED:
            self._build(word, [piece for piece in pieces if piece[0] == MORPH] + [row])
        else:
            spelled = [self.configuration.spell(piece[3]) for piece in pieces if piece[0] == SYMBOL]
            if self.configuration.kind == "phones":
                word.text, word.phones = f"[{'-'.join(spelled)}]", tuple(spelled)
            else:
                word.text = "".join(spelled)
        if network != USER:
            word.route = self.configuration.routes.get(word.text, word.route)
        return word

    def _build(self, word: Word, rows: Sequence[Row]) -> None:
        labelled = [row for row in rows if row[3] != NO_LABEL]
        labels = tuple(self._labels[row[3]] for row in labelled)
        built = realize(self.configuration.model, labels)
        word.text = built.text
        if len(built.morphs) == len(labelled) and PIECE not in "".join(labels):
            ends = [max(row[5], word.start) for row in labelled[:-1]] + [word.end]
            times = zip(built.morphs, [word.start, *ends], ends, strict=False)
            morphs = tuple(TimedMorph(morph[0], *when) for morph, *when in times if morph[0])
        else:
            morphs = share_time(word, built.morphs)
        word._structure = Structure(morphs, tuple(built.features))
