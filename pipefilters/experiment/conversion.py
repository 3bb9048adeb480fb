"""A spectrometer's file as a stream of cosine and sine rows."""

from __future__ import annotations

import os
from dataclasses import dataclass

from ..errors import InputError
from ..filters.convert import convert_bruker, convert_varian
from ..filters.rance_kay import rance_kay
from ..formats.header import Header
from ..formats.raw import RawFile
from ..formats.stream import Stream
from ..layout.arrangement import Layout
from ..sampling.schedule import Schedule
from .acquisition import Acquisition
from .commands import converter_command, rance_kay_command
from .rows import conventional_rows, nus_rows

EXPANDED_FID = "fid_full"


@dataclass(frozen=True)
class Conversion:
    acquisition: Acquisition
    raw: RawFile
    header: Header  # of the rows as they are recorded
    layout: Layout  # where they belong

    @staticmethod
    def of(acquisition: Acquisition, schedule: Schedule | None) -> Conversion:
        raw = acquisition.raw
        if raw is None:
            raise InputError(f"{acquisition.data_path} is missing; the folder holds only parameters")
        if schedule is None:
            header, layout = conventional_rows(acquisition, raw)
        else:
            header, layout = nus_rows(acquisition, raw, schedule)
        return Conversion(acquisition=acquisition, raw=raw, header=header, layout=layout)

    @property
    def _is_flat(self) -> bool:
        """Whether the rows of several sampled axes lie along Y."""
        return self.header.ndim < self.layout.grid.header.ndim

    @property
    def expands_first(self) -> bool:
        """Whether a script must expand the raw file: only then can var2pipe sort the pairs of several axes."""
        return self.layout.is_compact and not self._is_flat and len(self.acquisition.sampled) > 1

    @property
    def _echo_axes(self) -> list[int]:
        """Which of the sampled axes were recorded as echo and anti-echo."""
        return [at for at, dimension in enumerate(self.acquisition.sampled) if dimension.mode == "echo-antiecho"]

    @property
    def _echo_letters(self) -> list[str]:
        """Those that the converter turns into cosine and sine. It cannot tell the axes of flat data apart."""
        return [] if self._is_flat else [self.acquisition.sampled[at].letter for at in self._echo_axes]

    @property
    def _flat_echo_axes(self) -> list[int]:
        """Those that are left for a filter after the converter."""
        return self._echo_axes if self._is_flat else []

    def fid(self) -> Stream:
        if self.acquisition.is_varian:
            return convert_varian(self.raw, self.header, self._echo_letters, self.acquisition.last_pair_first)
        stream = convert_bruker(self.raw, self.header, self._echo_letters)
        for at in self._flat_echo_axes:
            stream = rance_kay(stream, 2**at)  # an echo lies so many rows before its anti-echo
        return stream

    def stages(self) -> list[str]:
        """The commands of a pipeline that does what `fid` does."""
        if self.expands_first:
            path = EXPANDED_FID
            header = self.layout.grid.header
        else:
            path = os.path.abspath(self.raw.path)
            header = self.header
        converter = converter_command(self.acquisition, self.raw, path, header, converts_echoes=not self._is_flat)
        return [converter, *map(rance_kay_command, self._flat_echo_axes)]
