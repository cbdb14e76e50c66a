"""Readers of the files that models are built from."""
