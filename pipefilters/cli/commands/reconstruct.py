"""The reconstruction filters: each is a list of methods with their options, on one shared path."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import replace

from ...filters.reconstruct import Settings, reconstruct
from ...filters.sparse_table import SparseTable
from ...formats.reading import read
from ...formats.writing import write
from ...solvers.method import Method
from .. import methods
from ..command import Command, lacks_out
from ..options import FILE, NUMBER, Flags, Option, between, choice
from ..phases import PHASES, phases
from ..reporting import REPORT, with_report
from ..schedules import SCHEDULE, SIZES, schedule_file
from ..streams import RESOURCES, STREAM, outputs, progress_bar, solving_resources, source, target, tell

SHARED = (
    *SCHEDULE,
    Option("-mask", "A mask in place of a schedule. With neither, the all-zero rows are the gaps.", FILE),
    *PHASES,
    SIZES,
    Option(
        "-grid",
        "The solver's grid over the data's; the papers have 1. Default: 2; for nusBayes 1.5 on a large 4D, "
        "and where it extrapolates a 3D or 4D.",
        between(NUMBER, 1, 8),
    ),
    Option("-validate", "Also predict measured samples that are held out, and print that error beside the noise."),
    REPORT,
    *RESOURCES,
    *STREAM,
)


def _run(flags: Flags, method: Method) -> None:
    table = flags.get("-sparse")
    flags.refuse(["-out", "-yT", "-zT", "-aT", "-report"] if table else [], "does not go with -sparse")
    flags.refuse(["-validate"] if method.name == "sfft" else [], "would break the lines that the sparse FFT needs")
    path, out, schedule = source(flags), table or target(flags), schedule_file(flags)
    settings = Settings(
        schedule, flags["-mask"], phases(flags), flags.per_axis("T"), flags["-grid"], solving_resources(flags)
    )
    settings = replace(settings, estimates_phases=flags["-ve"], validates=bool(flags["-validate"]))
    inputs = (flags["-mask"], flags["-thin"], *flags.get("-sample", ()))
    with outputs(flags, out, inputs=inputs) as staging, progress_bar("direct points") as progress:
        if table:
            with staging.open(table) as file:
                result, summary = reconstruct(read(path), method, replace(settings, table=SparseTable(file)), progress)
                result.array()
        else:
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


def _filter(name: str, description: str, choices: Mapping[str, str], *options: Option) -> Command:
    """`choices` describes each -method; the first is the default."""
    default = next(iter(choices))
    meanings = "; ".join(f"{method}: {meaning}" for method, meaning in choices.items()) + "."
    chooser = Option("-method", meanings, choice(*choices), default)
    return Command(
        description,
        f"xyz2pipe -in ft1/test%03d.ft1 -x | {name} -sample nuslist | pipe2xyz -out rec/test%03d.ft1 -x",
        (*[chooser] * (len(choices) > 1), *options, *SHARED),
        lambda flags: _run(
            flags, methods.method_from(flags, flags.get("-method", default), [each for each in options if each.field])
        ),
        pipes_out=lambda words: lacks_out(words) and "-sparse" not in words,
    )


_THRESHOLDING = (methods.EFFORT, methods.THRESHOLD, methods.GLOBAL_THRESHOLD, *methods.STOPPING)
BAYESIAN = _filter(
    "nusBayes",
    "Fill the gaps of an interferogram by sparse Bayesian learning. It estimates its settings and the phases.",
    {"bayes": "pooled along the direct axis"},
    methods.NOISE,
    *methods.BAYES,
)
NESTA = _filter(
    "nusNESTA",
    "Fill the gaps of an interferogram by the methods of NESTA-NMR.",
    {"l1": "the smoothed L1 norm, by Nesterov's method", "sl0": "the Gaussian-smoothed L0 norm"},
    methods.REWEIGHTING,
    *_THRESHOLDING,
)
IST = _filter(
    "nusIST",
    "Fill the gaps of an interferogram by iterative soft thresholding.",
    {
        "stern": "keeps the measured points",
        "drori": "thresholds the residual, as hmsIST does",
        "pipe": "NMRPipe's, with one threshold for the whole spectrum",
    },
    *_THRESHOLDING,
    methods.RETAIN,
    *methods.PIPE,
)
IHT = _filter(
    "nusIHT",
    "Fill the gaps of an interferogram by iterative hard thresholding.",
    {"iht": "as in Cambridge CS"},
    *_THRESHOLDING[1:],
)
IRLS = _filter(
    "nusIRLS",
    "Fill the gaps of an interferogram by iteratively reweighted least squares.",
    {"irls": "for an Lp norm"},
    *methods.IRLS,
    *methods.STOPPING,
)
SFFT = _filter(
    "nusSFFT",
    "Fill the gaps of a 3D or 4D interferogram that was sampled on discrete lines, by the sparse FFT.",
    {"sfft": "buckets and votes"},
    *methods.SFFT,
    Option("-sparse", "Write only the spectrum's non-zero points, to this table, and no stream.", FILE),
)
