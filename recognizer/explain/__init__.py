"""Pictures that answer "why this word and not that one?", as SVG and on one HTML page.

decoding    each kind of input, decoded with its word lattice kept
contests    from a word lattice to the readings that lost, and by how much
challenge   a reading that the user names, which the search may never have kept
timeline    the input, the words and their commits, along time
tree        a word's analysis
activation  the race of the entries inside a word
utterance   the page for an utterance or a line, with the reasons in words
word        the page for a word
page, svg   the markup
"""
