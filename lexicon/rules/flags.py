"""Flag diacritics, such as `@P.CASE.GEN@`: symbols that set or test a feature and spell nothing.

A feature's setting is a number: 0 while it is unset, v for its value v, and -v for "not v".
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

FLAG = re.compile(r"@([PNRDCU])\.([^.@\s]+)(?:\.([^@\s]+))?@")
POSITIVE, NEGATIVE, CLEAR, REQUIRE, DISALLOW, UNIFY = range(6)
BLOCKED = -(2**31)


class Flag(NamedTuple):
    operation: int
    feature: int
    value: int  # 0, if it names none.


def flags_among(symbols: Iterable[str]) -> frozenset[str]:
    return frozenset(filter(FLAG.fullmatch, symbols))


def number_flags(symbols: Iterable[str]) -> dict[str, Flag]:
    features: dict[str, int] = {}
    values: dict[str | None, int] = {None: 0}
    return {
        match[0]: Flag(
            "PNCRDU".index(match[1]),
            features.setdefault(match[2], len(features)),
            values.setdefault(match[3], len(values)),
        )
        for match in map(FLAG.fullmatch, symbols)
        if match
    }


def next_setting(operation: int, value: int, setting: int) -> int:
    """What a flag makes of its feature's setting, or BLOCKED."""
    if operation <= CLEAR:
        return value if operation == POSITIVE else -value if operation == NEGATIVE else 0
    compatible = setting == value or (setting < 0 and setting != -value)
    if operation == UNIFY:
        return value if compatible or setting == 0 else BLOCKED
    if value == 0:
        passes = (setting != 0) == (operation == REQUIRE)
    else:
        passes = setting == value if operation == REQUIRE else not compatible
    return setting if passes else BLOCKED
