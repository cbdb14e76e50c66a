"""Fill the cache ahead of time, so that no later start compiles or builds anything."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from lattice import cache
from lattice.errors import LexchartError
from lattice.signatures import compile_ahead, kernels
from lexicon.model import Model, load_model
from lexicon.model.builtin import PARTS
from lexicon.networks.network import Network
from lexicon.progress import working
from lexicon.pronunciation.dictionary import Dictionary

_READABLE = stat.S_IRGRP | stat.S_IROTH
_SEARCHABLE = stat.S_IXGRP | stat.S_IXOTH


def prepare(
    models: Iterable[str | os.PathLike[str]] | str = ("en",), *, audio: bool = False
) -> Path:
    """Compile every kernel and build the models, into a cache that any user can then read.

    Args:
        models: Languages such as ``"en"``, or model files.
        audio: Also run the default front end once, so that a fault in its install shows now.

    Returns:
        The cache's folder: `LEXCHART_CACHE`, or else the user's own.

    Raises:
        LexchartError: If the folder cannot be written.
    """
    opened = [load_model(name) for name in ([models] if isinstance(models, str) else models)]
    if audio:
        _hear_silence()
    with working("Compiling"):
        for compiled in kernels():
            compile_ahead(compiled)
            _check_kept()
    for model in opened:
        _build(model)
        _check_kept()
    _share(cache.cache_folder())
    return cache.cache_folder()


def _build(model: Model) -> None:
    for name in filter(model.has, PARTS):
        model.part(name)
    if model.has("phones"):
        # Boosts and grammars need it for any word that the model does not list.
        _ = Dictionary.of_network(model.name, model.view("phones", Network)).teacher.joint


def _hear_silence() -> None:
    from recognizer.audio import load_front_end

    load_front_end().hear(np.zeros(16_000, np.float32))


def _check_kept() -> None:
    if cache.failures:
        raise LexchartError(f"{cache.failures[0]}; set LEXCHART_CACHE to a folder that can be")


def _share(folder: Path) -> None:
    """An image is built by one user, whose umask may be strict, and run by another."""
    for path in (folder, *folder.glob("*.kernel"), *folder.glob("*.lexchart")):
        mode = path.stat().st_mode
        wanted = mode | _READABLE | (_SEARCHABLE if path == folder else 0)
        if wanted != mode:
            path.chmod(wanted)
