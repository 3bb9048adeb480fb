"""NMRPipe's processing functions, each a function of an array and its axis."""
