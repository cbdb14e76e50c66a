"""The steps of scripts/learn_english.py."""
