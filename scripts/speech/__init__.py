"""The parts of the speech benchmark. `scripts.bench_speech` runs them."""
