"""The files of a run, in order: named one by one, found in folders, or listed in a manifest."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from lattice.errors import LexchartError
from lexicon.readers.columns import read_tabbed

STDIN = "-"
# Not .txt and .tsv, which in a corpus's folder are its token lists and transcripts.
MATRIX_SUFFIXES = (
    ".npy", ".npz", ".csv", ".json", ".jsonl", ".msgpack", ".slf", ".lat", ".htk", ".fst", ".ark",
)  # fmt: skip

_PATH_KEYS = ("path", "audio_filepath")
_HEADER = re.compile(r"((id|name)\t)?(path|file)(\t.*)?", re.IGNORECASE)


class Source(NamedTuple):
    path: str
    name: str | None = None  # from a manifest, in place of the file's stem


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


def _in_manifest(manifest: Path, encoding: str | None) -> list[Source]:
    sources: list[Source] = []
    for number, line in read_tabbed(manifest, encoding):
        if not sources and _HEADER.fullmatch(line):
            continue
        try:
            name, path = _json_row(line) if line.startswith("{") else _row(line, manifest.parent)
        except LexchartError as error:
            raise error.within(manifest, f"line {number}") from None
        sources.append(Source(_locate(path, manifest.parent), name))
    if not sources:
        raise LexchartError("this manifest lists no files; give it a path on each line", manifest)
    return sources


def _row(line: str, folder: Path) -> tuple[str | None, str]:
    if line.endswith("|"):
        raise LexchartError("commands in a manifest are not run; list files instead")
    if "\t" in line:
        first, second, *_ = (field.strip() for field in line.split("\t"))
        if os.path.isfile(_locate(first, folder)) and not os.path.isfile(_locate(second, folder)):  # noqa: PTH113
            return None, first  # a path, and then its transcript or its length
        return first, second
    # With a space, it is a path that has one or a row of a Kaldi script file.
    name, _, path = line.partition(" ")
    if path and not _exists(_locate(line, folder)) and _exists(_locate(path.strip(), folder)):
        return name, path.strip()
    return None, line


def _json_row(line: str) -> tuple[str | None, str]:
    try:
        row = json.loads(line)
    except (ValueError, RecursionError):
        raise LexchartError(
            "not valid JSON; give each file an object on a line of its own"
        ) from None
    path = next((row[key] for key in _PATH_KEYS if key in row), None)
    if not isinstance(path, str) or not path.isprintable():
        raise LexchartError(f"the object needs a file's name under {' or '.join(_PATH_KEYS)}")
    if row.get("offset"):
        raise LexchartError("parts of files (offset) are not supported; cut the files first")
    name = str(row.get("id", ""))
    return name if name and name.isprintable() else None, path


def _locate(path: str, folder: Path) -> str:
    """A relative path starts at the manifest's folder or, failing that, at the current one."""
    beside = str(folder / path)
    return path if not _exists(beside) and _exists(path) else beside


def _exists(path: str) -> bool:
    return os.path.exists(path)  # noqa: PTH110 (a Path raises for a name that is too long)
