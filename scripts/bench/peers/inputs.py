"""What both peers are given: CMUdict, the trigram model, and posteriors folded to ARPAbet."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import platformdirs
import pocketsphinx
from filelock import FileLock
from numpy.typing import NDArray

from lexicon.ngram.arpa import write_arpa
from lexicon.ngram.sphinx import read_sphinx
from lexicon.readers.pronunciations import read_pronunciations

CACHE = platformdirs.user_cache_path("lexchart-peers")
_SPHINX = Path(pocketsphinx.get_model_path("en-us"))

# hama's tokens for each phone. Every other token counts as a blank.
_TOKENS_OF = {
    "AA": "ɑ a ɒ", "AE": "æ", "AH": "ə ʌ ɐ", "AO": "ɔ", "AW": "aʊ", "AY": "aɪ", "B": "b",
    "CH": "t͡ʃ", "D": "d", "DH": "ð", "EH": "ɛ e", "ER": "ɝ ɚ ɜ", "EY": "eɪ", "F": "f", "G": "g ɡ",
    "HH": "h", "IH": "ɪ ɨ", "IY": "i", "JH": "d͡ʒ", "K": "k kʰ", "L": "l ɫ", "M": "m", "N": "n",
    "NG": "ŋ", "OW": "oʊ o", "OY": "ɔɪ", "P": "p pʰ", "R": "ɹ r", "S": "s", "SH": "ʃ",
    "T": "t tʰ ɾ", "TH": "θ", "UH": "ʊ", "UW": "u", "V": "v", "W": "w", "Y": "j", "Z": "z",
    "ZH": "ʒ", "|": "<wb>",
}  # fmt: skip
BLANK = 0
COLUMN_OF = {phone: column for column, phone in enumerate(_TOKENS_OF, BLANK + 1)}
BOUNDARY = COLUMN_OF["|"]
_SURELY_BLANK = 0.97


def fold(matrix: NDArray[np.floating], tokens: Sequence[str]) -> NDArray[np.float32]:
    """Log posteriors over blank, ARPAbet and word boundary, with one frame for each blank run."""
    columns = {
        token: COLUMN_OF[phone] for phone, line in _TOKENS_OF.items() for token in line.split()
    }
    membership = np.eye(len(COLUMN_OF) + 1, dtype=np.float32)[
        [columns.get(token, BLANK) for token in tokens]
    ]
    folded = np.exp(matrix.astype(np.float32)) @ membership
    # hama puts no boundary after the last word, and the peers' pronunciations all end in one.
    closing = np.full((1, folded.shape[1]), 1e-7)
    closing[0, [BLANK, BOUNDARY]] = 0.5
    folded = np.concatenate([folded, closing])
    blank = folded[:, BLANK] > _SURELY_BLANK
    repeated = np.concatenate([[False], blank[1:] & blank[:-1]])
    return np.asarray(np.log(folded[~repeated]), np.float32)


def dictionary() -> list[tuple[str, tuple[int, ...]]]:
    """Each pronunciation, as columns, of each word that the trigram model knows."""
    known = set(read_sphinx(_SPHINX / "en-us.lm.bin").words)
    return [
        (word, (*(COLUMN_OF[phone] for phone in phones), BOUNDARY))
        for word, phones, _ in read_pronunciations(_SPHINX / "cmudict-en-us.dict")
        if word in known
    ]


def cached(name: str, make: Callable[[Path], None]) -> Path:
    """A file in the cache, made once, in a process of its own so that its memory is given back."""
    path = CACHE / name
    CACHE.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{path}.lock"):
        if not path.exists():
            unfinished = path.with_suffix(".part")
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                seconds = pool.submit(_time, make, unfinished).result()
            path.with_suffix(".seconds").write_text(str(seconds))
            unfinished.replace(path)
    return path


def _time(make: Callable[[Path], None], path: Path) -> float:
    start = time.process_time()
    make(path)
    return time.process_time() - start


def build_seconds(path: Path) -> float:
    """The processor time that it took to make a file of the cache."""
    return float(path.with_suffix(".seconds").read_text())


def arpa_file() -> Path:
    return cached("en-us.arpa", _write_trigrams)


def _write_trigrams(path: Path) -> None:
    with path.open("w", encoding="utf-8") as out:
        write_arpa(read_sphinx(_SPHINX / "en-us.lm.bin"), out)
