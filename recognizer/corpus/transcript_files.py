"""Files of transcripts as rows of ``name<TAB>words``: JSON Lines, tables, MLF, CTM and STM.

Where the rows of a file are already lines of words, they are left as they are.
"""

import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

from lattice.bytefile import FilePath, naming
from lattice.errors import LexchartError
from lattice.inputs import input_name
from lattice.textfile import Line
from lexicon.readers.columns import read_tabbed
from recognizer.corpus.headings import NAME_KEYS, PATH_KEYS, first_of, heading_of, under_heading
from recognizer.corpus.sources import part_name
from recognizer.corpus.timed import Timed, read_timed, words_of

TRN = re.compile(r"(.*)\(([^\s()]+)(?: -?\d+)?\)")

_TEXT_KEYS = (
    "text",
    "words",
    "sentence",
    "transcript",
    "transcripts",
    "transcription",
    "reference",
)
# NeMo writes its results beside the transcripts that it was given.
_DECODED_KEYS = ("pred_text", "prediction", "hypothesis", *_TEXT_KEYS)
_MLF_LABEL = re.compile(r"(?:\d+\s+\d+\s+)?(\S+)(?:\s+-?[\d.]+(?:e[-+]?\d+)?)?")


class Rows(NamedTuple):
    lines: list[Line]  # the blank ones too
    timed: Timed | None = None


def read_rows(path: FilePath, encoding: str | None, decoded: bool = False) -> Rows:
    """`decoded` says that the file holds a recogniser's words, where it has both kinds."""
    lines = list(read_tabbed(path, encoding, keep_blank=True))
    filled = [line for line in lines if line[1] and not line[1].startswith(";;")]
    if not filled:
        return Rows([line for line in lines if not line[1]])
    keys, heading = _DECODED_KEYS if decoded else _TEXT_KEYS, heading_of(filled[0][1])
    with naming(path):
        if re.match(r'\{\s*"', filled[0][1]):
            return Rows(_named_rows(((n, _parsed(text)) for n, text in filled), keys))
        if {*heading} & {*_DECODED_KEYS} and {*heading} & {*NAME_KEYS, *PATH_KEYS}:
            return Rows(_named_rows(under_heading(heading, filled[1:]), keys))
        if filled[0][1] == "#!MLF!#":
            return Rows(list(_mlf_rows(filled[1:])))
        if _is_trn(filled):
            return Rows(filled)
        timed = read_timed(filled, PurePath(os.fspath(path).removesuffix(".gz")).suffix.lower())
        return Rows(list(_timed_rows(timed)), timed) if timed else Rows(lines)


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _named_rows(rows: Iterable[tuple[int, Any]], keys: Sequence[str]) -> list[Line]:
    lines, key = [], None
    for number, row in rows:
        row = row if isinstance(row, dict) else {}
        # The first row settles the key, or one without "pred_text" would be scored against itself.
        key = key or next((k for k in keys if isinstance(row.get(k), str)), "text")
        name, audio = first_of(row, NAME_KEYS), first_of(row, PATH_KEYS)
        if name is None and isinstance(audio, str):
            name = part_name(input_name(audio.encode(errors="replace").decode()), row.get("offset"))
        if name is None or not isinstance(row.get(key), str):
            cause = f'expected a JSON object with "{key}", and "name", "id" or "audio_filepath"'
            raise LexchartError(cause, place=f"line {number}")
        lines.append((number, "\t".join(" ".join(str(f).split()) for f in (name, row[key]))))
    return lines


def _mlf_rows(lines: Sequence[Line]) -> Iterator[Line]:
    """HTK's master label file: a quoted file name, a label a line, and a full stop."""
    first, name, words = 0, None, list[str]()
    for number, text in lines:
        if name is None and re.fullmatch(r'"[^"]*"', text):
            first, name, words = number, input_name(text[1:-1]), []
        elif name is not None and text == ".":
            yield first, f"{name}\t{' '.join(words)}"
            name = None
        elif name is not None and text != "///" and (label := _MLF_LABEL.fullmatch(text)):
            words.append(re.sub(r'^"(.+)"$|^\\(?=\W)', r"\1", label[1]))
        else:
            cause = "an MLF is read with one level of labels, and no alternatives or search paths"
            raise LexchartError(cause, place=f"line {number}")
    if name is not None:
        raise LexchartError(f"is cut short: the labels of {name[:80]!r} end in no full stop")


def _is_trn(lines: Sequence[Line]) -> bool:
    """A file whose rows nearly all end in a numbered name is one that has lost some."""
    matches = [TRN.fullmatch(text) for _, text in lines]
    names = {match[2] for match in matches if match and re.search(r"\d", match[2])}
    if not all(matches) and len(names) > max(1, len(lines) / 2):
        number = lines[matches.index(None)][0]
        raise LexchartError("this row has no (name), as the others have", place=f"line {number}")
    return all(matches)


def _timed_rows(timed: Timed) -> Iterator[Line]:
    for name, key in timed.named():
        stretches = timed.channels[key]
        yield stretches[0].line, f"{name}\t{' '.join(words_of(stretches))}"
