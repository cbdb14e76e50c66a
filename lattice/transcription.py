"""A line of ARPAbet or IPA as a lattice.

Phones are separated by spaces, and ``|``, ``#``, ``_`` or ``<wb>`` may mark word boundaries. IPA
may also be written as dictionaries do, with spaces only between words.
"""

import re
from functools import lru_cache
from unicodedata import category, normalize

import numpy as np

from lattice.edges import BOUNDARY, EDGE, Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.graph import NOMINAL_SECONDS
from lattice.labels import is_marker, is_pause
from lattice.phones import ARPABET, arpabet_base, is_phone

_BOUNDARY_MARKS = {BOUNDARY, "|", "‖", "||", "#", "_", "/"}
_PUNCTUATION = str.maketrans("", "", "ˈˌ'.,;?!/[](){}-‿")
_TIES = "\u0361\u035c"
# Written as two symbols, these are most often one phone, so the lattice offers both readings.
_PAIRS = {"aɪ", "aʊ", "eɪ", "oʊ", "əʊ", "ɔɪ", "oɪ", "tʃ", "dʒ", "əɹ", "ɜɹ", "ər", "ɜr"}
_STRESSES = ("", "0", "1", "2")
# One alphabet serves nearly every line, so that the search prepares its match costs only once.
_USUAL = (
    *(
        phone + stress
        for phone in ARPABET
        for stress in (_STRESSES if phone[0] in "AEIOU" else [""])
    ),
    *sorted({*ARPABET.values(), *"aeogrɒɐɜɫ", "t͡ʃ", "d͡ʒ", "əʊ", "iː", "uː", "ɑː", "ɔː", "ɜː"}),
)


def phone_line(text: str, name: str = "") -> Lattice:
    phones = _phones(normalize("NFC", text).replace("|", " | ").split())
    spans = [(i, i + 1, phone) for i, phone in enumerate(phones)]
    for i in range(len(phones) - 1):
        pair = re.sub("[\u032fː]", "", phones[i] + phones[i + 1])
        if pair in _PAIRS:
            spans.append((i, i + 2, "ɚ" if pair[1] in "ɹr" else pair))
    alphabet, ids = _alphabet(frozenset(phone for _, _, phone in spans).difference(_USUAL))
    step = NOMINAL_SECONDS["phones"]
    rows = [(i, j, i * step, j * step, ids[phone], 0, 0) for i, j, phone in sorted(spans)]
    return Lattice(alphabet, np.array(rows, EDGE), len(phones), name)


@lru_cache(maxsize=256)
def _alphabet(unusual: frozenset[str]) -> tuple[Alphabet, dict[str, int]]:
    symbols = (*_USUAL, *sorted(unusual))
    return Alphabet(symbols, "phones", certain=True), {
        symbol: i for i, symbol in enumerate(symbols)
    }


def _phones(tokens: list[str]) -> list[str]:
    tokens = [BOUNDARY if token in _BOUNDARY_MARKS else token for token in tokens]
    tokens = [
        t for t in tokens if not (t.isascii() and (is_pause(t) or (is_marker(t) and t[0] != "[")))
    ]
    bare = [found for token in tokens if (found := token.translate(_PUNCTUATION))]
    spoken = [token for token in bare if token != BOUNDARY]
    if all(arpabet_base(token.upper()) for token in spoken) and not all(
        map(_is_ipa_letter, spoken)
    ):
        return [token if token == BOUNDARY else token.upper() for token in bare]
    groups = [
        [token] if token == BOUNDARY or arpabet_base(token) else _split(token) for token in bare
    ]
    groups = [["".join(group)] if "".join(group) in _USUAL else group for group in groups]
    # A diphthong with a diacritic, or a centring one, is two symbols and still no whole word.
    if any(len(group) > 2 for group in groups):
        return [phone for group in groups for phone in (BOUNDARY, *group)][1:]
    return [phone for group in groups for phone in group]


def _is_ipa_letter(token: str) -> bool:
    return len(token) == 1 and token.islower() and token != "y"


def _split(token: str) -> list[str]:
    """The IPA symbols of a token, each with its diacritics."""
    symbols: list[str] = []
    for letter in token.replace(":", "ː"):
        if symbols and (category(letter) in ("Mn", "Lm", "Sk") or symbols[-1][-1] in _TIES):
            symbols[-1] += letter
        elif category(letter) not in ("Mn", "Lm", "Sk"):
            symbols.append(letter)
    if not all(map(is_phone, symbols)) or (token.isascii() and not token.islower()):
        raise LexchartError(f"{token[:40]!r} is neither ARPAbet nor IPA")
    return symbols
