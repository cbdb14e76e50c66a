"""How alike two phones sound, from phonetic features, in ARPAbet or IPA.

A consonant is a place, a manner and a voicing; a vowel is a point on the vowel chart. A token is a
row of such sounds, so diphthongs and clusters need no table of their own.
"""

import re
from functools import lru_cache
from typing import NamedTuple
from unicodedata import category, normalize

ARPABET = {
    "AA": "ɑ", "AE": "æ", "AH": "ʌ", "AO": "ɔ", "AW": "aʊ", "AY": "aɪ", "EH": "ɛ", "ER": "ɝ",
    "EY": "eɪ", "IH": "ɪ", "IY": "i", "OW": "oʊ", "OY": "ɔɪ", "UH": "ʊ", "UW": "u",
    "B": "b", "CH": "tʃ", "D": "d", "DH": "ð", "F": "f", "G": "ɡ", "HH": "h", "JH": "dʒ", "K": "k",
    "L": "l", "M": "m", "N": "n", "NG": "ŋ", "P": "p", "R": "ɹ", "S": "s", "SH": "ʃ", "T": "t",
    "TH": "θ", "V": "v", "W": "w", "Y": "j", "Z": "z", "ZH": "ʒ",
    # TIMIT's additions
    "AX": "ə", "AXR": "ɚ", "IX": "ɨ", "UX": "ʉ", "DX": "ɾ", "EL": "l", "EM": "m", "EN": "n",
    "ENG": "ŋ", "NX": "n", "HV": "ɦ", "Q": "ʔ", "WH": "ʍ",
}  # fmt: skip
# A stress digit, then Kaldi's mark for the position in the word.
_ARPABET_TOKEN = re.compile(r"([A-Z]{1,3})[012]?(?:_[BIES])?")


class _Consonant(NamedTuple):
    place: float  # 0 at the lips, 1 at the glottis
    manner: str
    voiced: bool


class _Vowel(NamedTuple):
    height: float
    backness: float
    rounded: bool
    rhotic: bool = False


_Sound = _Consonant | _Vowel

# The IPA chart: a voiceless and a voiced column for each place.
_PLACES = (0.0, 0.1, 0.22, 0.32, 0.44, 0.5, 0.6, 0.72, 0.82, 0.9, 1.0)
_CHART = {
    "stop":        "pb .. .. td .. ʈɖ cɟ kɡ qɢ .. ʔ.",
    "affricate":   ".. .. .. ʦʣ ʧʤ .. ʨʥ .. .. .. ..",
    "fricative":   "ɸβ fv θð sz ʃʒ ʂʐ çʝ xɣ χʁ ħʕ hɦ",
    "nasal":       ".m .ɱ .. .n .. .ɳ .ɲ .ŋ .ɴ .. ..",
    "tap":         ".ʙ .ⱱ .. .ɾ .. .ɽ .. .. .ʀ .. ..",
    "lateral":     ".. .. .. ɬl .ɮ .ɭ .ʎ .ʟ .. .. ..",
    "approximant": "ʍw .ʋ .. .. .ɹ .ɻ .j .ɰ .. .. ..",
}  # fmt: skip
_VOWELS = {  # unrounded and rounded: height, backness
    "iy": (1.0, 0.0), "ɨʉ": (0.9, 0.5), "ɯu": (1.0, 1.0), "ɪʏ": (0.78, 0.2), ".ʊ": (0.78, 0.8),
    "eø": (0.62, 0.0), "ɘɵ": (0.62, 0.5), "ɤo": (0.6, 1.0), "ə.": (0.48, 0.52), "ɛœ": (0.38, 0.1),
    ".ɔ": (0.3, 1.0), "æ.": (0.15, 0.1), "ɐ.": (0.25, 0.55), "aɶ": (0.0, 0.45), "ɑɒ": (0.03, 0.9),
}  # fmt: skip
_SOUNDS: dict[str, _Sound] = {
    letter: _Consonant(place, manner, bool(voiced))
    for manner, row in _CHART.items()
    for place, pair in zip(_PLACES, row.split(), strict=True)
    for voiced, letter in enumerate(pair)
    if letter != "."
}
_SOUNDS |= {
    letter: _Vowel(height, backness, bool(rounded))
    for pair, (height, backness) in _VOWELS.items()
    for rounded, letter in enumerate(pair)
    if letter != "."
}
_SOUNDS["ɝ"] = _Vowel(0.48, 0.52, rounded=False, rhotic=True)

