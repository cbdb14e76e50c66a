"""Make CTC matrices that spell a text, by letters or by any convention of word pieces."""

from itertools import pairwise

import numpy as np

BLANK = "<blank>"
_VISIBLE = [*range(33, 127), *range(161, 173), *range(174, 256)]
_AS_CHARACTER = {byte: chr(byte) for byte in _VISIBLE} | {
    byte: chr(256 + n) for n, byte in enumerate(b for b in range(256) if b not in _VISIBLE)
}


def _cut(units, rng):
    cuts = sorted({0, len(units), *rng.integers(0, len(units), len(units) // 2).tolist()})
    return ["".join(units[first:last]) for first, last in pairwise(cuts)]


def _byte_fallback(word, rng):
    pieces = _cut(["▁", *word], rng)
    return [
        token
        for piece in pieces
        for token in ([piece] if piece.replace("▁", "").isascii() else _as_bytes(piece))
    ]


def _as_bytes(piece):
    return ["▁"] * piece.count("▁") + [f"<0x{b:02X}>" for b in piece.replace("▁", "").encode()]


def _marked(pieces, first="{}", others="{}", last=None):
    forms = [first, *[others] * (len(pieces) - 1)]
    forms[-1] = last or forms[-1]
    return [form.format(piece) for form, piece in zip(forms, pieces, strict=True)]


# For each: a word's tokens, and some pieces that any such vocabulary has.
CONVENTIONS = {
    "letters": (lambda word, rng: [*word, " "], []),
    "sentencepiece": (lambda word, rng: _cut(["▁", *word], rng), ["▁{}"]),
    "byte fallback": (_byte_fallback, ["▁{}"]),
    "byte level": (
        lambda word, rng: _cut([_AS_CHARACTER[byte] for byte in f" {word}".encode()], rng),
        ["Ġ{}"],
    ),
    "wordpiece": (lambda word, rng: _marked(_cut(word, rng), "{}", "##{}"), ["##{}"]),
    "continued": (lambda word, rng: _marked(_cut(word, rng), "{}@@", "{}@@", "{}"), ["{}@@"]),
    "ended": (lambda word, rng: _marked(_cut(word, rng), last="{}</w>"), ["{}</w>"]),
}


def tokenized(text, convention, rng):
    return [token for word in text.split() for token in CONVENTIONS[convention][0](word, rng)]


def vocabulary(convention, used):
    usual = [form.format(letter) for form in CONVENTIONS[convention][1] for letter in "etaoinshr"]
    return list(dict.fromkeys([BLANK, *"eE'é", *usual, *used]))


def sure_matrix(tokens, said, rng, sureness=0.9999):
    """Tokens last for a frame or more, and all of the doubt goes to one rival."""
    column, winners = {token: n for n, token in enumerate(tokens)}, []
    for token in said:
        gap = rng.integers(int(winners[-1:] == [column[token]]), 3)
        winners += [column[BLANK]] * gap + [column[token]] * rng.integers(1, 3)
    matrix = np.full((len(winners), len(tokens)), -30, np.float32)
    matrix[np.arange(len(winners)), rng.integers(0, len(tokens), len(winners))] = np.log1p(
        -sureness
    )
    matrix[np.arange(len(winners)), winners] = np.log(sureness)
    return matrix


def doubtful_matrix(tokens, slots):
    """A slot is a token or a map from tokens to probabilities. A blank frame follows each."""
    matrix = np.full((2 * len(slots), len(tokens)), -30, np.float32)
    matrix[1::2, tokens.index(BLANK)] = 0
    for place, slot in enumerate(slots):
        for token, chance in ({slot: 1} if isinstance(slot, str) else slot).items():
            matrix[2 * place, tokens.index(token)] = np.log(chance)
    return matrix
