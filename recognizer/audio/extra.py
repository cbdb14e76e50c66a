"""The packages of the `audio` extra, imported when they are first needed."""

from importlib import import_module
from typing import Any

from lattice.errors import LexchartError


def audio_package(name: str) -> Any:
    try:
        return import_module(name)
    except (ImportError, OSError) as error:
        raise LexchartError(
            f"audio needs the package {name} ({error}); in the clone, run pip install '.[audio]'"
        ) from error
