"""Expansion of NUS data from files to files: of a spectrometer's own file, and as nusExpand.tcl does it."""
