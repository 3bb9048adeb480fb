"""The NESTANMR drop-in."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from ...engine.resources import Resources, usable_cores
from ...filters.mask import planes_of
from ...formats.reading import read
from ...formats.stream import Stream
from ...formats.writing import write
from ...layout.grid import Grid, cell_count
from ...options.flags import Flags
from ...options.kinds import COUNT, FILE, FRACTION, INTEGER, NATURAL, POSITIVE, TEXT, Kind, between, bounded
from ...options.option import Option
from ...reconstruction.reconstruct import reconstruct
from ...reconstruction.settings import Settings
from ...sampling.reading import ScheduleFile
from ...sampling.schedule import all_points
from ...solvers.method import Method
from ...solvers.methods.nesta import Nesta
from ...solvers.methods.sl0 import SmoothedL0
from ...version import VERSION
from ..command import Command
from ..flags.streams import outputs, progress_bar


def _method(flags: Flags) -> Method:
    if flags["-m"] == 0:
        return SmoothedL0(max_iterations=flags.get("-i", 5000), threshold=flags["-s"], lowest=flags.get("-c", 0.0))
    return Nesta(effort=flags.get("-i", 30) / 30, reweightings=max(1, flags["-r"]))


def _alternated(stream: Stream, names: str) -> Stream:
    """With every second point of these sampled axes negated."""
    grid = Grid.of(stream.header)
    grid.check_count([name in names or None for name in "yza"], " (in -a)")
    signs = np.ones(cell_count(grid.header), np.float32)
    odd = all_points(grid.sizes) @ [name in names for name in "yza"[: len(grid.sizes)]] % 2 == 1
    signs[grid.cells()[odd]] = -1
    return Stream(stream.header, (plane * sign for plane, sign in zip(stream.planes(), planes_of(grid.header, signs))))


def _run(flags: Flags) -> None:
    if flags["-v"]:
        print(f"NESTANMR of pipefilters {VERSION}")
        return
    out = os.path.join(flags["-d"], f"{flags['-o']}%04d.dat")
    sizes = [flags[flag] for flag in ("-y", "-z", "-l")]
    settings = Settings(ScheduleFile([flags["-n"]]), sizes=sizes, resources=Resources(flags.get("-t", usable_cores())))
    with (
        outputs(flags, out, inputs=(flags["-f"], flags["-n"]), overwrite=True) as staging,
        progress_bar("direct points") as bar,
    ):
        result, _ = reconstruct(read(flags["-f"]), _method(flags), settings, bar)
        write(_alternated(result, flags["-a"].lower()) if flags["-a"] else result, out, staging)


def _option(letter: str, name: str, help: str, kind: Kind | None = None, default: Any = None) -> Option:
    return Option(f"-{letter}", help, kind, default, aliases=(f"--{name}",))


NESTANMR = Command(
    "Reconstruct compact data whose direct axis is processed, from files to files, with NESTA-NMR's flags.",
    "NESTANMR -f ft/test%04d.dat -n nuslist -d nesta",
    (
        _option("f", "fids", "The input file or series.", FILE, "./ft/test%04d.dat"),
        _option("n", "nuslist", "The schedule.", FILE, "./nuslist"),
        _option("d", "outdir", "The output folder.", FILE, "./nesta"),
        _option("o", "outname", "The output is this name and %04d.dat, a plane a file.", FILE, "test"),
        _option("t", "threads", "Threads to use. Default: the cores.", between(COUNT, 1, 1024)),
        _option("m", "method", "1 for L1 and IRL1, 0 for Gaussian-SL0.", between(INTEGER, 0, 1), 1),
        _option(
            "i",
            "iter",
            "L1: 30 is the usual effort. SL0: the most iterations, by default 5000.",
            between(COUNT, 1, 10**6),
        ),
        _option("r", "rwiter", "Rounds of IRL1; 1 is plain L1.", between(NATURAL, 0, 100), 1),
        _option("s", "scaling", "SL0: the factor on sigma in each iteration.", FRACTION, 0.98),
        _option("c", "cutoff", "SL0: the lowest sigma, in the data's units. Default: set by the noise.", POSITIVE),
        _option(
            "a",
            "alt",
            "Alternate the result's signs on these axes, such as yz.",
            bounded(TEXT, "some of y, z and a", lambda text: set(text.lower()) <= set("yza")),
        ),
        _option("y", "sizeY", "The points of Y. Default: the schedule's.", COUNT),
        _option("z", "sizeZ", "Those of Z.", COUNT),
        _option("l", "sizeA", "Those of A.", COUNT),
        _option("b", "keepnesta", "Accepted; there are no working files."),
        _option("v", "version", "Print the version."),
    ),
    _run,
)
