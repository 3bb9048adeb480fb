"""Flags to typed settings. One option table drives parsing, help and the reference page."""
