"""Morphs and the ways they join: from tables, from a lexc grammar, or learned from examples."""
