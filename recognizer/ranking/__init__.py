"""The ranking: a second opinion on paths that the search found close, before words are given out.

    cost of a reading  =  its cost in the search  -  the sum over scorers of  weight * score

The search hands over only the stretches in which paths compete (`recognizer.search.rivals`).

    scorer      what a scorer is
    morphology  the PCFG, activation, the boundary classifier and the lexicon, as scorers
    gguf        a neural language model as one
    loading     a scorer from what the user gave
    plan        which scorers a search has, and how close their rivals must be
    fitting     the morphology's weights, from contests whose right readings are known
    window      the words that are held, as a small lattice
    ranker      when a choice is made, and what is given out
"""

from recognizer.ranking.scorer import Scorer

__all__ = ["Scorer"]
