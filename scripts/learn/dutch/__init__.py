"""The steps of `scripts.learn.dutch`."""
