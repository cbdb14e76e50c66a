"""The languages that are known by their word counts alone, which wordfreq has."""
