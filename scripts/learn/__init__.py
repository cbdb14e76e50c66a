"""The scripts that learn the project's tables. Run one as ``python -m scripts.learn.NAME``."""
