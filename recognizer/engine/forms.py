"""The ways in which a user's word can be heard or read: as listed, as told, or as it is spelled."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, Protocol

from lattice.errors import LexchartError
from lattice.phones import phone_distance
from lattice.transcription import broad_phones
from lexicon.model import Model
from lexicon.morphology import has_morphology, morphology_of, require_morphology
from lexicon.networks.letters.listed import without_accents
from lexicon.networks.network import NO_WORD, OTHER_SYMBOL, RESERVED_SYMBOLS, Network
from recognizer.engine.configuration import network_of
from recognizer.search.chart import LONGEST_WORD
from recognizer.search.costs import letter_symbols

if TYPE_CHECKING:
    from lexicon.pronunciation import Pronouncer

Pronunciation = str | Sequence[str] | None
Symbols = tuple[str, ...]
Ways = dict[Symbols, float]
"""Ways to say or spell a word, each with its cost against the likeliest."""

ADDED_COST = 10.0
"""-ln P for an added word: about one word in twenty thousand."""
_EDGE = 0.01
_NUMBER = re.compile(r"([0-9]+(?:[.,][0-9]+)*(?:st|nd|rd|th)?)")
_MOST_READINGS = 4
_MARK = re.compile(r"[!-/:-@\[-`{-~¡¿«»“”„…]")
_BARE_DOUBT = 0.5
_NO_CLASSES = "this model has no morphology, so it has no word classes"


class Lexis(Protocol):
    """All that a word's forms depend on. A `Configuration` is one."""

    @property
    def model(self) -> Model: ...
    @property
    def kind(self) -> str: ...
    @property
    def network(self) -> Network: ...


class PlainLexis(NamedTuple):
    model: Model
    kind: str
    network: Network


class Form(NamedTuple):
    text: str
    symbols: Symbols
    cost: float
    word: int = NO_WORD
    extra: float = 0.0
    morphs: tuple[tuple[str, int, int], ...] = ()
    features: tuple[str, ...] = ()


def one_word(text: str) -> str:
    word = unicodedata.normalize("NFC", text.strip())
    if len(word.split()) != 1 or len(word) > LONGEST_WORD or not word.isprintable():
        raise LexchartError(f"{text[:40]!r} is not one word of 1 to {LONGEST_WORD} letters")
    return word


def check_entry(
    model: Model, text: str, pronunciation: Pronunciation, word_class: str | None
) -> None:
    """Refuse an added word for any fault that does not hang on the kind of input."""
    text = one_word(text)
    if pronunciation is not None and model.has("phones"):
        _model_phones(network_of(model, "phones"), text, pronunciation)
    if word_class is not None:
        require_morphology(model, _NO_CLASSES)
        morphology_of(model).inflect(text, word_class)


def listed_forms(lexis: Lexis, text: str) -> list[Form]:
    """The model's own entries for a word, under the user's spelling of it."""
    if lexis.kind == "words":  # a word lattice's labels come out as it writes them
        return [
            Form(label, symbols, cost, word, extra)
            for label in dict.fromkeys((text, text.lower(), text.capitalize(), text.upper()))
            for symbols, word, cost, extra in lexis.network.stored(label)
        ]
    return [
        Form(text, symbols, cost, word, extra)
        for symbols, word, cost, extra in lexis.network.stored(text)
        or lexis.network.stored(text.lower())
    ]


def new_forms(
    lexis: Lexis, text: str, pronunciation: Pronunciation, word_class: str | None
) -> list[Form]:
    """The forms of an added word, and with a word class, those of its inflections."""
    by_sound = lexis.kind == "phones"
    if not by_sound:
        ways = {_letters(lexis, text): 0.0}
    elif pronunciation is None:
        ways = _spoken_ways(lexis, text) | dict.fromkeys(_built_ways(lexis, text), 0.0)
    else:
        ways = {_model_phones(lexis.network, text, pronunciation): 0.0}
    if word_class is None:
        return [_form(lexis, text, symbols, ADDED_COST, doubt) for symbols, doubt in ways.items()]
    require_morphology(lexis.model, _NO_CLASSES)
    return [
        _form(lexis, form.text, tuple(symbols), ADDED_COST + form.cost, doubt)._replace(
            morphs=tuple(morph for morph in form.morphs if morph[0]), features=form.features
        )
        for stem, doubt in ways.items()
        for form in morphology_of(lexis.model).inflect(text, word_class, [stem] if by_sound else ())
        for symbols in (form.pronunciations if by_sound else [_letters(lexis, form.text)])
    ]


def spelled_forms(lexis: Lexis, text: str) -> list[Form]:
    """The forms of a word that is neither listed nor added.

    Its morphs are not asked: that takes five times as long, and finds no more words in speech.
    """
    ways = _spoken_ways(lexis, text) if lexis.kind == "phones" else {_letters(lexis, text): 0.0}
    return [Form(text, symbols, ADDED_COST, extra=doubt) for symbols, doubt in ways.items()]


