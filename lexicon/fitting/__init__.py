"""Fit a model's routes to the words that it is built from.

A word that the n-gram model lacks comes by one of the other routes:

    P(word | context) = back-off(context) * P(new) * sum of share(route) * P(word | route)

novelty      P(new), and the rare words that are held out to stand for new ones
spelling     P(word | spelled)
morph_costs  P(word | built): the costs of morphs and joins
compounds    P(word | built) for a language that is known by its word list alone
letters      the shares, and the letter network
phones       the phone network
"""
