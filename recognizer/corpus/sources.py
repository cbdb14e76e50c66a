"""The files of a run, in order: named one by one, found in folders, or listed in a manifest."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from lattice.bytefile import naming
from lattice.errors import LexchartError
from lattice.inputs import input_name
from lattice.limits import MAX_SECONDS
from lattice.readers.script import exists, file_of, locate
from lexicon.readers.columns import read_tabbed
from recognizer.corpus.headings import NAME_KEYS, PATH_KEYS, first_of, heading_of, under_heading

STDIN = "-"
# Not .txt and .tsv, which in a corpus's folder are its token lists and transcripts.
MATRIX_SUFFIXES = (
    ".npy", ".npz", ".csv", ".json", ".jsonl", ".msgpack", ".slf", ".lat", ".htk", ".fst", ".ark",
)  # fmt: skip

# Other toolkits' ways to name a part of a file, in seconds or in samples.
_REFUSED_KEYS = ("start", "stop", "end", "start_time", "end_time", "channel", "channel_selector")


class Source(NamedTuple):
    path: str
    name: str | None = None  # from a manifest, in place of the file's stem
    offset: float = 0.0  # seconds
    duration: float | None = None


def find_sources(
    paths: Iterable[str],
    manifest: Path | None = None,
    suffixes: tuple[str, ...] = MATRIX_SUFFIXES,
    encoding: str | None = None,
    besides: Iterable[Path] = (),
) -> list[Source]:
    """With no paths and no manifest, standard input.

    Of a folder, the files count that have one of ``suffixes`` and are not in ``besides``.
    """
    skipped = {path.resolve() for path in besides}
    sources: list[Source] = []
    for path in paths:
        is_folder = path != STDIN and os.path.isdir(path)  # noqa: PTH112 (a Path takes too long)
        sources += _in_folder(path, suffixes, skipped) if is_folder else [Source(path)]
    if manifest is not None:
        sources += _in_manifest(manifest, encoding)
    return sources or [Source(STDIN)]


def files_read(sources: Iterable[Source]) -> Iterator[str]:
    """The files behind the sources, with the archives that a Kaldi script file points into."""
    for path, *_ in sources:
        yield file_of(path)
        if path.endswith(".scp"):
            with suppress(LexchartError, OSError):  # it is reported when its turn comes
                yield from {file_of(listed.path) for listed in _in_manifest(Path(path), None)}


def _in_folder(folder: str, suffixes: tuple[str, ...], skipped: set[Path]) -> list[Source]:
    found = list(_walk(folder, suffixes, skipped))
    if not found:
        cause = f"this folder has no {', '.join(suffixes)} file; name other files one by one"
        raise LexchartError(cause, folder)
    return found


def _walk(folder: str, suffixes: tuple[str, ...], skipped: set[Path]) -> Iterator[Source]:
    """Sorted by name, and without hidden files."""
    real = Path(folder).resolve()
    skipped_names = {path.name for path in skipped if path.parent == real}
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if entry.name.startswith(".") or entry.name in skipped_names:
            continue
        if entry.is_dir():
            above = skipped | {real}  # a link may lead back there
            if Path(entry.path).resolve() not in above:
                yield from _walk(entry.path, suffixes, above)
        elif entry.name.lower().removesuffix(".gz").endswith(suffixes):
            yield Source(entry.path)


def part_name(name: str, offset: object) -> str:
    """The name for the part of a file that begins at `offset` seconds."""
    return f"{name}-{seconds:.3f}" if (seconds := _seconds(offset, "offset")) else name


def _in_manifest(manifest: Path, encoding: str | None) -> list[Source]:
    lines = list(read_tabbed(manifest, encoding))
    heading = heading_of(lines[0][1]) if lines else []
    # A first row such as "audio<TAB>audio.wav" is none.
    has_heading = bool({*heading} & {*PATH_KEYS}) and not re.search(r"[./]", lines[0][1])
    sources: list[Source] = []
    with naming(manifest):
        for number, row in under_heading(heading, lines[1:]) if has_heading else lines:
            try:
                source = _source(row, manifest.parent)
            except LexchartError as error:
                raise error.within("", f"line {number}") from None
            sources.append(source._replace(path=locate(source.path, manifest.parent)))
    if not sources:
        raise LexchartError("this manifest lists no files; give it a path on each line", manifest)
    return sources


def _source(row: str | dict[str, Any], folder: Path) -> Source:
    if isinstance(row, str) and not row.startswith("{"):
        name, path = _row(row, folder)
        source = Source(path, name)
    else:
        source = _keyed_source(_json_row(row) if isinstance(row, str) else row)
    if source.path.endswith("|") or source.path.startswith("|"):
        raise LexchartError("commands in a manifest are not run; list files instead")
    return source


def _row(line: str, folder: Path) -> tuple[str | None, str]:
    if "\t" in line:
        first, second, *_ = (field.strip() for field in line.split("\t"))
        if _is_file(locate(first, folder)) and not _is_file(locate(second, folder)):
            return None, first  # a path, and then its transcript or its length
        return first, second
    # With a space, it is a path that has one or a row of a Kaldi script file.
    name, _, path = line.partition(" ")
    if path and not exists(locate(line, folder)) and exists(locate(path.strip(), folder)):
        return name, path.strip()
    return None, line


def _json_row(line: str) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        raise LexchartError(
            "not valid JSON; give each file an object on a line of its own"
        ) from None


def _keyed_source(row: dict[str, Any]) -> Source:
    path, name = first_of(row, PATH_KEYS), first_of(row, ("id", *NAME_KEYS))
    if not isinstance(path, str) or not path or not path.isprintable():
        raise LexchartError("the object needs a file's name under path or audio_filepath")
    for key in _REFUSED_KEYS:
        if row.get(key) not in (None, "") and (row[key] not in (0, "0") or "channel" in key):
            raise LexchartError(
                f"{key} is not supported; give a part of a file as offset and duration, in seconds"
            )
    offset = _seconds(row.get("offset"), "offset")
    name = "" if name is None else str(name)
    if not (name and name.isprintable()):
        name = part_name(input_name(path), offset) if offset else None
    return Source(path, name, offset, _seconds(row.get("duration"), "duration") or None)


def _seconds(value: Any, key: str) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        seconds = (
            float(value.replace(",", ".") or 0) if isinstance(value, str) else float(value or 0)
        )
        if 0 <= seconds <= MAX_SECONDS:
            return seconds
    raise LexchartError(f"the {key} is a number of seconds, not {value!r:.40}")


def _is_file(path: str) -> bool:
    return os.path.isfile(file_of(path))  # noqa: PTH113
