"""SMILE's flags, for the stand-ins for nmrPipe and nusPipe."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...engine.resources import Resources
from ...formats.staging import Staging
from ...formats.stream import Stream
from ...options.common import MAX_MEMORY
from ...options.declared import from_flags, options_of
from ...options.flags import Flags
from ...options.kinds import FILE, INTEGER, NATURAL, NONNEGATIVE, NUMBER, between, unless
from ...options.option import Option
from ...reconstruction.summary import Summary
from ...sampling.reading import ScheduleFile
from ...workflows.smile import LETTERS, Smile, SmileAxis, smile
from ..flags.streams import target
from .stream_functions import StreamFunction

assert MAX_MEMORY.kind
_GIGABYTES = unless(MAX_MEMORY.kind, "0", "0.0", "0.00")

# They steer SMILE's own search for peaks and its model of a line, and nusBayes has neither.
_UNUSED = (
    Option("-sigma", "No effect: the noise is estimated.", NUMBER),
    *(
        Option(flag, "No effect.", NUMBER)
        for flag in ("-nSigma", "-thresh", "-maxNPks", "-fraction", "-maxIter", "-maxTime", "-minTDL", "-maxTDL")
    ),
    Option("-?zf", "No effect: it is SMILE's inner zero fill.", NATURAL, axes=LETTERS),
    Option("-?zfSize", "The same.", NATURAL, axes=LETTERS),
    Option("-?J", "No effect: couplings are not modelled, and stay in the data.", NUMBER, axes=LETTERS),
    Option("-sampleAverage", "No effect: the expansion has averaged the repeated samples."),
)
_SCHEDULE_DETAILS = (
    Option("-sampleCount", "Use only the schedule's first entries.", unless(NATURAL, "Auto")),
    Option("-sampleReverse", "The schedule's columns are in reverse order, -x last.", aliases=("-rev",)),
    Option(
        "-sampleOffset",
        "Subtract this from the indices, or one value for each axis. Default: 0.",
        INTEGER,
        many=True,
        aliases=("-off",),
    ),
)
_OPTIONS = (
    Option("-nDim", "The data's dimensions, as a check; 0 takes the header's.", between(INTEGER, 0, 4), 0),
    Option("-pseudoND", "A real indirect axis is a series, whose planes share the schedule."),
    Option("-sample", "The schedule. Without one, every point that holds data is measured.", unless(FILE, "None")),
    *_SCHEDULE_DETAILS,
    *options_of(SmileAxis, LETTERS),
    Option("-scaling", "Multiply the result by this. Default, and 0: the scale of fully sampled data.", NONNEGATIVE),
    Option("-nThread", "Threads to use. Default, and 0: the cores that it may use.", between(INTEGER, 0, 1024)),
    Option("-maxMem", "Memory to use, in GB. Default, and 0: a quarter of the machine's.", _GIGABYTES),
    Option("-report", "Above 0, write nusBayes's summary to standard error and to the log.", NATURAL, 0),
    Option("-log", "The log; it is overwritten.", FILE, "smile.log"),
    *_UNUSED,
    Option("-?EA", "Random quadrature detection; refused.", axes=LETTERS, lacking="random quadrature detection"),
)


def _job(flags: Flags) -> Smile:
    unused = [flag for option in _UNUSED for flag in option.flags]
    if not flags["-report"]:
        unused.append("-log")
    schedule = None
    if flags["-sample"]:
        count = flags["-sampleCount"] or None
        schedule = ScheduleFile([flags["-sample"]], count, flags["-sampleOffset"], bool(flags["-sampleReverse"]))
    else:
        unused += [option.flag for option in _SCHEDULE_DETAILS]
    return Smile(
        axes={letter: from_flags(SmileAxis, flags, letter) for letter in LETTERS},
        schedule=schedule,
        resources=Resources.within(flags["-nThread"], flags["-maxMem"]),
        scaling=flags["-scaling"] or 1.0,
        ndim=flags["-nDim"],
        is_series=bool(flags["-pseudoND"]),
        unused=[flag for flag in flags.given if flag in unused],
    )


def _run(stream: Stream, flags: Flags) -> Stream:
    job = _job(flags)
    Staging(inputs=[flags["-sample"]]).check(target(flags))
    if not flags["-report"]:
        return smile(stream, job)[0]
    staging = Staging(inputs=[flags["-in"], flags["-sample"]])
    staging.check(flags["-log"])
    result, summary = smile(stream, job)
    return replace(result, pieces=_then_reported(result, summary, staging, flags["-log"]))


def _then_reported(stream: Stream, summary: Summary, staging: Staging, log: str) -> Iterator[np.ndarray]:
    """The summary is whole only once the result has been read."""
    yield from stream.pieces
    text = "\n".join(["nusBayes of pipefilters, not SMILE; it calls the sampled axes -y, -z, -a", *summary.lines(), ""])
    sys.stderr.write(text)
    with staging:
        staging.write_text(log, text)


SMILE = StreamFunction(
    "SMILE's command line, with nusBayes inside; -x, -y and -z are the indirect axes in the stream's order",
    _OPTIONS,
    _run,
)
