"""What one client may ask of the server."""

from dataclasses import dataclass

from recognizer.service.protocols.errors import ServiceError

MAX_TOKENS = 65_536
MAX_WORD_CHARACTERS = 200
MAX_ALTERNATIVES = 100
MAX_DELAY = 30.0  # Seconds. The chart behind the last committed word cannot be freed.
MAX_WAITING_EDGES = 1_000_000  # Since the last committed word; edges need not have times.
MAX_UTTERANCE_WORDS = 10_000  # Where all are kept until it ends. It is an hour of speech.
BRIEF_BYTES = 1 << 15  # A message that is unpacked in well under a millisecond.
TOKEN_SECONDS = 10.0  # How long a stranger may hold a connection.


@dataclass(frozen=True)
class Limits:
    message_bytes: int = 1 << 22
    connections: int = 1_000
    streams: int = 1_000
    added_words: int = 10_000
    grammar_size: int = 50_000
    beam: float = 30.0
    active: int = 2_000
    memory_bytes: int = 100_000_000  # Noise at the widest beam and longest delay takes 90 MB.
    idle_seconds: float = 300.0
    grace_seconds: float = 10.0


def at_most(limit: float, value: float, what: str, fatal: bool = True) -> None:
    if value > limit:
        raise ServiceError("limit", f"{what} is {value:g}; this server allows {limit:g}", fatal)
