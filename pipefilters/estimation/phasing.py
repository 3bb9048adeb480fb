"""The phases of every axis: those that the user gave, checked against the peaks, and estimates of the others."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..engine.resources import Resources
from ..findings import Finding
from ..solvers.problem import Phase, PhaseHint
from .direct_phase import direct_phase
from .indirect_phases import estimate_phases
from .measurements import Measurements
from .signals import Signals

_WIDE = 20  # degrees of spread among the peaks, beyond which the direct phase is doubtful
_OFF = 8  # degrees between a given phase and the peaks' that earn a warning


@dataclass(frozen=True)
class Phasing:
    phases: dict[str, Phase]  # by axis; a rough guess where they are not known
    is_whole: bool  # whether those of the indirect axes are
    findings: list[Finding]


def _inverted(phase: Phase) -> Phase:
    return replace(phase, p0=round(phase.p0 + (180 if phase.p0 < 90 else -180), 1))


def _verdict(letter: str, used: Phase, seen: Phase | None, hint: PhaseHint, source: str) -> Finding:
    """`seen` is what the peaks ask for, at the same P1."""
    topic = f"{letter.upper()} phase"
    if seen and (off := abs((seen.p0 - used.p0 + 90) % 180 - 90)) > _OFF:
        nearest = replace(seen, p0=round(used.p0 + (seen.p0 - used.p0 + 90) % 180 - 90, 1))
        return Finding("warning", topic, f"the given phase is {off:.0f} degrees off", nearest.flags(letter))
    if letter != "x" and abs(used.p1) > 300 and hint.p1 is None:
        text = "the first point lies a whole dwell from time zero; if the schedule is off by one, give -off"
        return Finding("warning", topic, text, used.flags(letter))
    return Finding("ok", topic, source if hint.p0 is None else "as given", used.flags(letter))


def _clear(interferogram: Measurements) -> Measurements:
    """Zeros where there is only noise, which would outvote a few peaks."""
    power = interferogram.power()
    floor = float(np.quantile(power, 0.3))
    excess = power - floor
    is_clear = excess >= min(excess.max(), max(interferogram.chance * floor, 0.002 * excess.max()))
    return replace(interferogram, vectors=interferogram.vectors * is_clear)


def _indirect(signals: Signals, direct: Phase, hints: list[PhaseHint], resources: Resources) -> list[Phase]:
    if not len(signals.points):
        return []
    problem, survey = _clear(signals.interferogram(direct)).survey(resources)
    return list(estimate_phases(problem, hints, survey) or ())


def _from_first_sample(signals: Signals, direct: Phase, hints: list[PhaseHint]) -> list[Phase]:
    """The last resort: if no axis has a P1, every signal starts with the same phases, however few there are."""
    phases = [hint.or_zero() for hint in hints]
    origins = np.flatnonzero(~signals.spectra.indices.any(1))
    if not len(signals.points) or not len(origins) or any(phase.p1 for phase in phases):
        return phases
    values = _clear(signals.interferogram(direct)).vectors[origins[0]].real.astype(float)
    for at, hint in enumerate(hints):
        waves = values[0::2] + (-1j if hint.neg else 1j) * values[1::2]
        p0 = -float(np.angle((waves**2).sum(), deg=True)) / 2 if hint.p0 is None else hint.p0
        phases[at], values = replace(phases[at], p0=round(p0, 1)), (waves * np.exp(1j * np.radians(p0))).real
    free = [at for at, hint in enumerate(hints) if hint.p0 is None]
    if free and (values**3).sum() < 0:
        phases[free[0]] = _inverted(phases[free[0]])
    return phases


def find_phases(signals: Signals, x_hint: PhaseHint, hints: dict[str, PhaseHint], resources: Resources) -> Phasing:
    """`hints` are those of the sampled axes, and settle alt and neg."""
    fids, spectra, allowed = signals.fids, signals.spectra, signals.allowed
    found = fids and direct_phase(fids, spectra, allowed, x_hint.p0, x_hint.p1)
    direct = Phase(found.p0, found.p1) if found else x_hint.or_zero()

    given = list(hints.values())
    is_given = all(hint.is_whole for hint in given)
    estimates = [] if is_given else _indirect(signals, direct, given, resources)
    used = seen = estimates or _from_first_sample(signals, direct, given)
    if any(hint.p0 is not None for hint in given):
        free = [replace(hint, p0=None, p1=phase.p1) for hint, phase in zip(given, used)]
        seen = _indirect(signals, direct, free, resources)

    # The peaks fix only the product of the axes' signs. By custom, the direct axis takes the half turn.
    if found and x_hint.p0 is None:
        for at, hint in enumerate(given):
            if hint.p0 is None and abs(used[at].p0) > 135:
                direct, used[at] = _inverted(direct), replace(used[at], p0=round(used[at].p0 % 360 - 180, 1))
                seen = seen if seen is used or not seen else [*seen[:at], _inverted(seen[at]), *seen[at + 1 :]]
        if seen and abs(sum(a.p0 - b.p0 for a, b in zip(used, seen)) % 360 - 180) < 90:
            direct = _inverted(direct)

    findings = []
    if fids and found:
        own = found if x_hint.p0 is None else direct_phase(fids, spectra, allowed, None, direct.p1)
        text = f"{found.peaks} peak(s) agree within {found.spread:.0f} degrees"
        if found.spread > _WIDE and x_hint.p0 is None:
            findings.append(Finding("warning", "X phase", f"{text} only; see the traces", direct.flags("x")))
        else:
            findings.append(_verdict("x", direct, Phase(own.p0, own.p1) if own else None, x_hint, text))
    elif fids and x_hint.p0 is None:
        findings.append(Finding("warning", "X phase", "there is no peak to tell it from", "-xP0 -xP1"))
    if is_given or estimates:
        for at, (letter, hint) in enumerate(hints.items()):
            findings.append(_verdict(letter, used[at], seen[at] if seen else None, hint, "from the peaks"))
    else:
        text = "the peaks fit no single phase, or are too few to tell; these are rough guesses, so see the traces"
        findings.append(Finding("warning", "phases", text, " ".join(map(Phase.flags, used, hints))))
    return Phasing({"x": direct, **dict(zip(hints, used))}, is_given or bool(estimates), findings)
