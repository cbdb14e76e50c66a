"""A scorer from what the user gave: a name, a file, a class, a function or a scorer."""

import os
import runpy
from functools import cache
from importlib import import_module
from pathlib import Path

from lattice.errors import LexchartError
from lexicon.networks.network import ROUTES
from recognizer.ranking.gguf import GgufScorer
from recognizer.ranking.scorer import Scorer, TextScorer
from recognizer.ranking.smollm import SMOLLM, smollm_file


def load_scorer(given: object) -> Scorer:
    """See `Settings.rescore`. What has a name, or is a class, is made once in a process."""
    if isinstance(given, str | os.PathLike):
        return _named(os.fspath(given))
    if isinstance(given, type):
        return _instance_of(given)
    if isinstance(given, Scorer):
        for route in set(given.routes) - set(ROUTES):
            raise LexchartError(f"a scorer's routes are among {', '.join(ROUTES)}; not {route!r}")
        return given
    if callable(given):
        return TextScorer(given)
    raise LexchartError(
        f"a scorer is a recognizer.Scorer, or a function from a text to its log probability; "
        f"{type(given).__name__} is neither"
    )


def file_of(name: str) -> Path | None:
    """The GGUF file or the Python file that a name refers to."""
    if name != SMOLLM and Path(name).is_file():
        return Path(name)
    module = name.rpartition(":")[0]
    return Path(module) if module.endswith(".py") else None


def absolute_name(name: str) -> str:
    """The name as a worker in another folder needs it."""
    file = file_of(name)
    return str(Path(name).absolute()) if file else name


@cache
def _named(name: str) -> Scorer:
    module, _, attribute = name.rpartition(":")
    if name == SMOLLM or Path(name).is_file():
        return GgufScorer(smollm_file() if name == SMOLLM else Path(name))
    if not (module and attribute.isidentifier()):
        raise LexchartError(
            f"no such file; rescore takes a GGUF file, module:Class, file.py:Class or {SMOLLM}",
            name,
        )
    names = _names_in(module)
    if attribute not in names:
        raise LexchartError(f"it has no {attribute}", module)
    if isinstance(found := names[attribute], str | os.PathLike):
        raise LexchartError(f"{attribute} is no class or function", module)
    try:
        return load_scorer(found)
    except LexchartError as error:
        raise error.within(name) from None


def _names_in(module: str) -> dict[str, object]:
    try:
        return runpy.run_path(module) if module.endswith(".py") else vars(import_module(module))
    except Exception as error:  # it is the user's code, and may raise anything
        raise LexchartError(f"the scorer cannot be imported: {error}", module) from error


@cache
def _instance_of(kind: type) -> Scorer:
    try:
        made = kind()
    except Exception as error:
        raise LexchartError(f"{kind.__name__}() failed: {error}") from error
    return load_scorer(made)
