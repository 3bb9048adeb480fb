"""Data with known peaks, as a stream or as a spectrometer's folder."""
