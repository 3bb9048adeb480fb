"""Commands in place of NMRPipe's own programs, for machines without it. They are never put on PATH."""
