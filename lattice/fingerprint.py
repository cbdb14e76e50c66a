"""A digest of all that decides what some code makes, found by following its imports.

Caches are keyed by it, so no list of sources is kept by hand. Nothing is imported to find it.
"""

import hashlib
import os
import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGES = ("lattice", "lexicon", "recognizer")

_FROM = re.compile(r"^ *from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN = re.compile(r'(?:^ *import (?=[\w.]+(?: as \w+)?$)|find_spec\(")([\w.]+)', re.MULTILINE)


def fingerprint(files: Iterable[Path]) -> str:
    """Of these files, the project's modules that they import, and other packages that those do."""
    waiting, found, others = list(files), set[Path](), set[str]()
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _read(path)[1]
            others |= _read(path)[2]
    digests = sorted(_read(path)[0] for path in found)
    releases = [_release(name) for name in sorted(others)]
    return hashlib.sha256(repr((digests, releases)).encode()).hexdigest()[:12]


def files_in(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        yield from (Path(parent, name) for name in sorted(names))


@cache
def _read(path: Path) -> tuple[str, list[Path], set[str]]:
    """A file's digest, the project's files that it imports, and the other packages."""
    content = path.read_bytes()
    own, others = [], set()
    for module in _imports(content.decode()) if path.suffix == ".py" else ():
        package = module.partition(".")[0]
        if package in PACKAGES:
            base = ROOT.joinpath(*module.split("."))
            own += [
                file for file in (base.with_suffix(".py"), base / "__init__.py") if file.exists()
            ]
        elif package not in sys.stdlib_module_names:
            others.add(package)
    return hashlib.sha256(path.name.encode() + content).hexdigest(), own, others


def _imports(source: str) -> Iterator[str]:
    yield from _PLAIN.findall(source)
    for module, names in _FROM.findall(source):
        yield module
        if ROOT.joinpath(*module.split(".")).is_dir():  # then the names may be modules
            yield from (f"{module}.{name}" for name in re.findall(r"\w+", names))


@cache
def _release(package: str) -> tuple[str, list[str], list[int]]:
    """An installed package's version, and the sizes of the files in its folders of data."""
    spec = find_spec(package)
    if spec is None or not spec.submodule_search_locations:
        return package, [], []
    home = Path(spec.submodule_search_locations[0])
    # importlib.metadata would take a twentieth of a second from every start.
    versions = [name for name in _listing(home.parent) if name.startswith(f"{package.lower()}-")]
    data = [home / name for name in ("data", "model")]
    return package, versions, [path.stat().st_size for folder in data for path in files_in(folder)]


@cache
def _listing(folder: Path) -> list[str]:
    return sorted(name.lower() for name in os.listdir(folder) if name.endswith("-info"))  # noqa: PTH208
