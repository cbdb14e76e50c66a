"""The word grammar: which morph sequences are words, of what class, and how likely.

After Heemskerk, "A Probabilistic Context-free Grammar for Disambiguation in Morphological
Parsing" (MORPA). `categories` has the categorial laws and level ordering, `pcfg` turns counts into
probabilities, `chart` parses, and `estimation` counts the rules in segmented words.
"""
