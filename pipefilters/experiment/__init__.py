"""From a spectrometer's folder to a description of the experiment, and whether the data bears it out."""
