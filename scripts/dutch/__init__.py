"""The steps of `scripts.learn_dutch`."""
