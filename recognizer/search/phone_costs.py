"""Default match costs for phones, in nats, for a front end of which nothing has been learned."""

from functools import lru_cache

from lattice.phones import phone_distance
from lexicon.networks.network import RESERVED_SYMBOLS

NEAREST_PHONE, FARTHEST_PHONE = 2.0, 11.0
SKIPPED_PHONE, MISSING_PHONE = 7.0, 7.0
SKIPPED_NOISE = 0.5


@lru_cache(maxsize=8192)
def phone_costs(token: str, symbols: tuple[str, ...]) -> tuple[dict[int, float], float]:
    """What it costs to hear a token as each symbol, and to skip it."""
    matches = {}
    for number, symbol in list(enumerate(symbols))[len(RESERVED_SYMBOLS) :]:
        distance = 0.0 if token == symbol else phone_distance(token, symbol)
        if distance is not None:
            spread = FARTHEST_PHONE - NEAREST_PHONE
            matches[number] = NEAREST_PHONE + spread * distance if distance else 0.0
    return matches, SKIPPED_PHONE if matches else SKIPPED_NOISE


def missing_phones(symbols: tuple[str, ...]) -> list[float]:
    """What it costs that no token stands for each symbol."""
    return [MISSING_PHONE] * len(symbols)
