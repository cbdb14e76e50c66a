"""The heaviest requests of each kind that a server's default limits allow.

Each function gives the messages of one connection. No two connections send the same words or
settings, so that no cache of the server's can help.
"""

import string
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import wordfreq

from lattice.compiled import Array
from recognizer.service.protocols.framing import Message

Messages = Iterator[Message]

SAMPLES = Path(__file__).parents[2] / "docs" / "samples"
MOST_BYTES = (1 << 22) - 200
WIDEST = {"beam": 30, "max_active": 2_000, "max_delay": 30}
CTC = {"type": "open", "input": "ctc", "profile": "hama"}
NBEST, FINISH = {"type": "nbest", "n": 100}, {"type": "finish"}
PHONES = "AA AE AH B D EH ER F IH IY K L M N OW P R S T Z".split()  # noqa: SIM905


def frames(matrix: Array) -> Message:
    return {"type": "frames", "data": matrix.tobytes(), "shape": matrix.shape, "dtype": "float16"}


def speech(seconds: float) -> Message:
    sample = np.load(SAMPLES / "speech.npy")
    return frames(np.resize(sample, (round(50 * seconds), sample.shape[1])))


def _noise(chance: Random, count: int, columns: int) -> Message:
    shares = np.random.default_rng(chance.getrandbits(32)).dirichlet([0.1] * columns, count)
    return frames(np.log(shares + 1e-7).astype(np.float16))


def _nonsense(chance: Random, length: int) -> str:
    return "".join(chance.choices(string.ascii_lowercase, k=length))


@cache
def _common_words() -> list[str]:
    return [word for word in wordfreq.top_n_list("en", 20_000) if word.isalpha() and word.isascii()]


def _phrase(chance: Random, words: int) -> str:
    return " ".join(chance.choices(_common_words(), k=words))


def widest_beam(chance: Random) -> Messages:
    yield from (CTC | WIDEST, speech(210), _noise(chance, 10_000, 191), FINISH)


def nbest_at_widest_beam(chance: Random) -> Messages:
    yield from (CTC | WIDEST | {"nbest": True}, speech(15), NBEST, speech(210), NBEST, FINISH)


def nbest_of_an_hour(chance: Random) -> Messages:
    yield from (CTC | {"nbest": True, "morphs": True}, *[speech(210)] * 17, FINISH, NBEST)


def nbest_of_letters(chance: Random) -> Messages:
    tokens = ["<blank>", " ", *string.ascii_letters, *".,'-"]
    yield {"type": "open", "input": "ctc", "tokens": tokens, "nbest": True, **WIDEST}
    yield from (_noise(chance, 1_000, len(tokens)), NBEST, FINISH)


