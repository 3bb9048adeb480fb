"""NMRPipe, Bruker and Varian files. Only here are header words and byte layouts known."""
