"""Pronunciations from spelling, learned from a model's own pronunciation list."""

from lexicon.pronunciation.dictionary import Guess
from lexicon.pronunciation.pronouncer import Pronouncer

__all__ = ["Guess", "Pronouncer"]
