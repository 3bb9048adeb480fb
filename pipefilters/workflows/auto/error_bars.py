"""nusAuto's peak list and its spectrum of standard errors."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence

from ...engine.spool import Copy
from ...engine.threads import Workers
from ...errors import InputError
from ...estimation.peaks.picking import Picking
from ...findings import Finding
from ...formats.peak_list import VERSION_NAME, PeakList
from ...formats.staging import Staging
from ...formats.stream import Stream
from ...formats.writing import write
from ...reconstruction.replicates import Replicates
from ...reconstruction.summary import Summary
from ..chains import transformed
from ..peaks import find_peaks, standard_errors, write_peaks
from .recipe import Recipe

_MARKED_BYTES = 2048  # a table's remarks, and a header's comment, lie within them


class ErrorBars:
    """Release 0.2.0 wrote neither file, so one of these names may be the user's own. It is then left alone."""

    def __init__(self, out: str, ndim: int, staging: Staging, overwrites: bool) -> None:
        self._staging = staging
        self._peaks = os.path.join(out, "peaks.tab")
        self._errors = os.path.join(out, f"errors.ft{ndim}")
        marks = {self._peaks: VERSION_NAME, self._errors: "pipefilters"}
        self._ours = [path for path, mark in marks.items() if _has_mark(path, mark)]
        self._kept = [path for path in marks if os.path.lexists(path) and not (overwrites and path in self._ours)]
        self.written: list[str] = []
        self.peak_list: PeakList | None = None

    @property
    def peaks(self) -> str | None:
        return self._peaks if self._peaks in self.written else None

    @property
    def errors(self) -> str | None:
        return self._errors if self._errors in self.written else None

    def write(
        self, recipe: Recipe, spectrum: Copy, summary: Summary | None, delays: Sequence[float]
    ) -> Iterator[Finding]:
        if summary and not summary.replicates:
            if recipe.settings.switches.validate:
                yield Finding("warning", "peaks", "no replicates can be made of these samples, so no peaks are listed")
        elif recipe.conversion.acquisition.sampled:
            try:
                yield from self._write(recipe, spectrum, summary, delays)
            except InputError as error:  # the spectrum is still worth having
                yield Finding("warning", "peaks", f"none are listed: {error}")
        for path in sorted(set(self._ours) - set(self.written)):
            yield Finding("warning", "peaks", f"{path} is left from an earlier run, and is not this spectrum's")

    def _write(
        self, recipe: Recipe, spectrum: Copy, summary: Summary | None, delays: Sequence[float]
    ) -> Iterator[Finding]:
        resources = recipe.settings.resources
        replicates = _spectra(summary.replicates, recipe) if summary and summary.replicates else []
        peaks = find_peaks(spectrum.read, [each.read for each in replicates], Picking(), resources.for_solving, delays)
        self.peak_list = peaks
        yield Finding("ok", "peaks", " ".join(peaks.remarks()).removesuffix("."))

        for path in (self._peaks, self._errors) if replicates else (self._peaks,):
            if path in self._kept:
                yield Finding("warning", "peaks", f"{path} exists and is left as it is", "another -out")
                continue
            if path == self._peaks:
                write_peaks(peaks, path, self._staging)
            else:
                write(standard_errors([each.read() for each in replicates]), path, self._staging)
            self.written.append(path)


def _spectra(replicates: Replicates, recipe: Recipe) -> list[Copy]:
    resources = recipe.settings.resources
    threads = min(resources.threads, len(replicates))

    def spectrum(_: None, replicate: Stream) -> Copy:
        processed = transformed(replicate, recipe.chains, resources.for_spool // threads)
        return Copy(processed, resources.for_spool // len(replicates))

    with Workers(lambda: None, threads) as workers:
        return workers.run(spectrum, zip(replicates))


def _has_mark(path: str, mark: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return mark.encode() in file.read(_MARKED_BYTES)
