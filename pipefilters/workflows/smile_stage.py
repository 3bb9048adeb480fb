"""basicFT's -smile: the stage that takes over the indirect windows, and what is left of the chains after it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..engine.resources import Resources
from ..errors import InputError
from ..filters.moves import direct_last, in_acquisition_order
from ..formats.csh import quoted
from ..formats.header import AXIS_NAMES, Axis, Header
from ..formats.stream import Stream
from ..options.declared import given_flags
from ..process.functions import step
from ..sampling.reading import ScheduleFile
from .chain_phase import phase_of
from .chains import AxisChain
from .processing import Processing
from .script import with_direct_last
from .smile import LETTERS, Smile, SmileAxis, smile

_PROGRAM = "pipefilters nusPipe"  # a plain nusPipe would be SMILE itself wherever NMRPipe comes first on PATH
_NEXT_LINE = " \\\n    "


class SmileStage(NamedTuple):
    job: Smile
    chains: Sequence[AxisChain | None]  # what remains to be done

    def filled(self, interferogram: Stream) -> Stream:
        """Both are in the order X Y Z A."""
        memory = self.job.resources.for_spool
        result, _ = smile(direct_last(interferogram, memory), self.job)
        return in_acquisition_order(result, memory)

    def script_stages(self) -> list[str]:
        job = self.job
        general = [f"{_PROGRAM} -fn SMILE -nDim {job.ndim}", *_schedule_words(job.schedule)]
        if job.is_series:
            general.append("-pseudoND")
        lines = [" ".join(general), *(_axis_text(axis, letter) for letter, axis in job.axes.items())]
        return with_direct_last(_NEXT_LINE.join(filter(None, lines)), job.ndim)


class SmileChoice(NamedTuple):
    schedule: ScheduleFile | None
    extends: bool  # each sampled axis, to twice its length
    resources: Resources

    def stage(self, header: Header, processing: Processing, chains: Sequence[AxisChain | None]) -> SmileStage:
        axes = dict.fromkeys(LETTERS, SmileAxis())
        remaining = list(chains)
        for position, letter in zip(range(1, header.ndim), LETTERS):
            axis, chain = header.axes[position], chains[position]
            if chain is None and not axis.is_complex:
                continue  # a series
            if chain is None or not axis.is_complex:
                raise InputError(f"-smile needs the {axis.name} axis complex and processed, or else real, as a series")
            axes[letter] = self._axis(axis, chain)
            # Of the window, only a first point's scale that differs from SMILE's is left to apply.
            wanted = processing.axes[AXIS_NAMES[position]].first_point
            factor = 1 if wanted is None else wanted / axes[letter].first_point
            remaining[position] = replace(chain, window=step("NULL" if factor == 1 else f"MULT -c {factor:g} -xn 1"))
        job = Smile(axes, self.schedule, self.resources, ndim=header.ndim, is_series=not all(chains))
        return SmileStage(job, remaining)

    def _axis(self, axis: Axis, chain: AxisChain) -> SmileAxis:
        phase = phase_of(chain, axis)
        window = {name: value for name, value in chain.window.parameters.items() if name not in ("name", "c")}
        return SmileAxis(
            size=2 * axis.size if self.extends else axis.size,
            p0=phase.p0,
            p1=phase.p1,
            alt=phase.alt,
            neg=phase.neg,
            window=chain.window.parameters["name"],
            **window,
        )


def _schedule_words(file: ScheduleFile | None) -> list[str]:
    if file is None:
        return []
    words = [f"-sample {quoted(file.paths[0])}"]
    if file.count:
        words.append(f"-sampleCount {file.count}")
    if file.offsets:
        words += ["-sampleOffset", *map(str, file.offsets)]
    if file.reverse:
        words.append("-sampleReverse")
    return words


def _axis_text(axis: SmileAxis, letter: str) -> str:
    return " ".join(flag if value is True else f"{flag} {value}" for flag, value in given_flags(axis, letter).items())
