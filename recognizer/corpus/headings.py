"""Tables whose first row names their columns, which may then come in any order."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from lattice.errors import LexchartError
from lattice.textfile import Line

NAME_KEYS = ("name", "id", "utt", "utt_id", "uttid", "utterance", "utterance_id", "key")
PATH_KEYS = (
    "path", "audio_filepath", "file", "file_name", "filename", "filepath", "file_path",
    "audio", "audio_path", "wav", "wav_filename",
)  # fmt: skip


def heading_of(row: str) -> list[str]:
    return [cell.strip().lower().replace(" ", "_") for cell in row.split("\t")]


def under_heading(heading: Sequence[str], rows: Iterable[Line]) -> Iterator[tuple[int, Any]]:
    """Each numbered row as a map from its columns' names. Missing cells are empty."""
    for number, row in rows:
        cells = [cell.strip() for cell in row.split("\t")]
        if len(cells) > len(heading):
            cause = f"this row has {len(cells)} columns, and the heading names {len(heading)}"
            raise LexchartError(cause, place=f"line {number}")
        yield number, dict(zip(heading, cells + [""] * len(heading), strict=False))


def first_of(row: Mapping[str, Any], keys: Sequence[str]) -> Any:
    """The value under the first of `keys` that the row has, or None."""
    return next((row[key] for key in keys if key in row), None)
