"""Reconstruction methods: arrays in, arrays out. Nothing here knows a header, a file or a thread."""
