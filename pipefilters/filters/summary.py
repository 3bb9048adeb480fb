"""What a reconstruction did, for -verb and -report."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from ..formats.header import AXIS_NAMES
from ..sampling.schedule import describe
from ..solvers.method import Method, Solution
from ..solvers.problem import Problem
from ..version import VERSION

FORMAT_VERSION = 1


@dataclass
class Summary:
    method: Method
    problem: Problem
    direct_points: int
    threads: int
    seconds: float = 0.0
    iterations: list[int] = field(default_factory=list)  # of each plane

    def add(self, solution: Solution, seconds: float) -> None:
        self.iterations += solution.iterations.tolist()
        self.seconds = seconds

    def as_dict(self) -> dict[str, Any]:
        problem = self.problem
        return {
            "format_version": FORMAT_VERSION,
            "pipefilters": VERSION,
            "method": self.method.name,
            "reference": self.method.reference,
            "settings": {**self.method.settings(), "grid": problem.oversampling},
            "sizes": list(problem.sizes),
            "samples": len(problem.indices),
            "direct_points": self.direct_points,
            "phases": problem.phases and [asdict(phase) for phase in problem.phases],
            "iterations": {"mean": sum(self.iterations) / len(self.iterations), "most": max(self.iterations)},
            "threads": self.threads,
            "seconds": round(self.seconds, 3),
        }

    def phase_flags(self) -> str:
        """As they would stand in a script."""
        flags = []
        for name, phase in zip(AXIS_NAMES[1:], self.problem.phases or ()):
            flags.append(f"-{name}P0 {round(phase.p0, 1) + 0:g} -{name}P1 {round(phase.p1, 1) + 0:g}")
            if phase.alt or phase.neg:
                flags.append(f"-{name}FTARG " + ",".join(["alt"] * phase.alt + ["neg"] * phase.neg))
        return " ".join(flags)

    def lines(self) -> list[str]:
        problem, iterations = self.problem, self.as_dict()["iterations"]
        return [
            f"{len(problem.indices)} samples on a grid of {describe(problem.extent)} ({problem.density:.1%})",
            f"phases: {self.phase_flags() or 'none (phase-blind)'}",
            f"{self.method.name}: {len(self.iterations)} planes, {iterations['mean']:.0f} iterations on average "
            f"and {iterations['most']} at most, {self.seconds:.1f} s on {self.threads} thread(s)",
        ]
