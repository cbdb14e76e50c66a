"""Learn a profile from a front end's output and its transcripts.

examples  files and transcripts, as edges and words
align     edges lined up with known words
estimate  costs and variants, from alignments
learn     the two in turn
weights   the objective's weights and the confidences, by cross-validation
"""
