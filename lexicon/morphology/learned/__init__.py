"""What segmented words teach: morphs, the sequences they form, and their spelling changes.

`rows` reads the words and `changes` lines their morphs up with their spelling. `counts` tallies
morphs and sequences under numeric keys that kernels can look up. `packing` writes such tables in
the few bytes that a built-in language can afford. `morphology` parses and generates.
"""
