"""The phases of every axis: those that the user gave, checked against the peaks, and estimates of the others."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..engine.resources import Resources
from ..findings import Finding
from ..solvers.problem import Phase, PhaseHint
from .direct_phase import DirectPhase, direct_phase
from .first_points import phases_at_origin
from .indirect_phases import estimate_phases
from .signals import Signals

# When to warn, in degrees. Lower limits catch smaller errors, but also warn of the estimates' own.
DOUBTFUL_SCATTER = 20  # of the peaks about the direct axis's line
_LARGEST_ERROR = 8  # of a given P0

_WHOLE_DWELL_P1 = 300  # degrees; a P1 beyond it is taken for a whole dwell time, 360
_NEARLY_HALF_A_TURN = 135  # degrees; a P0 beyond it is nearer to 180 than to 90


class Phasing(NamedTuple):
    phases: dict[str, Phase]  # by axis; a rough guess where they are not known
    is_whole: bool  # whether those of the indirect axes are known
    findings: list[Finding]


@dataclass(frozen=True)
class _IndirectPhases:
    used: list[Phase]  # those given, and estimates of the others
    checks: list[Phase]  # what the peaks ask for at the same P1s; empty if no P0 was given, or the peaks cannot tell
    is_known: bool  # if not, those used are rough guesses


def find_phases(signals: Signals, x_hint: PhaseHint, hints: dict[str, PhaseHint], resources: Resources) -> Phasing:
    """`hints` are those of the sampled axes, and settle alt and neg."""
    indirect_hints = list(hints.values())
    x_fit = _fit_direct(signals, x_hint.p0, x_hint.p1)
    direct = Phase(x_fit.p0, x_fit.p1) if x_fit else x_hint.or_zero()
    indirect = _find_indirect(signals, direct, indirect_hints, resources)

    # The peaks fix only the product of the axes' signs. By custom, the direct axis takes the half turn.
    if x_fit and x_hint.p0 is None:
        direct, indirect = _half_turns_moved(direct, indirect, indirect_hints)
        if _are_peaks_negative(indirect):
            direct = _inverted(direct)

    findings = [*_direct_findings(signals, direct, x_fit, x_hint), *_indirect_findings(indirect, hints)]
    phases = {"x": direct, **dict(zip(hints, indirect.used))}
    return Phasing(phases, indirect.is_known, findings)


def _fit_direct(signals: Signals, p0: float | None, p1: float | None) -> DirectPhase | None:
    """None if the direct axis came transformed, or has no peak."""
    if signals.fids is None:
        return None
    return direct_phase(signals.fids, signals.spectra, signals.allowed, p0, p1)


def _find_indirect(signals: Signals, direct: Phase, hints: list[PhaseHint], resources: Resources) -> _IndirectPhases:
    are_given = all(hint.is_whole for hint in hints)
    estimates = [] if are_given else _from_peaks(signals, direct, hints, resources)
    used = estimates or _from_first_sample(signals, direct, hints)
    checks = []
    if any(hint.p0 is not None for hint in hints):
        without_p0s = [replace(hint, p0=None, p1=phase.p1) for hint, phase in zip(hints, used)]
        checks = _from_peaks(signals, direct, without_p0s, resources)
    return _IndirectPhases(used, checks, is_known=are_given or bool(estimates))


def _from_peaks(signals: Signals, direct: Phase, hints: list[PhaseHint], resources: Resources) -> list[Phase]:
    """Empty if they cannot tell."""
    if not len(signals.points):
        return []
    problem, survey = signals.interferogram(direct).only_signals().survey(resources)
    return list(estimate_phases(problem, hints, survey) or ())


def _from_first_sample(signals: Signals, direct: Phase, hints: list[PhaseHint]) -> list[Phase]:
    """The last resort: if no axis has a P1, every signal starts with the same phases, however few there are."""
    origins = np.flatnonzero(~signals.spectra.indices.any(1))
    if not len(signals.points) or not len(origins) or any(hint.p1 for hint in hints):
        return [hint.or_zero() for hint in hints]
    origin = signals.interferogram(direct).only_signals().vectors[origins[0]].real.astype(float)
    phases, amplitudes = phases_at_origin(origin, hints)
    estimated = [axis for axis, hint in enumerate(hints) if hint.p0 is None]
    if estimated and (amplitudes**3).sum() < 0:  # the cube keeps the signs, and lets the tall peaks decide
        phases[estimated[0]] = _inverted(phases[estimated[0]])
    return phases


def _inverted(phase: Phase) -> Phase:
    """The phase that gives every peak the other sign."""
    half_turn = 180 if phase.p0 < 90 else -180
    return replace(phase, p0=round(phase.p0 + half_turn, 1))


def _half_turns_moved(
    direct: Phase, indirect: _IndirectPhases, hints: list[PhaseHint]
) -> tuple[Phase, _IndirectPhases]:
    """Bring each estimated P0 near 180 degrees to near 0, and invert the direct axis to keep the peaks' signs."""
    used = list(indirect.used)
    checks = list(indirect.checks)
    for axis, hint in enumerate(hints):
        if hint.p0 is None and abs(used[axis].p0) > _NEARLY_HALF_A_TURN:
            direct = _inverted(direct)
            used[axis] = replace(used[axis], p0=round(used[axis].p0 % 360 - 180, 1))
            if checks:
                checks[axis] = _inverted(checks[axis])
    return direct, replace(indirect, used=used, checks=checks)


