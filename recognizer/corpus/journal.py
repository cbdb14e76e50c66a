"""The results that a run has so far, kept beside its output so that it can resume.

Each line holds one file's events under a key made of the job and the file's name, size and time.
A changed file or setting has another key, so a stale result is never used.
"""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from stat import S_ISREG

from lattice.readers.script import file_of
from recognizer.corpus.job import Event, Job
from recognizer.corpus.sources import STDIN, Source


class Journal:
    def __init__(self, path: Path, job: Job) -> None:
        self.path = path
        self._job_key = job.key
        self._file = path.open("a+b")
        self._file.seek(0)
        self._offsets: dict[bytes, int] = {}
        whole = 0
        for line in self._file:
            key, tab, _ = line.partition(b"\t")
            if line.endswith(b"\n"):  # the last may have been cut by the interruption
                if tab and _parse(line) is not None:
                    self._offsets[key] = whole
                whole += len(line)
        self._file.truncate(whole)

    def key(self, source: Source) -> bytes | None:
        """None for what cannot be read twice, such as a pipe."""
        with suppress(OSError):
            status = os.stat(file_of(source.path))  # noqa: PTH116 (a Path takes too long)
            if source.path != STDIN and S_ISREG(status.st_mode):
                return (
                    f"{self._job_key} {status.st_size} {status.st_mtime_ns} {[*source]!a}".encode()
                )
        return None

    def has(self, key: bytes | None) -> bool:
        return key in self._offsets

    def replay(self, key: bytes) -> list[Event]:
        self._file.seek(self._offsets[key])
        return _parse(self._file.readline()) or []

    def record(self, key: bytes, events: Iterable[Event]) -> Iterator[Event]:
        """Pass the events on, and keep them unless one is an error: that file is tried again."""
        kept = []
        for event in events:
            kept.append(event)
            yield event
        if all(kind != "error" for kind, _ in kept):
            self._file.write(b"%s\t%s\n" % (key, json.dumps(kept).encode()))
            self._file.flush()

    def close(self, finished: bool) -> None:
        is_empty = not self._file.seek(0, os.SEEK_END)
        self._file.close()
        if finished or is_empty:
            self.path.unlink(missing_ok=True)


def _parse(line: bytes) -> list[Event] | None:
    try:
        events = [(kind, text) for kind, text in json.loads(line.partition(b"\t")[2])]
    except (ValueError, TypeError, RecursionError):
        return None
    sound = all(
        kind in ("utterance", "text", "warning") and isinstance(text, str) for kind, text in events
    )
    return events if sound else None
