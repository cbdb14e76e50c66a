"""Any file that holds matrices or lattices, told apart by its content and never by its name."""

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TypeVar

from lattice.bytefile import FilePath, byte_chunks, check_whole, join_chunks, naming, source_name
from lattice.edges import Lattice
from lattice.errors import LexchartError
from lattice.graph import Graph, empty_lattice
from lattice.limits import MAX_LINE_CHARACTERS, check_file_size
from lattice.matrix import as_matrix
from lattice.readers import confusion, fst, kaldi, npy, records, script, slf, table
from lattice.readers.archive import with_labels
from lattice.readers.base import Draft, EdgeChunks, Found, Frames, Reading
from lattice.readers.document import read_json
from lattice.readers.oversize import refuse_oversized
from lattice.textfile import Line, decode_chunks, line_batches, split_lines
from lattice.tokens import TokenList, read_tokens

__all__ = ["EdgeChunks", "Frames", "Input", "input_name", "read_all", "read_inputs"]

Input = Frames | Lattice | EdgeChunks
_Item = TypeVar("_Item")

_SNIFFED_LINES = 20
_MSGPACK_STARTS = bytes([*range(0x81, 0x90), 0x93, 0x94, 0x96, 0xDE])  # a map, or a row
_SLF_FIELD = re.compile(r"(?!sep=)[A-Za-z]+=")
_KALDI_BRACKET = re.compile(r"[^ \t]+[ \t]+\[(?![^ \t])")
_NOT_INPUTS = {
    (b"RIFF", b"fLaC", b"OggS", b"ID3"): "is audio; use `lexchart transcribe`",
    (b"\xd6\xfd\xb2\x7e",): "is a binary FST; turn it into text with fstprint",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "is a pickle; save it with numpy.save",
}


def read_inputs(
    path: FilePath,
    *,
    symbols: FilePath | TokenList | None = None,
    labels: str | None = None,
    acoustic_scale: float | None = None,
    encoding: str | None = None,
    frame_seconds: float | None = None,
) -> Iterator[Input]:
    """The utterances in a file, each with a name. A bad one raises its error after the others.

    Args:
        path: The file; "-" is standard input, and ``file.ark:123`` one utterance of an archive.
        symbols: The names of labels that are numbers, or the tokens for a CSV file's heading.
        labels: "phones", "letters", "pieces" or "words"; guessed once for the file if left out.
        acoustic_scale: Multiplies a lattice's acoustic scores.
        encoding: That of a text file, where it cannot be told.
        frame_seconds: The length of a frame in a Kaldi lattice; 0.01 if left out.
    """
    faults = []
    try:
        for found in read_all(path, symbols, labels, acoustic_scale, encoding, frame_seconds):
            if isinstance(found, LexchartError):
                faults.append(found)
            else:
                yield found
    except LexchartError as error:
        faults.append(error)
    if faults:
        more = f" (the first of {len(faults):,} bad utterances)" if len(faults) > 1 else ""
        raise LexchartError(faults[0].cause + more, faults[0].source, faults[0].place)


def read_all(
    path: FilePath,
    symbols: FilePath | TokenList | None,
    labels: str | None,
    acoustic_scale: float | None,
    encoding: str | None,
    frame_seconds: float | None,
) -> Iterator[Input | LexchartError]:
    """As `read_inputs`, with each bad utterance's error in its place."""
    name = input_name(path)
    with naming(path):
        if os.fspath(path).endswith(".npy") and os.path.isfile(path):  # noqa: PTH113
            array = npy.read_plain_npy(path)
            if array is not None:
                yield Frames(name, as_matrix(array))
                return
        for what, value in (("acoustic scale", acoustic_scale), ("frame's length", frame_seconds)):
            if value is not None and not 0 < value < 1e6:
                raise LexchartError(f"the {what} must be above 0, not {value}")
        if symbols is not None and not isinstance(symbols, TokenList):
            symbols = read_tokens(symbols)
        table = None if symbols is None else symbols.symbols
        reading = Reading(name, table, labels, acoustic_scale, frame_seconds)
        for found in with_labels(_read(path, reading, encoding), reading):
            if isinstance(found, Frames) and not len(found.matrix):
                yield empty_lattice(found.name)
            elif isinstance(found, EdgeChunks):
                yield found._replace(chunks=_named(found.chunks, path))
            elif isinstance(found, LexchartError):
                yield found.within(source_name(path))
            else:
                yield found


def input_name(path: FilePath) -> str:
    """The file's name without its folder, its suffix and ".gz"."""
    name = os.path.basename(path).removesuffix(".gz")  # noqa: PTH119 (a Path takes too long)
    if not name.isascii():  # a name need not be UTF-8, but all output is
        name = os.fsencode(name).decode(errors="backslashreplace")
    return "stdin" if name == "-" else name.rpartition(".")[0] or name


def _named(items: Iterator[_Item], path: FilePath) -> Iterator[_Item]:
    with naming(path):
        yield from items


def _read(path: FilePath, reading: Reading, encoding: str | None) -> Iterator[Found]:
    if place := script.place_of(os.fspath(path)):
        return iter([_read_place(place, reading, encoding)])
    return _read_chunks(byte_chunks(path), reading, encoding, path)


def _read_place(place: script.Place, reading: Reading, encoding: str | None) -> Found:
    """One utterance of an archive, which is read as if it began there, under a key."""
    chunks = chain([b"- "], script.chunks_from(place))
    found = next(_read_chunks(chunks, reading, encoding, "-"), Draft(Graph()))
    if isinstance(found, Frames):
        return Frames(reading.name, place.cut(found.matrix))
    if not isinstance(found, Draft) or place.rows or place.columns:
        cause = found.cause if isinstance(found, LexchartError) else "only a matrix has a range"
        return LexchartError(cause)
    found.graph.name = reading.name
    return found._replace(place=None)


