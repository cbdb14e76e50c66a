"""Matrices of 1,024 word pieces that spell English news, with rivals or without."""

import json
import re
from collections import Counter
from pathlib import Path

import numpy as np

from scripts.common import DATA

_COLUMNS, _LINES = 1024, 200
_SURENESS = 0.9
_BLANKS = 2  # after each token, which makes about as many frames as speech has at 40 ms


def _vocabulary(words: list[str]) -> list[str]:
    """The letters, and the runs of letters that would save most tokens."""
    runs = Counter(
        word[start : start + size]
        for word in words
        for size in range(2, len(word) + 1)
        for start in range(len(word) - size + 1)
    )
    letters = sorted(set("".join(words)))
    longer = sorted(runs, key=lambda run: -runs[run] * (len(run) - 1))
    return ["<blank>", *letters, *longer][:_COLUMNS]


def write_pieces(folder: Path, rivals: int) -> Path:
    """Each token is 90% sure, and its rivals, drawn at random, share the rest."""
    lines = (DATA / "text" / "en-news.txt").read_text("utf-8").lower().splitlines()
    said = [["▁" + word for word in re.findall("[a-z']+", line)] for line in lines]
    tokens = _vocabulary([word for words in said for word in words])
    longest_first = re.compile("|".join(sorted(tokens[1:], key=len, reverse=True)))
    rng, matrices = np.random.default_rng(0), []
    for words in filter(None, said[:_LINES]):
        pieces = [tokens.index(piece) for piece in longest_first.findall("".join(words))]
        matrix = np.full((len(pieces) * (1 + _BLANKS), _COLUMNS), 1e-9, np.float32)
        matrix[:, 0] = 1
        for frame, piece in zip(matrix[:: 1 + _BLANKS], pieces, strict=True):
            others = rng.choice(np.delete(np.arange(1, _COLUMNS), piece - 1), rivals, replace=False)
            frame[others] = (1 - _SURENESS) / max(rivals, 1)
            frame[0], frame[piece] = 1e-9, _SURENESS if rivals else 1
        matrices.append(np.log(matrix))
    folder.mkdir()
    (folder / "tokens.json").write_text(json.dumps(tokens))
    np.savez(folder / "matrices.npz", *matrices)
    return folder
