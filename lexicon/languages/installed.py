"""Data files that come inside installed packages."""

from importlib.util import find_spec
from pathlib import Path

from lattice.errors import LexchartError


def pocketsphinx_file(name: str) -> Path:
    """A file of pocketsphinx's English model, found without loading its native library."""
    package = find_spec("pocketsphinx")
    if package is None or package.origin is None:
        raise LexchartError("the English model is built from pocketsphinx; install that package")
    return Path(package.origin).parent / "model" / "en-us" / name