def _read_script(lines: Iterable[Line], reading: Reading, path: FilePath) -> Iterator[Found]:
    for number, line in lines:
        key, location = [*line.split(maxsplit=1), ""][:2]
        try:
            if location.endswith("|") or location.startswith("|"):
                raise LexchartError("commands in a script file are not run; list files instead")
            if not (place := script.place_of(script.locate(location, Path(path).parent))):
                raise LexchartError("expected a key and file:offset; list files with --manifest")
            with naming(place.file):
                found = _read_place(place, replace(reading, name=key), None)
                if isinstance(found, LexchartError):
                    raise found
            yield found
        except LexchartError as error:
            yield LexchartError(str(error), place=f"{key[:80]}, line {number}")


def _read_chunks(
    chunks: Iterator[bytes], reading: Reading, encoding: str | None, path: FilePath
) -> Iterator[Found]:
    head = b""
    while len(head) < len(npy.NPY_MAGIC) and (chunk := next(chunks, b"")):
        head += chunk
    chunks = chain([head], chunks)
    for magic, cause in _NOT_INPUTS.items():
        if head.startswith(magic):
            raise LexchartError(cause)
    if kaldi.is_binary(head):
        return kaldi.read_matrices(chunks, reading.name)
    check_whole(path)  # a binary archive, which is read a matrix at a time, may be of any size
    if head.startswith(npy.NPY_MAGIC):
        return iter([Frames(reading.name, as_matrix(npy.parse_npy(join_chunks(chunks))))])
    if head.startswith(npy.ZIP_MAGIC):
        return npy.read_npz(join_chunks(chunks), reading.name)
    if head and head[0] in _MSGPACK_STARTS:
        return records.read_records(records.msgpack_records(chunks), reading)
    return _read_text(decode_chunks(chunks, encoding), reading, path)


def _read_text(pieces: Iterator[str], reading: Reading, path: FilePath) -> Iterator[Found]:
    head = ""
    for piece in pieces:
        head += piece
        if len(head) > MAX_LINE_CHARACTERS or re.search("[\r\n]", head.lstrip()):
            break
    pieces = chain([head], pieces)
    first = re.split("[\r\n]", head.lstrip(), maxsplit=1)[0]
    if re.match(r'[\[{]\s*($|[\[\]{}"0-9-])', first):
        if _is_json_record(first):
            if '"symbols"' not in first:  # streamed edges have no limit
                refuse_oversized(path, b"[")
            return records.read_records(records.json_records(line_batches(pieces)), reading)
        return read_json(_join(pieces), reading)
    lines = split_lines(pieces, keep_blank=True)
    opening: list[Line] = []
    for line in lines:
        if line[1] or (opening and opening[-1][1]):
            opening.append(line)
        if not line[1].startswith("#") and len(opening) > 2 * _SNIFFED_LINES:
            break
    sample = [text for _, text in opening if text and not text.startswith("#")]
    if not sample:
        return iter([Draft(Graph(reading.name))])
    if script.is_script_row(sample[0]):
        return _read_script((line for line in chain(opening, lines) if line[1]), reading, path)
    reader = _line_reader(sample)
    if reader in (fst.read_fst, slf.read_slf):
        refuse_oversized(path, b"J" if reader is slf.read_slf else b"0123456789")
    lines = chain(opening, lines)
    return reader(lines if reader is fst.read_fst else (line for line in lines if line[1]), reading)


def _line_reader(sample: list[str]) -> Callable[[Iterable[Line], Reading], Iterator[Found]]:
    first = sample[0]
    if sample == ["0"]:  # an automaton that accepts only the empty path
        return fst.read_fst
    if _SLF_FIELD.match(first):
        return slf.read_slf
    if any(line.startswith(("numaligns ", "align ")) for line in sample[:4]):
        return confusion.read_mesh
    if _KALDI_BRACKET.match(first):
        return (
            table.read_kaldi_matrices if first.endswith(("[", "[ ]")) else confusion.read_sausages
        )
    # Only a table of a few columns can look like arcs, and its rows would all be equally wide.
    rows = [values for line in sample if (values := table.numbers(line)) and len(values) > 1]
    is_table = len(rows) >= len(sample) / 2
    if any(map(fst.is_arc, sample[:3])) and not (len(rows) == len(sample) and _are_scores(rows)):
        return fst.read_fst
    if is_table or any(len(values) > 5 for values in rows):
        return table.read_table
    try:
        confusion.slot_of(first)
    except LexchartError:
        raise LexchartError(
            f"is no matrix or lattice in a known format: it begins {first[:40]!r}; "
            "for lines of phones, use --phones"
        ) from None
    return confusion.read_slots


def _are_scores(rows: list[list[float]]) -> bool:
    """Whether rows of one width begin with values that no arc of a lattice could."""
    return len(set(map(len, rows))) == 1 and any(
        source == target or min(source, target) < 0 or source % 1 or target % 1
        for source, target, *_ in rows
    )


def _is_json_record(line: str) -> bool:
    if line.startswith("[[") or re.match(r"\{[^\[]*\[\s*\[", line[:1000]):
        return False
    try:
        return records.is_record(json.loads(line))
    except (ValueError, RecursionError):
        return False


def _join(pieces: Iterable[str]) -> str:
    kept, size = [], 0
    for piece in pieces:
        kept.append(piece)
        check_file_size(size := size + len(piece))
    return "".join(kept)
