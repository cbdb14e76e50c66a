"""How a written word is said: as the model lists it, or piece by piece.

`iPhone15` is cut into `i`, `Phone` and `15`. A piece is a listed word, a guess of the joint model,
a row of initials, a number or a sign; each has a few readings, and the cheapest rows of them win.
"""

import math
import os
import unicodedata
from collections.abc import Iterable
from functools import cached_property, reduce

import regex

from lattice.errors import LexchartError
from lexicon.model import Model, load_model
from lexicon.networks.network import Network
from lexicon.pronunciation.dictionary import Dictionary, Guess
from lexicon.readers.pronunciations import Pronunciation

Ways = dict[tuple[str, ...], float]
"""Phones, and their costs in nats."""

LONGEST_TEXT = 250
MARGIN = 2.5
"""A guess is given if it costs at most this much more than the best: a twelfth as likely."""

_KEPT = 16  # ways to say the pieces so far
_LATER_VARIANT = 1.3  # so that four ways to say "hundred" do not crowd out "one oh one"
_LETTER_COST = math.log(26)
_INITIALS_COST = {2: -2.0, 3: 0.0, 4: 3.0, 5: 5.0, 6: 7.0}
"""By their number, -ln of the odds that unlisted capitals are initials. These are estimates."""
_SMALL_INITIALS = 6.0  # what small letters add to that
_SUFFIX = r"(?P<suffix>'?s(?!\p{Ll}))?"
_PIECE = regex.compile(
    rf"(?P<number>\d+(?:[.,]\d+)*(?:(?i:st|nd|rd|th)(?!\p{{L}}))?){_SUFFIX}"
    rf"|(?P<initials>\p{{L}}(?:\.\p{{L}}(?!\p{{L}}))+\.?){_SUFFIX}"
    rf"|(?P<letters>(?:\p{{Lu}}\p{{M}}*){{2,}}){_SUFFIX}(?![\p{{Ll}}\p{{M}}])"
    r"|(?P<letters>\p{L}(?:'?[\p{Ll}\p{Lo}\p{Lm}\p{M}])*)"
    r"|(?P<sign>\S)"
)
_CURRENCY_FIRST = regex.compile(r"(\p{Sc})(\d+(?:[.,]\d+)*)")
_PLAIN_LETTERS = {"æ": "ae", "œ": "oe", "þ": "th", "ð": "d", "ı": "i"}


