"""Morphological analysis: a word's segmentations, found and put in order.

A word becomes a lattice of possible morphs (`edges`), whose paths are scored by learned `features`
and searched (`segmentations`). `ranking` weighs the best paths again with the word grammar, the
activation race (`arrival`) and the boundary classifier, and `readings` names the result.
An `everyday` word is looked up in the language's tables instead.
`training` and `fitting` learn all the weights; `witness` lends the same evidence to searches.
"""

from recognizer.analysis.analyzer import Analyzer
from recognizer.analysis.results import Analysis

__all__ = ["Analysis", "Analyzer"]
