"""Benchmarks, and the scripts that learn the project's tables. Run as ``python -m scripts.x``."""
