"""The network of a model that reads letters: plain text, letter posteriors and word lattices.

words      listed words, and the other ways in which people write them
marks      punctuation and the ends of lines
numbers    the sub-lexicons of numbers
built      the morphology's costs, weighed for text
tuning     the weights and the beam that suit a network
network    all of those with the built and spelled routes, as one network
"""