def initials_forms(lexis: Lexis, listed: Sequence[Form]) -> list[Form]:
    """The model lists *us* and *it*; a user who writes US or IT may mean the letters."""
    if lexis.kind != "phones" or not listed or not listed[0].text.isupper():
        return []
    known = {form.symbols for form in listed}
    ways = _spoken_ways(lexis, listed[0].text)
    return [listed[0]._replace(symbols=way, extra=ways[way]) for way in ways if way not in known]


def written_ways(lexis: Lexis, text: str) -> Ways:
    """A word's letters in lower case, known to the model or not.

    It may also come without its marks and accents, and with its digits as words.
    """
    from lexicon.pronunciation.numbers import language_of_numbers, number_readings

    letters = one_word(text).lower().replace("’", "'")
    ways = {letters: 0.0}
    ways.setdefault(_MARK.sub("", without_accents(letters)), _BARE_DOUBT)
    if _NUMBER.search(letters) and (language := language_of_numbers(lexis.network.stored)):
        said = {"": 0.0}
        for place, piece in enumerate(_NUMBER.split(letters)):
            readings = number_readings(piece, language) if place % 2 else {piece: 0.0}
            longer = {a + b: x + y for a, x in said.items() for b, y in readings.items()}
            said = dict(sorted(longer.items(), key=lambda way: way[1])[:_MOST_READINGS])
        ways |= said
    return {tuple(way.replace(" ", "")): doubt for way, doubt in ways.items() if way}


def every_way(lexis: Lexis, text: str) -> set[Symbols]:
    """All the symbols by which the model's routes may come to a word."""
    if lexis.kind != "phones":
        return {_letters(lexis, text)}
    ways = {form.symbols for form in listed_forms(lexis, text)}
    if has_morphology(lexis.model):
        morphology = morphology_of(lexis.model)
        ways.update(morphology.pronounce(text.lower()))
        for built in morphology.parse(text.lower()):
            ways.update(morphology.pronounce_morphs([morph[0] for morph in built.morphs]))
    return ways


def _spoken_ways(lexis: Lexis, text: str) -> Ways:
    """As the model lists a word; or else as its spelling suggests. The best comes first."""
    try:
        guesses = _pronouncer(lexis.model).pronounce(text)
    except LexchartError as error:
        if error.source:  # the model's fault or the cache's, and not the word's
            raise
        raise LexchartError(f"{error.cause}; add it with a pronunciation") from None
    ways: Ways = {}
    for guess in guesses:
        ways.setdefault(_model_phones(lexis.network, text, guess.phones), guess.cost)
    return ways


def _built_ways(lexis: Lexis, text: str) -> list[Symbols]:
    """As the morphs of an unlisted word are said."""
    if listed_forms(lexis, text) or not has_morphology(lexis.model):
        return []
    return morphology_of(lexis.model).pronounce(text.lower())


@lru_cache(maxsize=8)
def _pronouncer(model: Model) -> "Pronouncer":
    from lexicon.pronunciation import Pronouncer

    return Pronouncer(model)


def _form(lexis: Lexis, text: str, symbols: Symbols, cost: float, doubt: float) -> Form:
    """A word that the n-gram model knows keeps its contexts, and is no rarer than `cost`."""
    for listed in listed_forms(lexis, text):
        symbols = listed.symbols if lexis.kind == "words" else symbols
        # The user's spelling wins a tie with the model's; but IT is the letters, and not each "it".
        edge = -_EDGE if text.isupper() and len(symbols) <= len(text) <= 3 else _EDGE
        return listed._replace(symbols=symbols, extra=min(0.0, cost - listed.cost) + doubt - edge)
    return Form(text, symbols, cost, extra=doubt)


def _letters(lexis: Lexis, text: str) -> Symbols:
    network = lexis.network
    numbers = ((letter_symbols(letter, network.index) or [OTHER_SYMBOL])[0] for letter in text)
    return tuple(network.symbols[number] for number in numbers)


def _model_phones(network: Network, text: str, pronunciation: str | Sequence[str]) -> Symbols:
    """ARPAbet or IPA, as the nearest phones of the model."""
    own = network.symbols[len(RESERVED_SYMBOLS) :]
    phones = pronunciation.split() if isinstance(pronunciation, str) else list(pronunciation)
    if not set(phones) <= set(own):
        phones = [_nearest(phone, own, text) for phone in broad_phones(" ".join(phones))]
    if not 0 < len(phones) <= LONGEST_WORD:
        raise LexchartError(f"the pronunciation of {text!r} must have 1 to {LONGEST_WORD} phones")
    return tuple(phones)


def _nearest(phone: str, own: Symbols, text: str) -> str:
    distances = {symbol: phone_distance(phone, symbol) for symbol in own}
    near = {symbol: distance for symbol, distance in distances.items() if distance is not None}
    if not near:
        raise LexchartError(f"{phone!r}, in the pronunciation of {text!r}, is no phone")
    return min(near, key=near.__getitem__)
