"""Whole jobs, from files to files, as the commands and the Python API run them."""
