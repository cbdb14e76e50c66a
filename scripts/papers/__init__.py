"""The experiments of `scripts.bench_papers`."""
