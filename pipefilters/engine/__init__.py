"""Blocks, threads and spooling. Nothing here knows a method."""
