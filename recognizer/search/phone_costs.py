"""Default match costs for phones, in nats, for a front end of which nothing has been learned.

They rest on phonetic features and on what holds for speech at large. The few sizes were chosen on
three unlike inputs together: a CTC model, an HMM's phone lattices and Wiktionary's transcriptions.
"""

from functools import lru_cache

from lattice.phones import count_vowels, phone_distance
from lexicon.networks.network import RESERVED_SYMBOLS

ANOTHER_PHONE = 1.5
"""What any mishearing costs. The distance between the two phones, from 0 to 1, adds to it."""
ANOTHER_TYPED_PHONE = 2.0
"""Typed phones differ from the dictionary's by accent alone. At 1.5, nonsense passes for words."""
CONSONANT_DISTANCE = 9.0
VOWEL_DISTANCE = 4.5
"""Vowels shade into each other, and accents and dictionaries differ mostly in them."""
SCHWA_DISTANCE = 2.7
"""Any single vowel may be reduced to a schwa, and a careful speaker undoes that."""
SKIPPED_PHONE, SKIPPED_NOISE = 7.5, 0.5
MISSING_PHONE, MISSING_WEAK_PHONE = 7.5, 6.0
_NEAREST_VOWEL = 0.3  # any nearer, and an unknown word would trade its vowels for commoner ones
_WEAK_PHONES = "əɪtdðhwj"  # those that quick speech drops


@lru_cache(maxsize=8192)
def phone_costs(
    token: str, symbols: tuple[str, ...], is_typed: bool = False
) -> tuple[dict[int, float], float]:
    """What it costs to hear a token as each symbol, and to skip it."""
    matches, least = {}, ANOTHER_TYPED_PHONE if is_typed else ANOTHER_PHONE
    for number, symbol in list(enumerate(symbols))[len(RESERVED_SYMBOLS) :]:
        distance = 0.0 if token == symbol else phone_distance(token, symbol)
        if distance is not None:
            matches[number] = least + _mishearing(token, symbol, distance) if distance else 0.0
    return matches, SKIPPED_PHONE if matches else SKIPPED_NOISE


def missing_phones(symbols: tuple[str, ...]) -> list[float]:
    """What it costs that no token stands for each symbol."""
    return [MISSING_WEAK_PHONE if _is_one_of(s, _WEAK_PHONES) else MISSING_PHONE for s in symbols]


def _mishearing(token: str, symbol: str, distance: float) -> float:
    vowels = count_vowels(token), count_vowels(symbol)
    if 0 in vowels:
        return CONSONANT_DISTANCE * distance
    is_reduced = vowels == (1, 1) and (_is_one_of(token, "ə") or _is_one_of(symbol, "ə"))
    scale = SCHWA_DISTANCE if is_reduced else VOWEL_DISTANCE
    return scale * max(distance, _NEAREST_VOWEL)


@lru_cache(maxsize=4096)
def _is_one_of(token: str, phones: str) -> bool:
    return any(phone_distance(token, phone) == 0 for phone in phones)