def _are_peaks_negative(indirect: _IndirectPhases) -> bool:
    """The checks make most peaks positive, so phases that differ from them by half a turn in all do the opposite."""
    difference = sum(used.p0 - check.p0 for used, check in zip(indirect.used, indirect.checks))
    return abs(difference % 360 - 180) < 90


def _direct_findings(signals: Signals, used: Phase, fit: DirectPhase | None, hint: PhaseHint) -> list[Finding]:
    if fit is None:
        if signals.fids is not None and hint.p0 is None:
            return [Finding("warning", "X phase", "there is no peak to tell it from", "-xP0 -xP1")]
        return []
    agreement = f"{fit.peak_count} peak(s) agree within {fit.scatter:.0f} degrees"
    if hint.p0 is None and fit.scatter > DOUBTFUL_SCATTER:
        return [Finding("warning", "X phase", f"{agreement} only; see the traces", used.flags("x"))]
    free_fit = fit if hint.p0 is None else _fit_direct(signals, None, used.p1)
    check = Phase(free_fit.p0, free_fit.p1) if free_fit else None
    return [_verdict("x", used, check, hint, agreement)]


def _indirect_findings(indirect: _IndirectPhases, hints: dict[str, PhaseHint]) -> list[Finding]:
    if not indirect.is_known:
        text = "the peaks fit no single phase, or are too few to tell; these are rough guesses, so see the traces"
        flags = " ".join(phase.flags(letter) for phase, letter in zip(indirect.used, hints))
        return [Finding("warning", "phases", text, flags)]
    findings = []
    for axis, (letter, hint) in enumerate(hints.items()):
        check = indirect.checks[axis] if indirect.checks else None
        findings.append(_verdict(letter, indirect.used[axis], check, hint, "from the peaks"))
    return findings


def _verdict(letter: str, used: Phase, check: Phase | None, hint: PhaseHint, source: str) -> Finding:
    """`check` is what the peaks ask for at the same P1, and `source` says where an estimate came from."""
    topic = f"{letter.upper()} phase"
    if check:
        wrapped = (check.p0 - used.p0 + 90) % 180  # the difference modulo a half turn, plus 90
        error = abs(wrapped - 90)
        if error > _LARGEST_ERROR:
            nearest = replace(check, p0=round(used.p0 + wrapped - 90, 1))
            return Finding("warning", topic, f"the given phase is {error:.0f} degrees off", nearest.flags(letter))
    if letter != "x" and hint.p1 is None and abs(used.p1) > _WHOLE_DWELL_P1:
        text = "the first point lies a whole dwell from time zero; if the schedule is off by one, give -off"
        return Finding("warning", topic, text, used.flags(letter))
    return Finding("ok", topic, source if hint.p0 is None else "as given", used.flags(letter))
