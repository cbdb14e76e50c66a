"""wordfreq's words as they are written. Its lists fold case and letters, and cut elisions off."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from string import ascii_lowercase, digits

import regex

from lexicon.fitting.compounds import SHORTEST_MEMBER, Members
from lexicon.languages.counted.customs import Customs
from lexicon.networks.trees import Entry

# wordfreq writes every longer number as zeros, and those are the number sub-lexicons' business.
_WORD = regex.compile(
    r"(?!.*00)(?:[\p{L}\p{M}\u200c]+(?:['·][\p{L}\p{M}]+)*\d*|(?:\p{L}{1,2}\.){1,2}\p{L})"
)
_COMMON_ELISION = 2e-6
_OWN_WORD, _OWN_LETTER = 2e-6, 1e-3  # a frequency, and a share of the words
_FUNCTION_WORD, _COMMON_WORD, _RARE_WORD = 3e-4, 1e-5, 3e-6
_SHORT_WORD, _DOUBTFUL = 5, 1.5
_OTHER_SPELLING = 0.5
_RAREST_MEMBER = 3e-7
_RAREST_FORM = 1 / 300  # of a paradigm, against the word in hand
_FOLDED = {
    "de": [("ss", "ß")],
    "el": [(r"σ\b", "ς")],
    "ro": [("ș", "ş"), ("ț", "ţ")],
}
"""A pattern in wordfreq's spelling, and what may be written for any one match of it."""
_STAND_INS = {
    "de": {"ä": "ae", "ö": "oe", "ü": "ue"},
    "fr": {"œ": "oe", "æ": "ae"},
    "da": {"æ": "ae", "ø": "oe", "å": "aa"},
    "nb": {"æ": "ae", "ø": "oe", "å": "aa"},
    "pl": {"ł": "l"},
    "ru": {"ё": "е"},
    "tr": {"ı": "i"},
}
"""What people type for letters that are more than a letter and an accent."""


def written_words(frequencies: Mapping[str, float], customs: Customs) -> dict[str, float]:
    words = {w: f for w, f in frequencies.items() if _WORD.fullmatch(w)}
    letters, apart = _own_letters(words), set(customs.apart.split())
    words = {w: f for w, f in words.items() if letters.issuperset(w) and w not in apart}
    if not customs.elisions:
        return words
    # The longer ones, as jusqu' and dell', are counted with the word that they lean on.
    leaning: dict[str, float] = defaultdict(float)
    for word, frequency in words.items():
        if (end := word.find("'")) > 2:
            leaning[word[: end + 1]] += frequency / 10
    words |= {word: f for word, f in leaning.items() if 10 * f > _COMMON_ELISION}
    for word, share in customs.elisions.items():
        words[f"{word}'"], words[word] = share * words[word], (1 - share) * words[word]
    return words


def _own_letters(words: Mapping[str, float]) -> set[str]:
    """Every list has stray words in other scripts, which would thin out the spelled route."""
    counts = Counter("".join(words))
    common = "".join(word for word, frequency in words.items() if frequency > _OWN_WORD)
    least = _OWN_LETTER * len(words)
    return {
        *common,
        *ascii_lowercase,
        *digits,
        *(c for c, count in counts.items() if count > least),
    }


def compound_members(words: Mapping[str, float], customs: Customs) -> Members:
    members = {
        word: frequency
        for word, frequency in words.items()
        if frequency > _RAREST_MEMBER and len(word) >= SHORTEST_MEMBER and word.isalpha()
    }

    def inflects(word: str, endings: Sequence[str]) -> bool:
        stems = (word.removesuffix(ending) for ending in endings if word.endswith(ending))
        least = _RAREST_FORM * members[word]
        return any(all(words.get(stem + each, 0.0) > least for each in endings) for stem in stems)

    nouns = (
        word
        for word, frequency in members.items()
        if frequency < _FUNCTION_WORD and not any(inflects(word, p) for p in customs.paradigms)
    )
    return Members(members, frozenset(nouns), customs.links)


def word_entries(words: Mapping[str, float], language: str) -> Iterator[Entry]:
    common = {word: frequency for word, frequency in words.items() if frequency > _COMMON_WORD}
    for word, frequency in words.items():
        cost = -math.log(frequency)
        if frequency < _RARE_WORD and _is_doubtful(word, frequency, common):
            cost += _DOUBTFUL
        yield Entry(word, word, cost)
        for symbols, label in other_spellings(word, language):
            yield Entry(symbols, label, cost, extra=_OTHER_SPELLING)


def _is_doubtful(word: str, frequency: float, common: Mapping[str, float]) -> bool:
    """Whether a rare word fits by accident, or is two far commoner ones that were run together."""
    if len(word) <= _SHORT_WORD:
        return len(word) > 3  # shorter ones are charged in every language
    for place in range(2, len(word) - 1):
        if word[:place] in common and word[place:] in common:
            rarer, commoner = sorted((common[word[:place]], common[word[place:]]))
            if rarer > 100 * frequency and commoner > _FUNCTION_WORD:
                return True
    return False


def other_spellings(word: str, language: str) -> Iterator[tuple[str, str]]:
    """Letters that stand for a listed word, each with the word that is then given out."""
    for pattern, written in _FOLDED.get(language, ()):
        for match in _compiled(pattern).finditer(word):
            unfolded = word[: match.start()] + written + word[match.end() :]
            yield unfolded, unfolded
    if not word.isascii() and (plain := word.translate(_stand_ins(language))) != word:
        yield plain, word


_compiled = cache(regex.compile)


@cache
def _stand_ins(language: str) -> dict[int, str]:
    return str.maketrans(_STAND_INS.get(language, {}))
