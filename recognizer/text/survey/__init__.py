"""Weigh how each line is written, before the search reads it.

In a line without spaces, any gap may want one. In a line that has them, a missing or a false space
is rare, and the rarer the less else is wrong with the line. The survey notes in each cell of the
window what it costs to doubt the gap before it. The search then decides, with the n-gram model.

    hyphens    words that a hyphen broke at the end of a line
    added      the user's words, which nothing splits
    shapes     what a run of characters looks like: an address, code, or words
    speller    how much a string looks like a word
    wordhood   what some letters cost as one word, and as several
    stretches  the same for each stretch of letters in a run
    leanings   the gaps on which words have no say: beside marks, digits and capitals
    prices     from the doubts about a line to the price of each gap
    lines      the order in which all that happens
    tuned      the weights
    surveyor   the Python side
"""
