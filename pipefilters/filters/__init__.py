"""Stream in, stream out, and nothing else."""
