"""A line of ARPAbet or IPA as a lattice.

Phones are separated by spaces, and ``|``, ``#``, ``_`` or ``<wb>`` may mark word boundaries. IPA
may also be written as dictionaries do, with spaces only between words.
"""

import re
from functools import lru_cache
from unicodedata import category, normalize

import numpy as np

from lattice.edges import BOUNDARY, EDGE, EMPTY, Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.graph import NOMINAL_SECONDS
from lattice.labels import is_marker, is_pause
from lattice.phones import ARPABET, arpabet_base, is_phone

_BOUNDARY_MARKS = {BOUNDARY, "|", "‖", "||", "#", "_", "/"}
_PUNCTUATION = str.maketrans("", "", "ˈˌ'.,;?!/[](){}-‿")
_TIES = "\u0361\u035c"
# Written as two symbols, these are most often one phone, so the lattice offers both readings.
_PAIRS = {"aɪ", "aʊ", "eɪ", "oʊ", "əʊ", "ɔɪ", "oɪ", "tʃ", "dʒ", "əɹ", "ɜɹ", "ər", "ɜr"}
# Narrow transcriptions write how English says a phone where dictionaries write the phone itself.
_ALLOPHONES = {"ɾ": ("t", "d"), "ʔ": ("t", ""), "DX": ("T", "D"), "Q": ("T", "")}
_SYLLABIC = {
    **{f"{consonant}\u0329": ("ə", consonant) for consonant in "lɫmn"},
    **{f"E{consonant}": ("AH0", consonant) for consonant in "LMN"},
}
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
    """Every reading of the line. They all score 0, so the model chooses among them."""
    phones, spans = _readings(text)
    alphabet, ids = _alphabet(frozenset(phone for _, _, phone in spans if phone).difference(_USUAL))
    step = NOMINAL_SECONDS["phones"]
    rows = [
        (i, j, i * step, j * step, ids.get(phone, EMPTY), 0, 0) for i, j, phone in sorted(spans)
    ]
    return Lattice(alphabet, np.array(rows, EDGE), len(phones), name)


def broad_phones(text: str) -> list[str]:
    """The one reading that a dictionary would write, without word boundaries."""
    phones, _ = _readings(text)
    broad: list[str] = []
    for phone in phones:
        if broad and (joined := _joined(broad[-1], phone)):
            broad[-1] = joined
        else:
            broad.append(phone)
    return [phone for phone in broad if phone != BOUNDARY]


def _readings(text: str) -> tuple[list[str], list[tuple[int, int, str]]]:
    """The line's phones, and spans of them that can each be read as one phone."""
    phones: list[str] = []
    spans = []
    for phone in _phones(normalize("NFC", text).replace("|", " | ").split()):
        if phone in _SYLLABIC:
            spans.append((len(phones), len(phones) + 2, phone))
        phones += _SYLLABIC.get(phone, [phone])
    for i, phone in enumerate(phones):
        spans += [(i, i + 1, reading) for reading in (phone, *_ALLOPHONES.get(phone, ()))]
        if i and (joined := _joined(phones[i - 1], phone)):
            spans.append((i - 1, i + 1, joined))
    return phones, spans


def _joined(first: str, second: str) -> str | None:
    pair = re.sub("[\u032fː]", "", first + second)
    if pair not in _PAIRS:
        return None
    return "ɚ" if pair[1] in "ɹr" else pair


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
