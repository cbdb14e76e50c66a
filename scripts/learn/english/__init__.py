"""The steps of scripts/learn/english."""
