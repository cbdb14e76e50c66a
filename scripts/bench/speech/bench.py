"""What the parts of the benchmark share: the development sets, the decoders, and error rates."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import jiwer
import numpy as np

from lattice.compiled import Array
from recognizer import Recognizer, Settings
from recognizer.corpus.transcripts import read_transcripts
from scripts.bench.peers.inputs import fold

SETS = ("arctic", "clean", "other")
FRAME_SECONDS = 0.02


class Recording(NamedTuple):
    set: str
    name: str
    text: str
    matrix: Array


class Peer(Protocol):
    name: str
    files: list[Path]

    def prune(self, beam: float = ..., max_active: int = ...) -> None: ...
    def prepare(self, folded: Array) -> Any: ...
    def search(self, prepared: Any) -> None: ...
    def best_text(self) -> str: ...


class Bench:
    """Each thing is loaded when a part first needs it."""

    def __init__(self, data: Path, profile: str, rounds: int = 1) -> None:
        self.data, self.profile, self.rounds = data, profile, rounds
        self.folder = data / "speech"
        self.tokens = (self.folder / "tokens.txt").read_text(encoding="utf-8").splitlines()

    @cached_property
    def recordings(self) -> list[Recording]:
        return [
            Recording(set, name, " ".join(words), np.load(self.folder / set / f"{name}.npy"))
            for set in SETS
            for name, words in read_transcripts(self.folder / set / "transcripts.tsv").items()
        ]

    @cached_property
    def seconds(self) -> float:
        return FRAME_SECONDS * sum(len(recording.matrix) for recording in self.recordings)

    @cached_property
    def kaldi(self) -> Peer:
        from scripts.bench.peers.kaldi import Kaldi

        return Kaldi()

    @cached_property
    def flashlight(self) -> Peer:
        from scripts.bench.peers.flashlight import Flashlight

        return Flashlight()

    def recognizer(self, **settings: Any) -> Recognizer:
        return Recognizer(profile=self.profile, settings=Settings(**settings))

    def texts(self, recognizer: Recognizer) -> list[str]:
        return [recognizer.decode(recording.matrix).text for recording in self.recordings]

    def peer_texts(self, peer: Peer) -> list[str]:
        texts = []
        for recording in self.recordings:
            prepared = peer.prepare(fold(recording.matrix, self.tokens))
            peer.search(prepared)
            texts.append(peer.best_text())
        return texts

    def peer_search(self, peer: Peer) -> Callable[[], None]:
        """The peer's search alone: its input is made beforehand, and its words are not read."""
        inputs = [peer.prepare(fold(r.matrix, self.tokens)) for r in self.recordings]

        def search() -> None:
            for prepared in inputs:
                peer.search(prepared)

        return search

    def error_rate(self, texts: Sequence[str], sets: Sequence[str] = SETS) -> float:
        pairs = zip(self.recordings, texts, strict=True)
        return error_rate(
            (recording.text, text) for recording, text in pairs if recording.set in sets
        )

    def error_rates(self, texts: Sequence[str]) -> list[str]:
        return [f"{self.error_rate(texts, [set]):.2f}" for set in SETS]


def error_rate(pairs: Iterable[tuple[str, str]]) -> float:
    """In percent, of (right, decoded) texts."""
    right, decoded = zip(*pairs, strict=True)
    return 100 * float(jiwer.wer(list(right), list(decoded)))
