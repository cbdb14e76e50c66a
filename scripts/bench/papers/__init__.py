"""The experiments of `scripts.bench.papers`."""
