"""The reconstruction filters: each is a list of methods with their options, on one shared path."""

from __future__ import annotations

import sys
from collections.abc import Mapping

from ...filters.reconstruct import Settings, reconstruct
from ...formats.reading import read
from ...formats.writing import write
from ...solvers.method import Method
from ..command import Command, lacks_out
from ..methods import BAYES, EFFORT, ITERATIONS, PIPE, RETAIN, method_from
from ..options import FILE, NUMBER, Flags, Option, between, choice
from ..phases import PHASES, phases
from ..reporting import REPORT, with_report
from ..schedules import SCHEDULE, SIZES, schedule_file
from ..streams import RESOURCES, STREAM, outputs, progress_bar, resources, source, target, tell

SHARED = (
    *SCHEDULE,
    Option("-mask", "A mask in place of a schedule. With neither, the all-zero rows are the gaps.", FILE),
    *PHASES,
    SIZES,
    Option(
        "-grid", "The length of the solver's grid over the data's; 1 is the papers' setting.", between(NUMBER, 1, 8), 2
    ),
    Option("-validate", "Also predict measured samples that are held out, and print that error beside the noise."),
    REPORT,
    *RESOURCES,
    *STREAM,
)


def _run(flags: Flags, method: Method) -> None:
    path, out, schedule = source(flags), target(flags), schedule_file(flags)
    settings = Settings(
        schedule,
        flags["-mask"],
        phases(flags),
        flags.per_axis("T"),
        flags["-grid"],
        resources(flags),
        flags["-ve"],
        bool(flags["-validate"]),
    )
    inputs = (flags["-mask"], *flags.get("-sample", ()))
    with outputs(flags, out, inputs=inputs) as staging, progress_bar("direct points") as progress:
        summary = with_report(
            flags["-report"],
            read(path),
            lambda stream: reconstruct(stream, method, settings, progress),
            lambda result: write(result, out, staging),
            staging,
        )
    tell(flags, *summary.lines())
    if summary.validation:
        print(summary.validation_line(), file=sys.stderr)


def _filter(name: str, description: str, methods: Mapping[str, str], *options: Option) -> Command:
    """`methods` describes each choice of -method; the first is the default."""
    default = next(iter(methods))
    meanings = "; ".join(f"{method}: {meaning}" for method, meaning in methods.items()) + "."
    chooser = Option("-method", meanings, choice(*methods), default)
    return Command(
        description,
        f"xyz2pipe -in ft1/test%03d.ft1 -x | {name} -sample nuslist | pipe2xyz -out rec/test%03d.ft1 -x",
        (chooser, *options, *SHARED),
        lambda flags: _run(flags, method_from(flags, flags.get("-method", default), options)),
        pipes_out=lacks_out,
    )


BAYESIAN = _filter(
    "nusBayes",
    "Fill the gaps of an interferogram by sparse Bayesian learning. It estimates its settings and the phases.",
    {"bayes": "pooled along the direct axis"},
    *BAYES,
)
NESTA = _filter(
    "nusNESTA",
    "Fill the gaps of an interferogram by minimising the L1 norm of its spectrum with Nesterov's method.",
    {"l1": "the smoothed L1 norm"},
    ITERATIONS,
    EFFORT,
)
IST = _filter(
    "nusIST",
    "Fill the gaps of an interferogram by iterative soft thresholding.",
    {"stern": "keeps the measured points", "pipe": "NMRPipe's, with one threshold for the whole spectrum"},
    ITERATIONS,
    EFFORT,
    RETAIN,
    *PIPE,
)