# Spellings that broad transcriptions of English use for one and the same phone.
_SAME = {
    "tʃ": "ʧ", "dʒ": "ʤ", "tɕ": "ʨ", "dʑ": "ʥ", "g": "ɡ", "r": "ɹ", "ɫ": "l", "ʌ": "ə", "ɚ": "ɝ",
    "ə˞": "ɝ", "ɜ˞": "ɝ", "ɜ": "ɝ", "əʊ": "oʊ", "ɓ": "b", "ɗ": "d", "ɕ": "ʃ", "ʑ": "ʒ", "ɥ": "j",
    "ᵻ": "ɪ", "ai": "aɪ", "au": "aʊ", "ei": "eɪ", "ou": "oʊ", "ɔi": "ɔɪ", "oɪ": "ɔɪ",
}  # fmt: skip
_SPELLING = re.compile("|".join(sorted(_SAME, key=len, reverse=True)))
_NEAR_MANNERS = {
    frozenset(("stop", "affricate")): 0.2,
    frozenset(("affricate", "fricative")): 0.18,
    frozenset(("stop", "tap")): 0.12,
    frozenset(("stop", "fricative")): 0.3,
    frozenset(("stop", "nasal")): 0.4,
    frozenset(("lateral", "approximant")): 0.25,
    frozenset(("tap", "approximant")): 0.25,
    frozenset(("tap", "lateral")): 0.3,
    frozenset(("nasal", "lateral")): 0.38,
}
_GLIDES = {_SOUNDS[glide]: _SOUNDS[vowel] for glide, vowel in ("ji", "wu", "ɹɝ", "ɻɝ", "ɰɯ", "lʊ")}


def arpabet_base(token: str) -> str | None:
    """The ARPAbet phone that ``token`` names, without its stress."""
    match = _ARPABET_TOKEN.fullmatch(token)
    return match[1] if match and match[1] in ARPABET else None


def is_phone(token: str) -> bool:
    return bool(_sounds(token))


@lru_cache(maxsize=4096)
def count_vowels(token: str) -> int:
    """0 for a consonant, and 2 for a diphthong."""
    return sum(isinstance(sound, _Vowel) for sound in _sounds(token))


def phone_distance(token: str, phone: str) -> float | None:
    """0 for the same phone, up to 1 for unlike ones; None if either is no speech sound."""
    heard, meant = _sounds(token), _sounds(phone)
    if not heard or not meant:
        return None
    shorter, longer = sorted((heard, meant), key=len)
    if len(shorter) == len(longer):
        distances = list(map(_distance, shorter, longer))
        return (max(distances) + sum(distances) / len(distances)) / 2
    # A diphthong is heard mostly as its first vowel; a glide before a vowel is the lesser part.
    nucleus = next((sound for sound in longer if isinstance(sound, _Vowel)), longer[0])
    nearest = min(
        _distance(part, sound) + (0.1 if sound is nucleus else 0.35)
        for part in shorter
        for sound in longer
    )
    return min(1.0, nearest)


@lru_cache(maxsize=4096)
def _sounds(token: str) -> tuple[_Sound, ...]:
    if base := arpabet_base(token):
        token = ARPABET[base]
    letters = "".join(
        letter
        for letter in normalize("NFD", token).replace("c\u0327", "ç")
        if letter == "˞" or category(letter) not in ("Mn", "Lm", "Sk")
    )
    letters = _SPELLING.sub(lambda match: _SAME[match[0]], letters).replace("˞", "")
    if len(letters) > 3 or any(letter not in _SOUNDS for letter in letters):
        return ()
    return tuple(_SOUNDS[letter] for letter in letters)


def _distance(one: _Sound, other: _Sound) -> float:
    if one == other:
        return 0.0
    if isinstance(one, _Vowel) and isinstance(other, _Vowel):
        apart = 0.6 * abs(one.height - other.height) + 0.35 * abs(one.backness - other.backness)
        apart += 0.08 * (one.rounded != other.rounded) + 0.2 * (one.rhotic != other.rhotic)
        return min(0.75, 0.08 + apart)
    if isinstance(one, _Consonant) and isinstance(other, _Consonant):
        apart = 0.18 * (one.voiced != other.voiced)
        if one.place != other.place:
            apart += 0.15 + min(0.22, 0.5 * abs(one.place - other.place))
        if one.manner != other.manner:
            apart += _NEAR_MANNERS.get(frozenset((one.manner, other.manner)), 0.5)
        return min(1.0, 0.08 + apart)
    consonant, vowel = (one, other) if isinstance(one, _Consonant) else (other, one)
    if consonant not in _GLIDES:
        return 1.0
    return min(
        1.0, (0.5 if consonant == _SOUNDS["l"] else 0.25) + _distance(_GLIDES[consonant], vowel)
    )
