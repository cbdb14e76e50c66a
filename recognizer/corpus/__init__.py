"""Whole corpora: find the files, share them out, keep the results in order, and score them."""
