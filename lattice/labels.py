"""What the labels of a token list or a lattice are: phones, letters, word pieces or words."""

import re
from collections.abc import Sequence
from typing import get_args
from unicodedata import normalize

from lattice.conventions import BYTE, marks_spaces
from lattice.edges import BOUNDARY, Alphabet, AlphabetKind
from lattice.errors import LexchartError
from lattice.limits import MAX_LABEL_CHARACTERS
from lattice.phones import arpabet_base, is_phone

LABEL_KINDS: tuple[AlphabetKind, ...] = get_args(AlphabetKind)

BOUNDARY_NAMES = (BOUNDARY, " ", "|", "<space>", "<SPACE>", "▁", "Ġ")  # the first listed wins
_BESIDE_MARKED_PIECES = (BOUNDARY, " ", "<space>", "<SPACE>", "▁")  # where "|" is just a bar
_MARKER = re.compile(r"|<[^<>]+>|\[[^\[\]]+\]|\+\+.+\+\+|\+[A-Z]+\+|![A-Z_]+|#\d+|@0@")
_CLOSURES = {f"{stop}cl" for stop in "bdgptk"}  # TIMIT's silences before a stop's release
_PAUSES = {"sil", "sp", "spn", "nsn", "pau", "h#", "epi", *_CLOSURES}
_IPA_ONLY = re.compile("[\u0250-\u02afˈˌːθðŋæ]")


def is_marker(label: str) -> bool:
    """Whether the label is one such as ``<unk>``, ``[noise]`` or ``!NULL``, which spell nothing."""
    return label != BOUNDARY and _MARKER.fullmatch(label) is not None


def is_pause(label: str) -> bool:
    """Whether the label, among phones, stands for silence or noise."""
    return label.lower().partition("_")[0] in _PAUSES


def make_alphabet(labels: Sequence[str], kind: str | None = None) -> Alphabet:
    """An alphabet with one symbol for each label, in order, and the word boundary renamed."""
    if kind is not None and kind not in LABEL_KINDS:
        raise LexchartError(f"labels are one of {', '.join(LABEL_KINDS)}, not {kind!r}")
    for label in labels:
        if len(label) > MAX_LABEL_CHARACTERS:
            raise LexchartError(
                f"the label {label[:20]!r}... is longer than the limit of "
                f"{MAX_LABEL_CHARACTERS} characters"
            )
    is_marked = kind in (None, "pieces") and marks_spaces(labels) is not None
    names = _BESIDE_MARKED_PIECES if is_marked else BOUNDARY_NAMES
    if "▁" in labels and any(map(BYTE.fullmatch, labels)):
        names = _BESIDE_MARKED_PIECES
    boundary = next((name for name in names if name in labels), None)
    symbols = [BOUNDARY if label == boundary else normalize("NFC", label) for label in labels]
    spoken = [symbol for symbol in symbols if symbol != BOUNDARY and not is_marker(symbol)]
    found = next((k for k in LABEL_KINDS if k == kind), None)
    found = found or ("pieces" if is_marked else _guess(spoken, bool(boundary)))
    if found == "phones" and _is_arpabet(spoken):
        symbols = [s.upper() if arpabet_base(s.upper()) else s for s in symbols]
    return Alphabet(tuple(symbols), found)


def _guess(labels: list[str], has_boundary: bool) -> AlphabetKind:
    if _is_arpabet(labels) or _is_ipa(labels):
        return "phones"
    if all(len(label) == 1 for label in labels):
        return "letters"
    return "pieces" if has_boundary else "words"


def _is_arpabet(labels: list[str]) -> bool:
    sounds = [label.upper() for label in labels if not is_pause(label)]
    known = [label for label in sounds if arpabet_base(label)]
    return any(len(label) > 1 for label in known) and len(known) >= 0.75 * len(sounds)


def _is_ipa(labels: list[str]) -> bool:
    phones = [label for label in labels if is_phone(label)]
    telling = sum(1 for label in phones if _IPA_ONLY.search(label))
    # Some spelling systems borrow a letter or two, such as æ and ð.
    return telling > 0 and telling >= 0.1 * len(phones) and len(phones) >= 0.5 * len(labels)
