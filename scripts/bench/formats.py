"""Lattices against their best paths, other projects' files, and how reading time grows."""

import argparse
import gzip
import json
import math
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import msgpack
import numpy as np
from rapidfuzz.distance import Levenshtein

from lattice import (
    EdgeChunks,
    Frames,
    Lattice,
    LexchartError,
    make_lattice,
    read_inputs,
    read_tokens,
)
from lattice.edges import BOUNDARY
from lattice.graph import Graph
from lattice.paths import best_path
from lattice.tokens import AnyTokens, fit_tokens
from lattice.transcription import phone_line
from recognizer import Recognizer, Settings
from recognizer.corpus.scoring import count_errors
from recognizer.corpus.transcripts import read_transcripts
from recognizer.engine.word_prices import word_pricer
from scripts.common import DATA, print_table

# Each matrix's token list, and its right answer as the data's README gives it.
MATRICES = {
    "librispeech-logprobs.json": (
        None,
        "i have a good deal of will you remember and what i have set my mind upon no doubt "
        "i shall some day achieve",
    ),
    "ten-seconds-logits.npy": ("ten-seconds-tokens.txt", "ten seconds"),
    "handwriting-word.csv": ("handwriting-chars.txt", "aircraft"),
    "handwriting-line.csv": ("handwriting-chars.txt", "the fake friend of the family, like the"),
}