def dense_lattice(chance: Random) -> Messages:
    yield {"type": "open", "input": "edges", "symbols": PHONES, **WIDEST}
    edges = [[n // 9, n // 9 + 1 + n % 3, chance.randrange(20), -1.0] for n in range(99_000)]
    yield from ({"type": "edges", "edges": edges}, FINISH)


def lattice_that_never_meets(chance: Random) -> Messages:
    """Every vertex has an edge to the last, so no hypothesis can be freed."""
    yield {"type": "open", "input": "edges", "symbols": PHONES, **WIDEST}
    ends = [(n, end) for n in range(49_000) for end in (n + 1, 50_000)]
    yield {"type": "edges", "edges": [[*pair, chance.randrange(20)] for pair in ends]}
    yield FINISH


def word_symbols(chance: Random) -> Messages:
    symbols = list({_nonsense(chance, 12) for _ in range(65_536)})
    yield from ({"type": "open", "input": "edges", "labels": "words", "symbols": symbols}, FINISH)


def word_pieces(chance: Random) -> Messages:
    tokens = ["<blank>", *{"▁"[: n % 2] + _nonsense(chance, 56) for n in range(65_535)}]
    yield {"type": "open", "input": "ctc", "tokens": tokens, **WIDEST}
    yield from (_noise(chance, 30, len(tokens)), FINISH)


def odd_characters(chance: Random) -> Messages:
    tokens = ["<blank>", *map(chr, chance.sample(range(0x10000, 0x30000), 65_535))]
    yield from ({"type": "open", "input": "ctc", "tokens": tokens}, FINISH)


def odd_phones(chance: Random) -> Messages:
    marks = "ʰʲʷːˤ̩̥̪̃ʼ"
    symbols = {chance.choice("ptkəɪʃŋ") + "".join(chance.sample(marks, 6)) for _ in range(65_536)}
    yield {"type": "open", "input": "edges", "labels": "phones", "symbols": list(symbols)}
    yield FINISH


def new_settings(chance: Random) -> Messages:
    for _ in range(200):
        yield from (CTC | {"lm_weight": chance.random()}, FINISH)


def text(chance: Random) -> Messages:
    yield {"type": "open", "input": "text", "morphs": True}
    yield from ({"type": "text", "text": _nonsense(chance, 20_000) * 200}, FINISH)


def nbest_of_text(chance: Random) -> Messages:
    line = _phrase(chance, 2_000).replace(" ", "")[:10_000]
    yield {"type": "open", "input": "text", "nbest": True, "morphs": True}
    yield from ({"type": "text", "text": line}, NBEST, FINISH)


def audio(chance: Random) -> Messages:
    """At a byte a sample and 1,000 samples a second, one message lasts over an hour."""
    import soundfile

    sample = soundfile.read(SAMPLES / "speech.flac", dtype="<i2")[0]
    opening = {"type": "open", "input": "pcm", "live": chance.random() < 0.5, **WIDEST}
    yield from (opening, {"type": "pcm", "data": np.resize(sample, MOST_BYTES // 2).tobytes()})
    yield from (FINISH, opening | {"rate": 1_000, "sample_format": "u8"})
    yield from ({"type": "pcm", "data": chance.randbytes(MOST_BYTES)}, FINISH)


def boosts(chance: Random) -> Messages:
    """Now and then a chunk is searched, for which the phrases so far must be laid out."""
    yield CTC
    for number in range(10_000):
        yield {"type": "boost", "word": _phrase(chance, 16)[:200].strip(), "amount": 50}
        yield from [speech(0.5)] * (number % 100 == 0)


def added_words(chance: Random) -> Messages:
    yield CTC
    for number in range(10_000):
        yield {"type": "add", "word": _nonsense(chance, 200), "word_class": "verb"}
        yield from [speech(0.5)] * (number % 100 == 0)


def large_grammar(chance: Random) -> Messages:
    words = [_nonsense(chance, 12) for _ in range(10_000)]
    grammar = "\n".join(" ".join(chance.choices(words, k=4)) for _ in range(9_000))
    yield from (CTC | WIDEST | {"grammar": grammar}, speech(210), FINISH)


def ambiguous_grammar(chance: Random) -> Messages:
    """Following it word by word takes all the steps that are allowed, and it is then refused."""
    grammar = f"public <{_nonsense(chance, 9)}> = (a | b)* a {'(a | b) ' * 30};"
    yield from (CTC, {"type": "grammar", "grammar": grammar}, FINISH)


def analyses(chance: Random) -> Messages:
    for number in range(200):
        word = _phrase(chance, 50).replace(" ", "") if number % 2 else _nonsense(chance, 200)
        yield {"type": "analyze", "word": word[:200], "limit": 100}


def crowded_messages(chance: Random) -> Messages:
    yield from [{"type": "status", "unread": [[_nonsense(chance, 2)] * 99_000] * 10}] * 5


KINDS: dict[str, Callable[[Random], Messages]] = {
    kind.__name__: kind
    for kind in (
        *(widest_beam, nbest_at_widest_beam, nbest_of_an_hour, nbest_of_letters),
        *(dense_lattice, lattice_that_never_meets),
        *(word_symbols, word_pieces, odd_characters, odd_phones, new_settings),
        *(text, nbest_of_text, audio, boosts, added_words),
        *(large_grammar, ambiguous_grammar, analyses, crowded_messages),
    )
}
