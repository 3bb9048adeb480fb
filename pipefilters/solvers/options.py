"""Options that several methods have."""

from ..options.kinds import COUNT, NUMBER, POSITIVE, between, unless
from ..options.option import Option

NOISE = Option(
    "-noise", "The standard deviation of a measured value. Default: estimated.", unless(POSITIVE, "Auto", "None")
)
ITERATIONS = Option("-iter", "The most iterations.", COUNT, aliases=("-istIter",))
EFFORT = Option("-effort", "Lower the threshold this many times more slowly.", between(NUMBER, 0.1, 100), 1.0)
RETAIN = Option(
    "-retain", "Keep the measured points in the result.", default=False, aliases=("-rist",), opposites=("-noretain",)
)
