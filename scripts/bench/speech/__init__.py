"""The parts of the speech benchmark. `scripts.bench.speech` runs them."""
