"""Kaldi's FasterDecoder on a static graph: CTC topology o minimised (dictionary o trigrams).

The graph takes minutes and 5 GB to build, once; after that it is read from the cache.
"""

from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import kaldi_decoder
import kaldifst
import kaldilm
import numpy as np
from numpy.typing import NDArray

from scripts.bench.peers.inputs import BLANK, COLUMN_OF, arpa_file, cached, dictionary

_EMPTY = 0
_BACKOFF = "#0"
# A column's label is one more than its index, since label 0 is empty. Disambiguators follow.
_FIRST_DISAMBIGUATOR = len(COLUMN_OF) + 2


class Kaldi:
    name = "Kaldi FasterDecoder"

    def __init__(self) -> None:
        self.files = [
            cached("kaldi-graph.fst", _build_graph),
            cached("kaldi-words.txt", _write_words),
        ]
        # A decoder only borrows the graph, so it is kept here.
        self._graph = kaldifst.StdConstFst.read(str(self.files[0]))
        self._words = self.files[1].read_text(encoding="utf-8").split()[::2]
        self.prune()

    def prune(self, beam: float = 12, max_active: int = 50) -> None:
        options = kaldi_decoder.FasterDecoderOptions(beam, max_active, min(20, max_active - 1))
        self._decoder = kaldi_decoder.FasterDecoder(self._graph, options)

    def prepare(self, folded: NDArray[np.float32]) -> Any:
        return kaldi_decoder.DecodableCtc(folded)

    def search(self, prepared: Any) -> None:
        self._decoder.decode(prepared)

    def best_text(self) -> str:
        _, path = self._decoder.get_best_path()
        _, _, labels, _ = kaldifst.get_linear_symbol_sequence(path)
        return " ".join(self._words[label] for label in labels)


def _write_words(path: Path) -> None:
    words = ["<eps>", *sorted({word for word, _ in dictionary()}), _BACKOFF, "<s>", "</s>"]
    path.write_text("".join(f"{word} {n}\n" for n, word in enumerate(words)), encoding="utf-8")


def _build_graph(path: Path) -> None:
    words = cached("kaldi-words.txt", _write_words)
    with TemporaryDirectory() as folder:
        binary = str(Path(folder) / "trigrams.fst")
        kaldilm.arpa2fst(
            str(arpa_file()), binary, disambig_symbol=_BACKOFF, read_symbol_table=str(words),
            max_arpa_warnings=0,
        )  # fmt: skip
        trigrams = kaldifst.StdVectorFst.read(binary)
    lexicon, disambiguators = _lexicon(words.read_text(encoding="utf-8").split()[::2])
    graph = kaldifst.compose(lexicon, trigrams)
    del trigrams
    kaldifst.determinize_star(graph)
    kaldifst.minimize_encoded(graph)
    kaldifst.arcsort(graph, sort_type="ilabel")
    graph = kaldifst.compose(_ctc_topology(disambiguators), graph)
    kaldifst.StdConstFst(graph).write(str(path))


def _lexicon(words: list[str]) -> tuple[Any, range]:
    """The dictionary as a transducer, and the labels that tell homophones apart."""
    label_of = {word: label for label, word in enumerate(words)}
    entries = dictionary()
    uses = Counter(columns for _, columns in entries)
    seen: Counter[tuple[int, ...]] = Counter()
    rows = [f"0 0 {_FIRST_DISAMBIGUATOR} {label_of[_BACKOFF]}"]
    for word, columns in entries:
        labels = [column + 1 for column in columns]
        if uses[columns] > 1:
            seen[columns] += 1
            labels.append(_FIRST_DISAMBIGUATOR + seen[columns])
        states = [0, *range(len(rows), len(rows) + len(labels) - 1), 0]
        rows += [
            f"{states[n]} {states[n + 1]} {label} {_EMPTY if n else label_of[word]}"
            for n, label in enumerate(labels)
        ]
    last = _FIRST_DISAMBIGUATOR + max(seen.values())
    return _compile([*rows, "0"]), range(_FIRST_DISAMBIGUATOR, last + 1)


def _ctc_topology(disambiguators: range) -> Any:
    """A state for each column, the last one heard: repeats and blanks put out nothing."""
    columns = range(len(COLUMN_OF) + 1)
    rows = []
    for last in columns:
        for column in columns:
            rows.append(
                f"{last} {column} {column + 1} {_EMPTY if column in (BLANK, last) else column + 1}"
            )
        rows += [f"{last} {last} {_EMPTY} {label}" for label in disambiguators]
        rows.append(str(last))
    return _compile(rows)


def _compile(rows: list[str]) -> Any:
    transducer = kaldifst.compile("\n".join(rows))
    kaldifst.arcsort(transducer, sort_type="olabel")
    return transducer
