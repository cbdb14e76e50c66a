"""Learn a profile from a front end's output, with its transcripts or from the decoder's own words.

examples   matrices and lattices, as edges and words
trials     the examples decoded with a profile, and its errors
align      the edges of phones lined up with words
estimate   costs and variants, from alignments
disguises  words that the decoder never gets right, found by the language model
phones     those in turn
letters    corrections for letters and word pieces
weights    the objective's weights, the confidences, and how late words start
ranking    the weights of the morphology's evidence, for a profile or for a model's text
learn      all of that, in order
"""
