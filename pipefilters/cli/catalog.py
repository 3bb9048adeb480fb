"""Every command by name. A command's module is imported only when it runs."""

from __future__ import annotations

from importlib import import_module

from .command import Command

# name: (module:attribute, one line on its job)
COMMANDS = {
    "nusNESTA": ("reconstruct:NESTA", "Reconstruct by L1 minimisation"),
    "nusIST": ("reconstruct:IST", "Reconstruct by iterative soft thresholding"),
    "nusExpand": ("expand:EXPAND", "Sort compact NUS data onto the grid"),
    "nusMask": ("light:MASK", "Make a mask, or thin out fully sampled data"),
    "nusRanceKay": ("light:RANCE_KAY", "Turn echo/anti-echo pairs into cosine and sine"),
    "nusZF": ("light:ZERO_FILL", "Extend the indirect axes for a reconstruction to fill"),
    "nusSimulate": ("simulate:SIMULATE", "Make test data with known peaks"),
}


def load(name: str) -> Command:
    module, attribute = COMMANDS[name][0].split(":")
    return getattr(import_module(f"{__package__}.commands.{module}"), attribute)
