"""Which row of a stream is which sample: the grid, compact or expanded data, and the measured points."""
