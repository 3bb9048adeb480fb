"""Every command by name. A command's module is imported only when it runs."""

from __future__ import annotations

from importlib import import_module

from .command import Command

# name: (module:attribute, one line on its job)
COMMANDS = {
    "nusBayes": ("reconstruct:BAYESIAN", "Reconstruct by the recommended method, with nothing to tune"),
    "nusNESTA": ("reconstruct:NESTA", "Reconstruct by L1 minimisation"),
    "nusIST": ("reconstruct:IST", "Reconstruct by iterative soft thresholding"),
    "nusIHT": ("reconstruct:IHT", "Reconstruct by iterative hard thresholding"),
    "nusIRLS": ("reconstruct:IRLS", "Reconstruct by iteratively reweighted least squares"),
    "nusSFFT": ("reconstruct:SFFT", "Reconstruct from discrete lines by the sparse FFT"),
    "nusExpand": ("expand:EXPAND", "Sort compact NUS data onto the grid"),
    "nusMask": ("light:MASK", "Make a mask, or thin out fully sampled data"),
    "nusRanceKay": ("light:RANCE_KAY", "Turn echo/anti-echo pairs into cosine and sine"),
    "nusZF": ("light:ZERO_FILL", "Extend the indirect axes for a reconstruction to fill"),
    "nusSchedule": ("schedule:SCHEDULE", "Make a sampling schedule"),
    "nusSimulate": ("simulate:SIMULATE", "Make test data with known peaks"),
    "nusAuto": ("auto:AUTO", "From a spectrometer folder to a spectrum, a report and a script"),
    "nusCheck": ("check:CHECK", "Diagnose a data set and its schedule"),
    "nusView": ("view:VIEW", "Look at a spectrum, or make a figure of it"),
    "ist2D.com": ("ist:IST_2D", "NMRPipe's 2D reconstruction, FID to spectrum"),
    "ist3D.com": ("ist:IST_3D", "The same for 3D"),
    "ist4D.com": ("ist:IST_4D", "The same for 4D"),
    "ist2DMag.com": ("ist:IST_2D_MAG", "The same for 2D magnitude data"),
    "basicFT2.com": ("spectra:BASIC_FT2", "Plain 2D processing, FID to spectrum"),
    "basicFT3.com": ("spectra:BASIC_FT3", "The same for 3D"),
    "basicFT2Mag.com": ("spectra:BASIC_FT2_MAG", "The same for 2D magnitude data"),
    "nusExpand.tcl": ("expand_tcl:EXPAND_TCL", "NMRPipe's expansion, mask and kernel"),
    "nusZF.com": ("companions:NUS_ZF", "Prepare conventional data for extrapolation"),
    "specStat.com": ("companions:SPEC_STAT", "Print a spectrum's extremes and noise"),
    "proj3D.tcl": ("companions:PROJ_3D", "Write a spectrum's projections"),
    "NESTANMR": ("nestanmr:NESTANMR", "NESTA-NMR's command line"),
}
# These are run as `pipefilters NAME`; they have no launcher on PATH.
SETUP = {
    "standins": ("setup:STANDINS", "Write launchers for the stand-ins below into a folder"),
    "macros": ("setup:MACROS", "Print the folder of the macros and script templates"),
}
STAND_INS = {
    "nmrPipe": ("nmrpipe:NMRPIPE", "Stand-in: processing functions"),
    "xyz2pipe": ("nmrpipe:XYZ2PIPE", "Stand-in: series to stream"),
    "pipe2xyz": ("nmrpipe:PIPE2XYZ", "Stand-in: stream to series"),
    "bruk2pipe": ("converters:BRUK2PIPE", "Stand-in: Bruker conversion"),
    "var2pipe": ("converters:VAR2PIPE", "Stand-in: Varian conversion"),
    "showhdr": ("nmrpipe:SHOWHDR", "Stand-in: print a header"),
}
ALL = COMMANDS | SETUP | STAND_INS


def load(name: str) -> Command:
    module, attribute = ALL[name][0].split(":")
    return getattr(import_module(f"{__package__}.commands.{module}"), attribute)
