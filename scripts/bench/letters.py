"""Letter and word-piece models, beside their best path and ctc-beam-decoder, pyctcdecode's twin.

Parts: `accuracy`; `sure`, for text that is right already; and `strong`, for the output of
wav2vec 2.0, which is held out.
"""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from lattice.compiled import Array
from lattice.conventions import SPACE, is_special, spellings
from lattice.tokens import fit_tokens
from recognizer import Recognizer, build_ctcdecoder
from scripts.bench.peers.inputs import arpa_file, cached
from scripts.bench.peers.wav2vec import write_matrices
from scripts.common import DATA, chosen, print_table

Decode = Callable[[Array], str]

LARGE_SETS = [
    *(f"{model}-{how}" for model in ("easyocr", "ppocr") for how in ("clean", "mid", "hard")),
    *(f"speech-{k}-{who}" for k in ("letters", "pieces") for who in ("arctic", "clean", "other")),
]
SETS = [*LARGE_SETS, "real-wav2vec2", "real-wordpiece128", "real-bentham"]
_PEER_WEIGHTS = {"speech-letters": (0.7, 2.0), "speech-pieces": (0.5, 0.0)}
"""Its best alpha and beta on these sets. Elsewhere it has its defaults."""
_SURENESS = 0.9999


class LetterSet(NamedTuple):
    name: str
    tokens: list[str]
    matrices: list[Array]
    transcripts: list[str]

    @property
    def frame_seconds(self) -> float:
        return 0.04 if self.name.startswith("speech") else 0.02

    def error_rate(self, texts: Sequence[str]) -> float:
        pairs = [
            (self._words(a), self._words(b)) for a, b in zip(texts, self.transcripts, strict=True)
        ]
        return 100 * sum(Levenshtein.distance(*p) for p in pairs) / sum(len(p[1]) for p in pairs)

    def _words(self, text: str) -> list[str]:
        """OCR is scored exactly, speech in lower case, and handwriting without its marks too."""
        if "ocr" in self.name:
            return text.split()
        return (re.sub(r"[^\w ]", "", text) if "bentham" in self.name else text).lower().split()


def read_set(name: str) -> LetterSet:
    folder = DATA / "letters" / name
    tokens = json.loads((folder / "tokens.json").read_text("utf-8"))
    return _with_transcripts(name, tokens, folder / "matrices.npz", folder)


def _strong_set(folder: str, is_noisy: bool) -> LetterSet:
    name = f"wav2vec2-{folder}{'-noisy' * is_noisy}"
    path = cached(f"{name}.npz", partial(write_matrices, folder, is_noisy))
    return _with_transcripts(name, np.load(path)["tokens"].tolist(), path, DATA / "speech" / folder)


def _with_transcripts(name: str, tokens: list[str], path: Path, folder: Path) -> LetterSet:
    rows = [row.split("\t") for row in (folder / "transcripts.tsv").read_text("utf-8").splitlines()]
    with np.load(path) as archive:
        matrices = [archive[key] for key, _ in rows]
    return LetterSet(name, tokens, matrices, [text for _, text in rows])


def _labels(tokens: Sequence[str]) -> list[str]:
    """What each column spells, with nothing for the blank."""
    symbols = fit_tokens(tokens, len(tokens)).alphabet.symbols
    return [
        "".join(one for one in letters if not is_special(one)) for letters in spellings(symbols)
    ]


def best_path(data: LetterSet) -> Decode:
    labels = _labels(data.tokens)

    def decode(matrix: Array) -> str:
        best = matrix.argmax(axis=1)
        return "".join(labels[token] for token in best[np.diff(best, prepend=-1) != 0])

    return decode


