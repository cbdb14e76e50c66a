"""Transcripts: ``name<TAB>words``, Kaldi's ``name words``, SCTK's ``words (name)``, or lines.

JSON Lines and CTM, which `decode` writes too, are first turned into rows of the first kind.
"""

import json
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lattice.bytefile import FilePath, source_name
from lattice.errors import LexchartError
from lattice.inputs import input_name
from lattice.labels import is_marker
from lattice.textfile import Line
from lexicon.readers.columns import read_tabbed

Transcripts = dict[str, list[str]]

_TRN = re.compile(r"(.*)\(([^\s()]+)(?: -?\d+)?\)")
_CTM = re.compile(r"(\S+)\s+\S+\s+(\d+\.\d+)\s+\d+\.\d+\s+(\S+)(?:\s+[-\d.e]+)?")
_NAME_LIKE = re.compile(r"\S*[\d_]")
_HEADER = re.compile(r"(id|name|file|utt\w*)\t(text|words|sentence|transcript\w*)", re.IGNORECASE)


class Pair(NamedTuple):
    name: str
    reference: list[str] | None
    decoded: list[str] | None


def read_transcripts(path: FilePath, encoding: str | None = None) -> Transcripts:
    """The words of each utterance, by its name."""
    lines = [line for line in _read_rows(path, encoding) if line[1]]
    return _by_name(lines, _layout(lines) or _name_first, path)


def pair_transcripts(
    reference: FilePath, decoded: FilePath, encoding: str | None = None
) -> list[Pair]:
    """Match two files' utterances by name or, if the files name none, line by line."""
    paths = (reference, decoded)
    files = [_read_rows(path, encoding) for path in paths]
    filled = [[line for line in lines if line[1]] for lines in files]
    layouts = [_layout(lines) for lines in filled]
    rows = [
        [(layout or _name_first)(text) for _, text in lines]
        for layout, lines in zip(layouts, filled, strict=True)
    ]
    names = [{name for name, _ in found} for found in rows]
    if any(layouts):
        named = all(layouts) or 2 * len(names[0] & names[1]) > min(map(len, rows)) or not rows[1]
    else:
        named = all(map(_NAME_LIKE.match, names[0] | names[1])) and len(names[0]) == len(rows[0])
    if named:
        right, heard = (
            _by_name(lines, layout or _name_first, path)
            for lines, layout, path in zip(filled, layouts, paths, strict=True)
        )
        return [Pair(name, right.get(name), heard.get(name)) for name in right | heard]
    texts = [
        [text for _, text in found] if layout else [text for _, text in lines]
        for layout, found, lines in zip(layouts, rows, files, strict=True)
    ]
    return _line_by_line(texts[0], texts[1], decoded)


def _read_rows(path: FilePath, encoding: str | None) -> list[Line]:
    lines = list(read_tabbed(path, encoding, keep_blank=True))
    filled = [line for line in lines if line[1] and not line[1].startswith(";;")]
    if filled and filled[0][1].startswith('{"'):
        return [(number, _json_row(text, path, number)) for number, text in filled]
    timed = [(number, match) for number, text in filled if (match := _CTM.fullmatch(text))]
    if not timed or len(timed) < len(filled):
        return lines
    utterances: dict[str, tuple[int, list[str]]] = {}
    for number, match in sorted(timed, key=lambda row: float(row[1][2])):
        utterances.setdefault(match[1], (number, []))[1].append(match[3])
    return sorted((n, f"{name}\t{' '.join(words)}") for name, (n, words) in utterances.items())


def _json_row(text: str, path: FilePath, number: int) -> str:
    try:
        row = json.loads(text)
    except (ValueError, RecursionError):
        row = None
    match row:
        case {"text": str(words), "name": name} | {"text": str(words), "id": name}:
            pass
        case {"text": str(words), "audio_filepath": str(audio)}:
            name = input_name(audio.encode(errors="replace").decode())
        case _:
            cause = 'expected a JSON object with "text", and "name", "id" or "audio_filepath"'
            raise LexchartError(cause, source_name(path), f"line {number}")
    return "\t".join(" ".join(str(field).split()) for field in (name, words))


def _line_by_line(right: list[str], heard: list[str], path: FilePath) -> list[Pair]:
    # A blank line is an utterance with no words, unless the counts show that it is just spacing.
    for references in (right, list(filter(None, right))):
        for decoded in (heard, list(filter(None, heard))):
            if len(references) == len(decoded):
                pairs = enumerate(zip(references, decoded, strict=True), 1)
                return [Pair(f"line {n}", _words(a), _words(b)) for n, (a, b) in pairs]
    raise LexchartError(
        f"it has {len(heard):,} lines against {len(right):,} transcripts, and no names to match "
        "them by; decode with --format tsv",
        source_name(path),
    )


def _layout(lines: Sequence[Line]) -> Callable[[str], tuple[str, str]] | None:
    """How a row divides into name and words, where the file itself shows it."""
    if lines and all(_TRN.fullmatch(text) for _, text in lines):
        return _name_last
    if any("\t" in text for _, text in lines):
        return _name_before_tab
    names = {_name_first(text)[0] for _, text in lines}
    return (
        _name_first if len(names) == len(lines) > 1 and all(map(_NAME_LIKE.match, names)) else None
    )


def _name_before_tab(row: str) -> tuple[str, str]:
    name, tab, words = row.partition("\t")
    return (name.strip(), words.strip()) if tab else (row, "")


def _name_first(row: str) -> tuple[str, str]:
    name, _, words = row.partition(" ")
    return name, words


def _name_last(row: str) -> tuple[str, str]:
    words, _, name = row[:-1].rpartition("(")
    return name.split()[0], words


def _by_name(
    lines: Sequence[Line], split: Callable[[str], tuple[str, str]], path: FilePath
) -> Transcripts:
    transcripts: Transcripts = {}
    for number, row in lines:
        if not transcripts and _HEADER.fullmatch(row):
            continue
        name, words = split(row)
        if "\t" in words:
            cause = "more than two columns; keep only the name and the words"
            raise LexchartError(cause, source_name(path), f"line {number}")
        if name in transcripts:
            cause = f"{name[:80]!r} comes twice; give each utterance a name of its own"
            raise LexchartError(cause, source_name(path), f"line {number}")
        transcripts[name] = _words(words)
    return transcripts


def _words(text: str) -> list[str]:
    return [word for word in text.split() if not is_marker(word)]
