"""A back-off n-gram model as plain rows, the form in which an ARPA file lists it.

Readers and estimators make a listing; the search's table is built from one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SENTENCE_START = "<s>"
SENTENCE_END = "</s>"
NEVER = -99.0  # ARPA's stand-in for the log of zero
MAX_ORDER = 16


class Grams(NamedTuple):
    """All n-grams of one order, in no particular sequence and none twice."""

    ids: NDArray[np.int32]  # a row of word numbers for each, oldest word first
    log10: NDArray[np.float32]
    backoff: NDArray[np.float32]  # log10; 0 where there is none


@dataclass(frozen=True)
class Listing:
    """``orders[k]`` holds the (k + 1)-grams. Row i of the unigrams is ``words[i]``."""

    words: list[str]
    orders: list[Grams]


def unigrams(log10: NDArray[np.floating], backoff: NDArray[np.floating] | None = None) -> Grams:
    """The first order of a listing, from a value for each word."""
    return Grams(
        np.arange(len(log10), dtype=np.int32).reshape(-1, 1),
        log10.astype(np.float32),
        np.zeros(len(log10), np.float32) if backoff is None else backoff.astype(np.float32),
    )


def distinct_rows(ids: NDArray[np.int32]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each distinct row first occurs, in sorted order, and which of them each row is."""
    # Rows are folded into one integer each, which sorts far faster than they would.
    keys = np.zeros(len(ids), np.int64)
    base = int(ids.max(initial=0)) + 1
    for column in ids.T:
        if (int(keys.max(initial=0)) + 1) * base >= 1 << 63:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * base + column
    _, firsts, kinds = np.unique(keys, return_index=True, return_inverse=True)
    return firsts, kinds
