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


def word_frequencies(language: str, rarest: float = 0.0) -> dict[str, float]:
    """wordfreq's words above `rarest`, commonest first. Its own call would keep them for good."""
    from wordfreq import available_languages, cB_to_freq, read_cBpack

    found: dict[str, float] = {}
    for centibels, words in enumerate(read_cBpack(available_languages("best")[language])):
        if (frequency := cB_to_freq(-centibels)) > rarest:
            found |= dict.fromkeys(words, frequency)
    return found
