"""What nusAuto can be told."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...engine.resources import Resources
from ...options.common import OVERWRITE, SIZES
from ...options.declared import option, shared
from ...options.kinds import TEXT
from ...sampling.options import ScheduleOptions
from ...solvers.methods.bayes import Bayes
from ..given import Given, GivenAxis
from ..processing import AxisProcessing, DirectProcessing


@dataclass(frozen=True)
class AutoAxis(GivenAxis, AxisProcessing):
    size: int | None = shared(SIZES, default=None, axes="", is_indirect=True)
    extension: str | None = option(
        "-?NUSZF", "How far to extrapolate the axis, as ZF's flags. Default: zf=1 with -nusZF.", TEXT, is_indirect=True
    )


@dataclass(frozen=True)
class AutoSwitches:
    extend: bool = option("-nusZF", "Also extrapolate the indirect axes.", default=False, opposites=("-nonusZF",))
    validate: bool = option(
        "-validate", "Predict held-out samples, for the report.", default=True, opposites=("-novalidate",)
    )
    force: bool = option("-force", "Go on in spite of a fault that nusCheck would name.", default=False)
    overwrite: bool = shared(OVERWRITE, default=False)


class AutoSettings(NamedTuple):
    axes: Mapping[str, AutoAxis]  # for each of the letters x, y, z and a
    direct: DirectProcessing
    schedule_paths: Sequence[str]  # in place of the folder's own
    schedule_options: ScheduleOptions
    method: Bayes
    switches: AutoSwitches
    resources: Resources

    @property
    def given(self) -> Given:
        return Given(self.axes, self.schedule_paths, self.schedule_options)