def peer(data: LetterSet) -> Decode:
    """Its language model has no capitals, so tokens of one case are given in lower case."""
    import ctc_beam_decoder

    blank, labels = fit_tokens(data.tokens, len(data.tokens)).blank, _labels(data.tokens)
    labels = [label.lower() for label in labels] if "".join(labels).isupper() else labels
    if any(len(label) > 1 for label in labels):
        labels = [label.replace(SPACE, "▁") for label in labels]
    labels = [label or (f"<{n}>" if n != blank else "") for n, label in enumerate(labels)]
    alpha, beta = _PEER_WEIGHTS.get(data.name.rpartition("-")[0], (0.5, 1.5))
    decoder = ctc_beam_decoder.build_ctcdecoder(labels, _peer_arpa(), alpha=alpha, beta=beta)
    return lambda matrix: str(decoder.decode(matrix.astype(np.float32)))


def _peer_arpa() -> Path:
    arpa_file()
    return cached("en-us-unk.arpa", _with_unknown)


def _with_unknown(path: Path) -> None:
    text = arpa_file().read_text("utf-8")
    text = re.sub(r"ngram 1=(\d+)", lambda found: f"ngram 1={int(found[1]) + 1}", text, count=1)
    path.write_text(text.replace("\\1-grams:\n", "\\1-grams:\n-7\t<unk>\t0\n", 1), "utf-8")


def _accuracy_row(data: LetterSet, recognizer: Recognizer) -> list[str]:
    def ours(matrix: Array) -> str:
        return recognizer.decode(matrix, data.tokens, frame_seconds=data.frame_seconds).text

    decoders = best_path(data), peer(data), ours, build_ctcdecoder(data.tokens, "en").decode
    rates = (data.error_rate(list(map(decode, data.matrices))) for decode in decoders)
    return [data.name, *(f"{rate:.1f}" for rate in rates)]


def _print_accuracy(sets: Iterable[LetterSet]) -> None:
    recognizer = Recognizer()
    rows = [_accuracy_row(data, recognizer) for data in sets]
    print_table(["set", "best path", "ctc-beam-decoder", "lexchart", "`build_ctcdecoder`"], rows)


def accuracy() -> None:
    _print_accuracy(map(read_set, SETS))


def strong() -> None:
    if not (find_spec("torch") and find_spec("transformers")):
        print("Left out: install torch and transformers.\n")
        return
    quiet = [_strong_set(folder, False) for folder in ("arctic", "clean", "other")]
    _print_accuracy([*quiet, _strong_set("arctic", True)])


def _spellings(line: str) -> Iterator[tuple[str, list[str]]]:
    yield "letters", list(line)
    yield "word pieces", re.findall("▁?[^▁]{1,3}", f" {line}".replace(" ", "▁"))


def _sure_matrix(columns: dict[str, int], said: Sequence[str], rng: Any) -> Array:
    """All of each frame's doubt goes to one rival."""
    winners = [column for token in said for column in (columns[token], 0)]
    matrix, frames = np.full((len(winners), len(columns)), -30, np.float32), range(len(winners))
    matrix[frames, rng.integers(0, len(columns), len(winners))] = np.log1p(-_SURENESS)
    matrix[frames, winners] = np.log(_SURENESS)
    return matrix


def sure() -> None:
    lines = (DATA / "text" / "en-news-raw.txt").read_text("utf-8").splitlines()
    spelled, rng, rows = [dict(_spellings(line)) for line in lines], np.random.default_rng(0), []
    for kind in spelled[0]:
        tokens, recognizer = (
            ["<blank>", *sorted({t for s in spelled for t in s[kind]})],
            Recognizer(),
        )
        columns = {token: column for column, token in enumerate(tokens)}
        matrices = (_sure_matrix(columns, said[kind], rng) for said in spelled)
        texts = [recognizer.decode(matrix, tokens).text for matrix in matrices]
        rows.append([kind, len(lines), sum(map(str.__eq__, texts, lines))])
    print_table(["spelled at 99.99% by", "lines", "unchanged"], rows)


if __name__ == "__main__":
    for part in chosen((accuracy, sure, strong), sys.argv[1:]):
        part()
