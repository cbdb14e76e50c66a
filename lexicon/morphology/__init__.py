"""Morphs, the ways they join, and the rules that spell and pronounce the joins."""

from lexicon.morphology.morphology import Morphology

__all__ = ["Morphology"]
