"""Hand-written grammars: a lexc lexicon and its rules, compiled into a model."""