class Pronouncer:
    """Says words, listed or not, in the phones of a model.

    Args:
        model: A built-in model's name, a path or an open model. It must have pronunciations. What
            is needed to guess is learned from them on first need, and kept in the cache folder.
    """

    def __init__(self, model: Model | str | os.PathLike[str] = "en") -> None:
        model = model if isinstance(model, Model) else load_model(model)
        if not model.has("phones"):
            cause = "this model has no pronunciations; build it with --pronunciations"
            raise LexchartError(cause, model.name)
        self._own = Dictionary.of_network(model.name, model.view("phones", Network))

    def pronounce(self, text: str, limit: int = 4) -> list[Guess]:
        """The ways to say a word or phrase, best first: one if that is sure, and more if not.

        Args:
            text: As it is written, since capitals mark initials and the joints of `camelCase`.
            limit: The most ways to give.

        Raises:
            LexchartError: If it has nothing to say, or a letter of which the model knows nothing.
        """
        text = unicodedata.normalize("NFC", text.strip()).replace("’", "'")
        if limit < 1:
            raise LexchartError("the number of pronunciations must be at least 1")
        if len(text) > LONGEST_TEXT:
            raise LexchartError(f"{text[:40]!r}... has over {LONGEST_TEXT} characters")
        listed = _ways(self._own.listed(text))
        ways = _either(listed, self._also_initials(text)) if listed else self._unlisted(text)
        ways.pop((), None)
        if not ways:
            raise LexchartError(f"{text!r} has nothing in it to pronounce")
        least = min(ways.values())
        return [
            Guess(phones, round(cost - least, 3), phones in listed)
            for phones, cost in _best(ways, limit).items()
            if cost <= least + MARGIN or phones in listed
        ]

    def _unlisted(self, text: str) -> Ways:
        if listed := self._listed(text):
            return _either(listed, self._also_initials(text))
        spoken = _CURRENCY_FIRST.sub(r"\2\1", unicodedata.normalize("NFKC", text))
        pieces = list(_PIECE.finditer(regex.sub(r"^-(?=\d)", "−", spoken).rstrip(".") or "-"))
        try:
            ways = _in_a_row(map(self._piece, pieces))
        except LexchartError as error:
            if error.source:  # the model's fault or the cache's, and not the word's
                raise
            raise LexchartError(f"{text!r} cannot be pronounced: {error}") from None
        # In McEwan or DeShawn a capital is no joint.
        if len(pieces) > 1 and regex.fullmatch(r"(?:\p{Lu}(?:'|\p{Ll}+))+", text):
            return _either(ways, _dearer(self._word(text), 0.5))
        return ways

    def _piece(self, piece: "regex.Match[str]") -> Ways:
        suffix = piece["suffix"] or ""
        if piece["initials"]:
            return self._initials(piece["initials"].replace(".", ""), suffix)
        if piece["letters"]:
            return self._letters(piece["letters"], suffix)
        return _either(
            *(
                _dearer(_in_a_row(map(self._word, (words + suffix).split())), cost)
                for words, cost in self._readings(piece["number"] or piece["sign"]).items()
            )
        )

    def _readings(self, written: str) -> dict[str, float]:
        """The words for a number or a sign."""
        from lexicon.pronunciation import numbers

        if self._own.listed(written):
            return {written: 0.0}
        if not written[0].isdecimal():
            is_said = written in numbers.ENGLISH_SIGNS and self._language == numbers.ENGLISH
            return numbers.ENGLISH_SIGNS[written] if is_said else {"": 0.0}
        if self._language is None:
            raise LexchartError("the model lists no words for numbers")
        return numbers.number_readings(written, self._language)

    @cached_property
    def _language(self) -> str | None:
        from lexicon.pronunciation.numbers import language_of_numbers

        return language_of_numbers(self._listed)

    def _letters(self, letters: str, suffix: str) -> Ways:
        """A word or initials: the less it looks like a word, the likelier are the initials."""
        if len(letters) == 1:
            return self._initials(letters, suffix)
        if listed := self._listed(letters + suffix):
            return _either(listed, self._also_initials(letters, suffix))
        ways = self._guessed(letters + suffix)
        if len(letters) not in _INITIALS_COST or not all(map(self._letter_name, letters)):
            return ways
        cost = _INITIALS_COST[len(letters)] + _LETTER_COST * len(letters + suffix)
        cost += _SMALL_INITIALS * (not letters.isupper()) - min(ways.values(), default=math.inf)
        if letters.isupper() and regex.search("[AEIOUY]", letters):
            cost = min(max(cost, -1.0), 2.0)  # only custom tells NASA from IEEE, so keep both
        initials = _dearer(self._initials(letters, suffix), max(cost, 0.0))
        return _either(_dearer(ways, max(-cost, 0.0)), initials)

    def _also_initials(self, letters: str, suffix: str = "") -> Ways:
        """US, IT and WHO are listed as the words that they also spell."""
        is_short = 1 < len(letters) <= 3 and letters.isupper() and letters.isalpha()
        if not is_short or not all(map(self._letter_name, letters)):
            return {}
        # In a list that is all in capitals, they mark nothing.
        return {} if self._own.has_entry(letters) else _dearer(self._initials(letters, suffix), 0.2)

    def _initials(self, letters: str, suffix: str) -> Ways:
        names = [self._letter_name(letter) or self._word(letter) for letter in letters]
        if suffix:
            names[-1] = self._letter_name(letters[-1], "'s") or self._word(letters[-1] + suffix)
        return _in_a_row(names)

    def _letter_name(self, letter: str, suffix: str = "") -> Ways:
        return _best(self._listed(f"{letter}.{suffix}") or self._listed(letter + suffix), 1)

    def _word(self, word: str) -> Ways:
        return self._listed(word) or self._guessed(word)

    def _listed(self, word: str) -> Ways:
        ways = _ways(self._own.listed(word) or self._own.teacher.listed(word))
        # A model does not keep the list's order, but the fullest form is most often the plain one.
        ranked = sorted(ways, key=lambda phones: (ways[phones], -len(phones)))
        return {phones: ways[phones] + _LATER_VARIANT * n for n, phones in enumerate(ranked)}

    def _guessed(self, word: str) -> Ways:
        joint = self._own.teacher.joint
        known = "".join(_known_letters(letter, joint.letters) for letter in word.lower())
        guesses = joint.guess(known) if known else {}
        listed = self._listed(known) if known != word.lower() else {}
        return _dearer(listed, min(guesses.values(), default=0.0)) or guesses


def guess_missing(words: Iterable[str], dictionary: Dictionary) -> list[Pronunciation]:
    """Rows for words that a model is to be built with. One that cannot be said gets none."""
    pronouncer = Pronouncer.__new__(Pronouncer)
    pronouncer._own = dictionary
    rows = []
    for word in words:
        try:
            guesses = pronouncer.pronounce(word)
        except LexchartError as error:
            if error.source:
                raise
        else:
            rows += [Pronunciation(word, guess.phones, math.exp(-guess.cost)) for guess in guesses]
    return rows


def _known_letters(letter: str, known: frozenset[str]) -> str:
    """The letter, or what it is made of: é is e, ß is ss, and ł is l."""
    if letter in known:
        return letter
    if not letter.isalpha():
        return ""
    named = regex.match(r"LATIN SMALL LETTER (\w) WITH", unicodedata.name(letter, ""))
    plain = named[1].lower() if named else _PLAIN_LETTERS.get(letter, letter.casefold())
    parts = [part for part in unicodedata.normalize("NFKD", plain) if part.isalpha()]
    if not known.issuperset(parts):
        raise LexchartError(f"no word of the model has the letter {letter!r}")
    return "".join(parts)


def _ways(guesses: Iterable[Guess]) -> Ways:
    return _either(*({guess.phones: round(guess.cost, 3)} for guess in guesses))


def _best(ways: Ways, limit: int) -> Ways:
    return dict(sorted(ways.items(), key=lambda way: way[1])[:limit])


def _dearer(ways: Ways, cost: float) -> Ways:
    """The same ways, with the best at `cost`."""
    least = min(ways.values(), default=0.0)
    return {phones: own - least + cost for phones, own in ways.items()}


def _either(*alternatives: Ways) -> Ways:
    merged: Ways = {}
    for ways in alternatives:
        merged |= {phones: min(cost, merged.get(phones, cost)) for phones, cost in ways.items()}
    return merged


def _in_a_row(pieces: Iterable[Ways]) -> Ways:
    def join(before: Ways, after: Ways) -> Ways:
        rows = ({a + b: x + y for b, y in after.items()} for a, x in before.items())
        return _best(_either(*rows), _KEPT)

    return reduce(join, filter(None, pieces), {(): 0.0})
