"""Commands with the names, flags and defaults of other people's scripts."""
