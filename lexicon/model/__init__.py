"""The model, its file, and the cache of built-in parts."""

from lexicon.model.model import Model, load_model

__all__ = ["Model", "load_model"]
