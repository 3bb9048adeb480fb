"""The choice of nusBayes's pooling width and families, by how well each predicts samples that it did not see."""

from __future__ import annotations

import numpy as np

from ..model.operators import spectrum_values
from ..problem import Problem
from ..survey import Survey
from .learning import Prior

_POOL_FACTOR = 1.6  # between the widths that are tried; the error changes little within it
_LEAST_POOL_GAIN = 0.04  # in the mean square of the held-out error; less may be chance
_FEWEST_SAMPLES = 16  # with fewer, those that can be held out tell nothing

# With several axes, the varied families take over twice the time. A job of a few seconds always gets them, since they
# never do much harm. A longer one gets them if they lower the mean square of the held-out error by this share.
_SMALL_JOB = 2**24  # floats in all of its spectra
_LEAST_VARIETY_GAIN = 0.25  # peaks that are all alike gain up to a tenth, and those that vary over a half


def is_variety_cheap(problem: Problem, direct_points: int) -> bool:
    return len(problem.sizes) == 1 or spectrum_values(problem) * problem.members * direct_points <= _SMALL_JOB


def best_prior(
    problem: Problem, start: Prior, noise: float, survey: Survey, *, chooses_pool: bool, chooses_families: bool
) -> Prior:
    """`start`, or a prior like it that predicts better. Widths are compared with the plain family, which is quicker."""
    plain = start._replace(is_varied=False)
    priors = [plain]
    if chooses_pool and len(problem.sizes) > 1:  # with one axis, no other width was found to gain over 2 %
        priors += [plain._replace(pool=round(factor * start.pool, 1)) for factor in (_POOL_FACTOR, 1 / _POOL_FACTOR)]
    width_count = len(priors)
    if chooses_families:
        priors.append(start._replace(is_varied=True))
    if len(priors) == 1 or len(problem.indices) < _FEWEST_SAMPLES:
        return start
    errors = survey.held_out_errors([(problem, prior) for prior in priors], noise)
    best = np.argmin(errors[:width_count])
    pool = priors[best].pool if errors[best] < (1 - _LEAST_POOL_GAIN) * errors[0] else start.pool
    is_varied = errors[-1] < (1 - _LEAST_VARIETY_GAIN) * errors[0] if chooses_families else start.is_varied
    return start._replace(pool=pool, is_varied=is_varied)
