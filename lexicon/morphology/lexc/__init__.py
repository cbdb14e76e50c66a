"""Hand-written grammars: a lexc lexicon or AT&T text, and its rules, compiled into a model."""
