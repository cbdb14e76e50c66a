"""Back-off n-gram models: read from files or estimated, then packed into a table for the search."""
