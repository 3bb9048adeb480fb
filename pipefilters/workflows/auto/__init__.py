"""nusAuto: from a spectrometer's folder to a spectrum, a report and a script."""
