"""Between the public streams and the compiled search: set a search up, and read its results.

configuration  a model with match costs and weights, for one kind of input
channel        a configuration for one alphabet of tokens, and whole inputs decoded on it
decoding       one running search
forms          how a user's word is said or spelled
vocabulary     users' words for one network, as small trees beside the model's
user_tree      such a tree, which grows a word at a time
word_store     the locked owner of a recogniser's or a segmenter's words
sentence_*     a sentence grammar made ready for a channel; its search, and the verdict
readout        rows become words, and close rivals are re-ranked
archive        records become the word lattice: found_words, then word_graph
best_paths     n-best lists
"""
