"""Flag diacritics, such as `@P.CASE.GEN@`: symbols that set or test a feature and spell nothing."""

import re
from collections.abc import Iterable
from typing import NamedTuple

FLAG = re.compile(r"@([PNRDCUE])\.([^.@\s]+)(?:\.([^@\s]+))?@")


class Flag(NamedTuple):
    operation: str
    feature: str
    value: str | None


def parse_flag(symbol: str) -> Flag | None:
    match = FLAG.fullmatch(symbol)
    return Flag(match[1], match[2], match[3]) if match else None


def flags_among(symbols: Iterable[str]) -> frozenset[str]:
    return frozenset(filter(FLAG.fullmatch, symbols))
