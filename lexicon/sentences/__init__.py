"""Sentence grammars: all that may be said, as an automaton over words.

automaton   the rules written out, with their tags; it parses what was heard
states      the same with one arc a word from each state, and as sub-lexicons for the search
"""
