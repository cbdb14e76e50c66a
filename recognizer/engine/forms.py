"""The ways in which a user's word can be heard or read: as listed, as told, or from its morphs."""

import unicodedata
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from lattice.errors import LexchartError
from lattice.phones import phone_distance
from lattice.transcription import broad_phones
from lexicon.model import Model
from lexicon.networks.network import NO_WORD, OTHER_SYMBOL, RESERVED_SYMBOLS, Network
from recognizer.engine.configuration import network_of
from recognizer.search.chart import LONGEST_WORD
from recognizer.search.costs import letter_symbols

if TYPE_CHECKING:
    from lexicon.morphology.tables.morphology import Morphology

Pronunciation = str | Sequence[str] | None
Symbols = tuple[str, ...]

ADDED_COST = 10.0
"""-ln P for an added word: about one word in twenty thousand."""
_MOST_PARSES = 50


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
        _inflector(model).word_class(word_class)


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
    if pronunciation is not None and lexis.kind == "phones":
        spoken = [_model_phones(lexis.network, text, pronunciation)]
    elif not (spoken := known_symbols(lexis, text)):
        raise LexchartError(f"{text!r} is not made of known morphs; add it with a pronunciation")
    if word_class is None:
        return [_form(lexis, text, symbols, ADDED_COST) for symbols in spoken]
    by_sound = lexis.kind == "phones"
    return [
        _form(lexis, form.text, tuple(symbols), ADDED_COST + form.cost)._replace(
            morphs=tuple(morph for morph in form.morphs if morph[0]), features=form.features
        )
        for form in _inflector(lexis.model).inflect(text, word_class, spoken if by_sound else ())
        for symbols in (form.pronunciations if by_sound else [_letters(lexis, form.text)])
    ]


def known_symbols(lexis: Lexis, text: str) -> list[Symbols]:
    """A word's letters, or each pronunciation that the model lists or can put together."""
    if lexis.kind != "phones":
        return [_letters(lexis, text)]
    listed = [form.symbols for form in listed_forms(lexis, text)]
    morphology = None if listed else _morphology(lexis.model)
    return listed or [tuple(p) for p in (morphology.pronounce(text.lower()) if morphology else ())]


def every_way(lexis: Lexis, text: str) -> set[Symbols]:
    """All the symbols by which any route may come to a word."""
    ways = set(known_symbols(lexis, text))
    if lexis.kind == "phones" and (morphology := _morphology(lexis.model)):
        for built in morphology.parse(text.lower(), _MOST_PARSES):
            ways.update(morphology.pronounce_morphs([morph[0] for morph in built.morphs]))
    return ways


def _form(lexis: Lexis, text: str, symbols: Symbols, cost: float) -> Form:
    """A word that the n-gram model knows keeps its contexts, and is no rarer than `cost`."""
    for listed in listed_forms(lexis, text):
        symbols = listed.symbols if lexis.kind == "words" else symbols
        return listed._replace(symbols=symbols, extra=min(0.0, cost - listed.cost))
    return Form(text, symbols, cost)


def _inflector(model: Model) -> "Morphology":
    if (morphology := _morphology(model)) is None:
        raise LexchartError("this model has no morphology, so it has no word classes")
    return morphology


def _morphology(model: Model) -> "Morphology | None":
    from lexicon.morphology.tables.morphology import Morphology

    return model.view("morphology", Morphology) if model.has("morphology") else None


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
