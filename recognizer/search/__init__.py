"""The incremental active chart, compiled.

The search finds the words ``W`` and the path of edges ``E`` with the least cost

    edge_weight * -score(E)  +  match(E, W)  +  lm_weight * -ln P(W)  +  word_cost * len(W)

``match`` lines the edges up with the symbols of the words. An edge is *heard* as a symbol or is
*skipped*; a symbol that no edge stands for is *missing*. Within a morph no two symbols in a row are
missing, and every word is heard at least once. The boundary symbol stands before every word but
the first, and may be missing like any other. A pause may end a sentence, and counts against a
word that it would break.

A boosted phrase holds its bonus from its first symbol, and has not earned it before its last. Till
then its hypotheses ride along: they set no beam, take nobody's place in it, and lead no commit.

Letters and word pieces are *written* input. Their tokens are part of the answer, so each one that
is heard is recorded. A word may be glued to the last with no boundary, as a comma is; the order of
shapes (capitals, digits, marks) has its cost; and the alignments of one reading are summed.

    chart     the data: hypotheses, records, spans
    costs     what each token costs as each symbol
    shapes    the shapes of written characters
    slot      the edges of one span, priced
    beam      merging and pruning
    extend    hypotheses move along arcs
    gluing    written words that the model sees as several
    alignments  sums over CTC's blanks and repeats
    sums      probabilities added as costs
    complete  hypotheses pass entries: morphs and words end
    foresight the next symbol, where it is certain, prunes the words that end
    commit    words become final
    rivals    the close paths round them go to the ranking, as `links`
    step      the order in which all that happens
    search    the Python side, which owns the memory
"""
