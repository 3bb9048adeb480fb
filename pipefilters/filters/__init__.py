"""Stream in, stream out."""
