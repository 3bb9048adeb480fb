"""NESTANMR, the command line of NESTA-NMR."""

from __future__ import annotations

import os
from typing import Any

from ...engine.resources import Resources, usable_cores
from ...options.flags import Flags
from ...options.kinds import COUNT, FILE, FRACTION, INTEGER, POSITIVE, TEXT, Kind, between, bounded
from ...options.option import Option
from ...reconstruction.settings import Settings
from ...sampling.reading import ScheduleFile
from ...solvers.method import Method
from ...solvers.methods.nesta import Nesta
from ...solvers.methods.sl0 import SmoothedL0
from ...version import VERSION
from ...workflows.nestanmr import NestaNmrJob, run_nestanmr
from ..command import Command
from ..flags.streams import outputs, progress_bar

# The defaults of -i. For L1, the default stands for an effort of 1.
_L1_ITERATIONS = 30
_SL0_ITERATIONS = 5000


def _method(flags: Flags) -> Method:
    if flags["-m"] == 0:
        iterations = flags.get("-i", _SL0_ITERATIONS)
        return SmoothedL0(max_iterations=iterations, threshold=flags["-s"], lowest=flags.get("-c", 0.0))
    effort = flags.get("-i", _L1_ITERATIONS) / _L1_ITERATIONS
    return Nesta(effort=effort, reweightings=max(1, flags["-r"]))


def _job(flags: Flags) -> NestaNmrJob:
    settings = Settings(
        schedule=ScheduleFile([flags["-n"]]),
        sizes=[flags["-y"], flags["-z"], flags["-l"]],
        resources=Resources(threads=flags.get("-t", usable_cores())),
    )
    return NestaNmrJob(
        path=flags["-f"],
        out=os.path.join(flags["-d"], f"{flags['-o']}%04d.dat"),
        method=_method(flags),
        settings=settings,
        alternated_axes=flags.get("-a", "").lower(),
    )


def _run(flags: Flags) -> None:
    if flags["-v"]:
        print(f"NESTANMR of pipefilters {VERSION}")
        return
    job = _job(flags)
    with (
        outputs(flags, job.out, inputs=(job.path, flags["-n"]), overwrite=True) as staging,
        progress_bar("direct points") as progress,
    ):
        run_nestanmr(job, staging, progress)


def _option(letter: str, name: str, help: str, kind: Kind | None = None, default: Any = None) -> Option:
    return Option(f"-{letter}", help, kind, default, aliases=(f"--{name}",))


NESTANMR = Command(
    description="Reconstruct compact data whose direct axis is processed, from files to files, with NESTA-NMR's flags.",
    example="NESTANMR -f ft/test%04d.dat -n nuslist -d nesta",
    options=(
        _option("f", "fids", "The input file or series.", FILE, "./ft/test%04d.dat"),
        _option("n", "nuslist", "The schedule.", FILE, "./nuslist"),
        _option("d", "outdir", "The output folder.", FILE, "./nesta"),
        _option("o", "outname", "The output is this name and %04d.dat, a plane a file.", FILE, "test"),
        _option("t", "threads", "Threads to use. Default: the cores.", between(INTEGER, 1, 1024)),
        _option("m", "method", "1 for L1 and IRL1, 0 for Gaussian-SL0.", between(INTEGER, 0, 1), 1),
        _option(
            "i",
            "iter",
            f"L1: {_L1_ITERATIONS} is the usual effort. SL0: the most iterations, by default {_SL0_ITERATIONS}.",
            between(INTEGER, 1, 10**6),
        ),
        _option("r", "rwiter", "Rounds of IRL1; 1 is plain L1.", between(INTEGER, 0, 100), 1),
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
    run=_run,
)
