"""Between the public streams and the compiled search: set a search up, and read its results.

configuration  a model with match costs and weights, for one kind of input
channel        a configuration for one alphabet of tokens, and whole inputs decoded on it
decoding       one running search
forms          how a user's word is said or spelled
vocabulary     users' words, as a small tree beside the model's
readout        rows become words, and close rivals are re-ranked
archive        records become the word lattice, and n-best lists
"""
