"""Digits and signs as the words that are said for them. Numbers follow the Unicode CLDR's rules."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

import regex
from unicode_rbnf import FormatPurpose, RbnfEngine
from unicode_rbnf.engine import RbnfError

Readings = dict[str, float]
"""Words with spaces between them, and what each such reading costs in nats."""

ENGLISH = "en"
ENGLISH_SIGNS: dict[str, Readings] = {
    "&": {"and": 0}, "+": {"plus": 0}, "%": {"percent": 0}, "@": {"at": 0}, "=": {"equals": 0},
    "#": {"sharp": 0, "hash": 0.5, "number": 0.5}, "°": {"degrees": 0}, "−": {"minus": 0},
    "$": {"dollars": 0, "dollar": 0.5}, "€": {"euros": 0, "euro": 0.5},
    "£": {"pounds": 0, "pound": 0.5}, ".": {"": 0, "dot": 0.5}, "/": {"": 0, "slash": 1},
}  # fmt: skip
_LONGEST = 12  # digits; more are a code, which is read digit by digit


@cache
def _engine(language: str) -> RbnfEngine:
    return RbnfEngine.for_language(language)


def _words(language: str, number: int, purpose: FormatPurpose = FormatPurpose.CARDINAL) -> str:
    """Empty if the language has no rule for it."""
    with suppress(RbnfError, ValueError):
        text = _engine(language).format_number(number, purpose).text
        return " ".join(regex.findall(r"[\p{L}\p{M}']+", text.replace("\u00ad", "")))
    return ""


def language_of_numbers(is_listed: Callable[[str], object]) -> str | None:
    """The language whose words for two to nine a list has, or most of them."""
    best, most = None, 4
    for language in (ENGLISH, *sorted(RbnfEngine.get_supported_languages())):
        found = sum(bool(is_listed(_words(language, number))) for number in range(2, 10))
        if found > most:
            best, most = language, found
        if most == 8:
            break
    return best


def number_readings(written: str, language: str) -> Readings:
    """The ways to say digits, which may have points or commas among them and an English `th`."""
    if written[-1].isalpha():
        digits = written[:-2].replace(",", "")
        if len(digits) <= _LONGEST and digits.isdecimal():
            return {_words(language, int(digits), FormatPurpose.ORDINAL): 0}
        return number_readings(written[:-2], language)
    if language != ENGLISH:
        return _whole(regex.sub(r"[.,]", "", written), language, is_code=False)
    grouped = regex.fullmatch(r"\d{1,3}(?:,\d{3})+(?:\.\d+)?", written)
    first, *rest = regex.split(r"[.,]", written.replace(",", "") if grouped else written)
    readings = _whole(first, language, is_code=not (grouped or rest))
    if not rest:
        return readings
    for zero, cost in (("zero", 0.0), ("oh", 0.5)):
        after = "".join(f" point {_one_by_one(part, language)}" for part in rest)
        for before in [_least(readings), *([""] if first == "0" else [])]:
            readings.setdefault((before + after).replace("zero", zero).strip(), cost)
    if len(rest) == 1 and len(rest[0]) == 2 and rest[0][0] != "0":  # a version or a price
        readings[f"{_least(readings)} point {_words(language, int(rest[0]))}"] = 1.0
    return {words: cost for words, cost in readings.items() if "point" in words}


def _least(readings: Readings) -> str:
    return min(readings, key=readings.__getitem__)


def _one_by_one(digits: str, language: str) -> str:
    return " ".join(_words(language, int(digit)) for digit in digits)


def _whole(digits: str, language: str, is_code: bool) -> Readings:
    """With `is_code` it may also be a year, a room or a model, which is read in pairs."""
    single = _one_by_one(digits, language)
    if len(digits) > _LONGEST or (int(digits[0]) == 0 and len(digits) > 1):
        return {single: 0} | ({single.replace("zero", "oh"): 0} if language == ENGLISH else {})
    number = int(digits)
    found = [(_words(language, number), 0.0), (single, 2.0 if len(digits) < 3 else 1.0)]
    if len(digits) == 4 and (is_code or language != ENGLISH):
        found.insert(0, (_words(language, number, FormatPurpose.YEAR), 0.0))
    if language == ENGLISH:
        found.append((found[-2][0].replace("hundred ", "hundred and "), 1.0))
        found.append((single.replace("zero", "oh"), 2.0 if len(digits) < 3 else 1.0))
        if is_code and len(digits) == 3 and number % 100 >= 10:
            found.append(
                (f"{_words(language, number // 100)} {_words(language, number % 100)}", 0.5)
            )
    readings: Readings = {}
    for words, cost in found:
        if words:
            readings.setdefault(words, cost)
    return readings
