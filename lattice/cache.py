"""The cache folder, which keeps compiled kernels and built parts of models.

A file is named ``name.fingerprint.installation.kind``. Any installation may read any file, and it
replaces only its own, so two versions that share the folder do not evict each other. The folder may
be read-only, full or missing: then work is done again, and nothing fails.
"""

import logging
import os
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import platformdirs

from lattice.fingerprint import ROOT

_INSTALLATION = f"{zlib.crc32(os.fsencode(ROOT)):08x}"
_KINDS = (".kernel", ".lexchart", ".part")
_UNUSED_SECONDS = 90 * 86_400  # after which a file is taken for that of a removed installation
_PATIENCE_SECONDS = 600  # far longer than any build, so its maker must have been suspended

failures: list[str] = []
"""Why files could not be kept. Only the first reason is told."""


def cache_folder() -> Path:
    return Path(os.environ.get("LEXCHART_CACHE") or platformdirs.user_cache_dir("lexchart"))


def is_writable() -> bool:
    with suppress(OSError):
        return os.access(_made_folder(), os.W_OK)
    return False


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Write a file that appears whole or not at all."""
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}.part")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


@dataclass(frozen=True)
class Entry:
    """One thing in the cache. Its `variant`s, such as a kernel's signatures, lie side by side."""

    name: str
    fingerprint: str
    kind: str
    variant: str = ""

    def paths(self) -> list[Path]:
        """The files that hold it, this installation's first."""
        start = f"{self.name}.{self.fingerprint}{self.variant}."
        found = [path for path in _files() if path.name.startswith(start)]
        return sorted(found, key=lambda path: _INSTALLATION not in path.name)

    def claimed(self) -> ExitStack:
        """Wait for any other process that is making it, and make others wait till this closes."""
        from filelock import FileLock

        stack = ExitStack()
        with suppress(OSError):  # a timeout is one too
            path = _made_folder() / f".{self.name}.{self.fingerprint}{self.variant}.lock"
            lock = FileLock(path, _PATIENCE_SECONDS, thread_local=False)
            stack.enter_context(lock)
        return stack

    def keep(self, write: Callable[[BinaryIO], object]) -> Path | None:
        """Store it, and clear out what it replaces. If that cannot be done, say so once."""
        name = f"{self.name}.{self.fingerprint}{self.variant}.{_INSTALLATION}.{self.kind}"
        try:
            path = _made_folder() / name
            self._clear_out()
            with whole_file(path) as file:
                write(file)
        except OSError as error:
            _tell(f"the cache {cache_folder()} cannot be written ({error.strerror})")
            return None
        return path

    def _clear_out(self) -> None:
        for path in _files():
            with suppress(OSError):
                if self._replaces(path.name) or _is_unused(path):
                    path.unlink()

    def _replaces(self, name: str) -> bool:
        if name.startswith(f"{self.name}-"):  # as the first release named its files
            return name.endswith(".lexchart") and name.count(".") == 1
        is_lock = name.startswith(f".{self.name}.") and name.endswith(".lock")
        is_own = name.startswith(f"{self.name}.") and f".{_INSTALLATION}." in name
        return (is_own or is_lock) and f".{self.fingerprint}" not in name


def _files() -> list[Path]:
    try:
        return list(cache_folder().iterdir())
    except OSError:
        return []


def _made_folder() -> Path:
    folder = cache_folder()
    if folder.parts[:1] == ("~",):
        raise OSError(0, "this user has no home folder")
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _is_unused(path: Path) -> bool:
    """The folder may be one that the user keeps other files in, so the name must be one of ours."""
    if path.suffix not in _KINDS or path.name.count(".") < 3 or not _is_hex(path.suffixes[-2][1:]):
        return False
    status = path.stat()
    return time.time() - max(status.st_atime, status.st_mtime) > _UNUSED_SECONDS


def _is_hex(text: str) -> bool:
    return len(text) == len(_INSTALLATION) and not text.strip("0123456789abcdef")


def _tell(failure: str) -> None:
    if not failures:
        logging.getLogger("lexchart").warning(
            "lexchart: %s, so each start compiles and builds again, which is slow; set "
            "LEXCHART_CACHE to a folder that can be written, or that `lexchart prepare` has filled",
            failure,
        )
    failures.append(failure)