def lines(count: int, line: Callable[[int, int], str], last: str = "") -> bytes:
    """A chain of slots with four edges each, from the edge's number and its first vertex."""
    return "\n".join([*(line(edge, edge // 4) for edge in range(count)), last]).encode()


FILES: dict[str, Callable[[int], bytes]] = {
    "SLF": lambda n: lines(n, lambda e, v: f"J={e} S={v} E={v + 1} W=w{e % 999} a=-{e % 7}"),
    "Kaldi, OpenFst": lambda n: lines(
        n, lambda e, v: f"{v} {v + 1} w{e % 999} 1,{e % 7},", f"{n // 4}"
    ),
    "confusion network": lambda n: lines(n, lambda e, _: f"w{e % 999} 0.9"),
    "JSON Lines": lambda n: lines(n, lambda e, v: json.dumps([v, v + 1, f"w{e % 999}", -1.5])),
    "msgpack stream": lambda n: b"".join(
        map(msgpack.packb, [{"symbols": ["a"]}, *([e // 4, e // 4 + 1, "a", -1] for e in range(n))])
    ),
    "CSV": lambda n: lines(n, lambda e, _: ",".join([f"-{e % 7}.5"] * 29)),
}
OVERSIZED: dict[str, Callable[[], bytes]] = {
    "line length": lambda: b"0 1 " + b"a" * 100_000_000,
    "lattice size": lambda: b"VERSION=1.0\nN=2 L=1000000000\n",
    "vertex number": lambda: b"0 99999999999999999999 a\n1\n",
    "unpacked size": lambda: gzip.compress(bytes(300_000_000)),
}


def phone_lattices(data: Path, recognizer: Recognizer) -> None:
    right = read_transcripts(data / "speech" / "arctic" / "transcripts.tsv")
    paths = sorted((data / "speech" / "phone-lattices").glob("*.slf.gz"))
    lattices = [
        found for path in paths for found in read_inputs(path) if isinstance(found, Lattice)
    ]
    chains = [phone_line(" ".join(best_path(lattice)), lattice.name) for lattice in lattices]

    def rate(inputs: list[Lattice], preset: str) -> str:
        settings = Settings.preset(preset)
        pairs = (
            (right[x.name], recognizer.decode(x, settings=settings).text.split()) for x in inputs
        )
        return f"{100 * count_errors(pairs).rate:.1f}"

    print_table(
        [f"word errors in %, {len(lattices)} phone lattices", "the lattice", "its best path"],
        ([name, rate(lattices, name), rate(chains, name)] for name in ("default", "accurate")),
    )


def with_language(lattice: Lattice, recognizer: Recognizer, contexts: bool) -> Graph:
    """The lattice with language scores: our trigrams', or without `contexts`, a unigram's."""
    graph, price = Graph(lattice.name), word_pricer(recognizer.model)
    graph.divided = True
    for edge in recognizer.decode(lattice, settings=Settings(keep_lattice=True, beam=16)).lattice:
        language = edge.language if contexts else -price(edge.word.text).cost
        graph.add(edge.source, edge.target, edge.word.text, edge.match + language, language)
    return graph


def confusion_network(lattice: Lattice, recognizer: Recognizer) -> Lattice:
    """The lattice's best readings by its own scores, lined up with the very best."""
    settings = Settings(keep_lattice=True, lm_weight=0, beam=12)
    readings = recognizer.decode(lattice, settings=settings).nbest(50)
    best = readings[0].text.split()
    slots = [defaultdict[str, float](float) for _ in range(2 * len(best) + 1)]
    for reading in readings:
        words = reading.text.split()
        labels = ["", *(label for word in best for label in (word, ""))]
        for edit in Levenshtein.editops(best, words):
            tag, at, own = edit.tag, edit.src_pos, edit.dest_pos
            labels[2 * at + (tag != "insert")] = "" if tag == "delete" else words[own]
        for slot, label in zip(slots, labels, strict=True):
            slot[label] += math.exp(reading.score - readings[0].score)
    rows = [(n, n + 1, x, math.log(p)) for n, slot in enumerate(slots) for x, p in slot.items()]
    return make_lattice(rows, labels="words", name=lattice.name)


def word_lattices(data: Path, recognizer: Recognizer) -> None:
    folder = data / "speech" / "word-lattices"
    right, own = (read_transcripts(folder / f"{n}.tsv") for n in ("transcripts", "pocketsphinx"))
    paths = sorted(folder.glob("*.slf.gz"))
    given = [found for path in paths for found in read_inputs(path) if isinstance(found, Lattice)]

    def rate(lattices: list[Lattice], **settings: Any) -> str:
        heard = (recognizer.decode(x, settings=Settings(**settings)).text for x in lattices)
        pairs = ((right[x.name], text.split()) for x, text in zip(lattices, heard, strict=True))
        return f"{100 * count_errors(pairs).rate:.1f}"

    theirs = count_errors((right[name], words) for name, words in own.items()).rate
    rows = [["none, as PocketSphinx wrote them", rate(given, lm_weight=0), rate(given), "", ""]]
    for name, contexts in (("a unigram's", False), ("our own trigrams'", True)):
        apart = [with_language(x, recognizer, contexts).lattice("words") for x in given]
        summed = [replace(lattice, language=None) for lattice in apart]
        weighed = [rate(apart, lattice_lm_weight=weight) for weight in (0, 1)]
        networks = [confusion_network(lattice, recognizer) for lattice in apart]
        rows.append([f"{name}, given apart", rate(apart, lm_weight=0), rate(apart), *weighed])
        for form, found in (("in one sum", summed), ("in a confusion network", networks)):
            rows.append([f"{name}, {form}", rate(found, lm_weight=0), rate(found), "", ""])
    print(f"Word errors in % on {len(given)} word lattices; PocketSphinx makes {100 * theirs:.1f}.")
    print_table(["their language scores", "best path", "default", "replaced", "kept"], rows)


def foreign_matrices(folder: Path, recognizer: Recognizer) -> Iterator[list[object]]:
    for name, (listed, answer) in MATRICES.items():
        (frames,) = read_inputs(folder / name)
        assert isinstance(frames, Frames)
        tokens: AnyTokens = (
            read_tokens(folder / listed) if listed else " abcdefghijklmnopqrstuvwxyz'"
        )
        fitted = fit_tokens(tokens, frames.matrix.shape[1])
        columns = (column for column, _ in groupby(np.argmax(frames.matrix, axis=1).tolist()))
        best = "".join(fitted.alphabet.symbols[c] for c in columns if c != fitted.blank)
        best = " ".join(best.replace(BOUNDARY, " ").split())
        decoded = recognizer.decode(frames.matrix, tokens).text
        yield [name, *(Levenshtein.distance(text, answer) for text in (decoded, best)), decoded]


def foreign_lattices(folder: Path, recognizer: Recognizer) -> Iterator[list[object]]:
    for path in sorted([*folder.glob("*.slf"), *folder.glob("*.kaldi.txt")]):
        table = path.with_name(path.name.replace("kaldi", "symbols"))
        for found in read_inputs(path, symbols=table if table != path and table.exists() else None):
            assert isinstance(found, Lattice)
            yield [path.name, found.alphabet.kind, len(found.edges), recognizer.decode(found).text]


def reading_seconds(content: bytes, rounds: int = 3) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path, times = Path(folder, "input"), []
        path.write_bytes(content)
        for _ in range(rounds):
            began = time.process_time()
            for found in read_inputs(path):
                if isinstance(found, EdgeChunks):
                    list(found.chunks)
            times.append(time.process_time() - began)
    return min(times)


def growth() -> Iterator[list[object]]:
    for name, make in FILES.items():
        small, large = (reading_seconds(make(count)) for count in (20_000, 200_000))
        yield [name, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}"]


def refusals() -> Iterator[list[object]]:
    with tempfile.TemporaryDirectory() as folder:
        for name, make in OVERSIZED.items():
            Path(folder, "input").write_bytes(make())
            began = time.process_time()
            try:
                list(read_inputs(Path(folder, "input")))
                yield [name, "not refused"]
            except LexchartError:
                yield [name, f"{time.process_time() - began:.3f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    data, recognizer = parser.parse_args().data, Recognizer()
    word_lattices(data, recognizer)
    phone_lattices(data, recognizer)
    print_table(
        ["matrix", "wrong letters", "in its best path", "decoded"],
        foreign_matrices(data / "foreign" / "ctc", recognizer),
    )
    print_table(
        ["lattice", "labels", "edges", "decoded"],
        foreign_lattices(data / "foreign" / "lattices", recognizer),
    )
    print_table(["seconds to read", "20,000 rows", "200,000 rows", "ratio"], growth())
    print_table(["limit", "seconds to refuse"], refusals())


if __name__ == "__main__":
    main()
