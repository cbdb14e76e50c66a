"""What a language allows: trees, rules, grammars and n-grams. `__all__` is this package's API."""

from lexicon.model import Model, load_model

__all__ = ["Model", "load_model"]
