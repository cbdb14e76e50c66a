"""What a language allows: trees, rules, grammars and n-grams. `__all__` is this package's API."""

import importlib
from typing import TYPE_CHECKING

from lexicon.model import Model, load_model

if TYPE_CHECKING:
    from lexicon.build import make_model

__all__ = ["Model", "load_model", "make_model"]


def _find(name: str) -> object:
    """Building imports much that no decoding needs, so it waits until it is asked for."""
    if name == "make_model":
        return importlib.import_module("lexicon.build").make_model
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:
    __getattr__ = _find
