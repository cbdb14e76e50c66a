"""The model, its file, and the cache of built-in parts."""

from lexicon.model.builtin import load_model
from lexicon.model.model import Model

__all__ = ["Model", "load_model"]
