"""The choice of nusBayes's pooling width, families and assumed noise, by how well each predicts unseen samples."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from .model.operators import spectrum_values
from .posterior.choice import usual_rounds
from .posterior.prior import Prior
from .problem import Problem
from .survey import Model, Survey

# The other widths to try, over the estimated one, each with a handicap on the mean square of its held-out error.
# The trial is made on the strongest peaks, and weaker ones gain more from pooling, so the narrow width must do better.
_POOL_HANDICAPS = {1.6: 1.005, 1 / 1.6: 1.06}
_FEWEST_TO_HOLD_OUT = 8  # samples; with fewer, no trial is made
_FEWEST_FOR_WIDTHS = 16  # with fewer, those that can be held out cannot tell widths apart

# With several axes, the varied families take over twice the time. A job of a few seconds always gets them, since they
# never do much harm. A longer one gets them if they lower the mean square of the held-out error by this share.
_SMALL_JOB = 2**24  # floats in all of its spectra
_LEAST_VARIETY_GAIN = 0.25  # peaks that are all alike gain up to a tenth, and those that vary over a half

# With one axis they are cheap. But where samples are scarce and peaks are alike, they can raise the error by half.
_SCARCE_SAMPLES = 24
_LEAST_SCARCE_GAIN = 0.1

# An estimate of the noise that is only an upper bound may be mostly misfit. Assuming all of it can double the error,
# and assuming too little costs about a tenth.
_NOISE_SHARES = (1.0, 0.45, 0.15)


class Choice(NamedTuple):
    prior: Prior
    noise: float
    noise_share: float  # of that noise, that is to be assumed


def choose(
    problem: Problem, start: Prior, noise: float | None, survey: Survey, *, chooses_pool: bool, chooses_families: bool
) -> Choice:
    """A noise that is given is assumed in full."""
    if chooses_families and _is_variety_harmless(problem, survey.direct_points):
        start = start._replace(is_varied=True)
        chooses_families = False
    best_prior = partial(
        _best_prior,
        problem,
        start._replace(rounds=start.rounds or usual_rounds(problem)),
        survey=survey,
        chooses_pool=chooses_pool,
        chooses_families=chooses_families,
    )
    if noise:
        return Choice(best_prior(noise), noise, 1.0)

    estimate = survey.noise(problem, start)
    share = _best_noise_share(problem, start, estimate, survey)
    prior = best_prior(share * estimate)
    if prior.is_varied == start.is_varied:
        return Choice(prior, estimate, share)
    lower = survey.noise(problem, prior)  # the plain family's misfit had counted as noise
    return Choice(prior, lower, round(min(1.0, share * estimate / lower), 2) if share < 1 else 1.0)


def _is_variety_harmless(problem: Problem, direct_points: int) -> bool:
    """Whether the varied families can be taken without a trial."""
    if len(problem.sizes) == 1:
        return not _FEWEST_TO_HOLD_OUT <= len(problem.indices) <= _SCARCE_SAMPLES
    return spectrum_values(problem) * problem.members * direct_points <= _SMALL_JOB


def _best_prior(
    problem: Problem, start: Prior, noise: float, survey: Survey, *, chooses_pool: bool, chooses_families: bool
) -> Prior:
    """`start`, or a prior like it that predicts better. Widths are compared with the plain family, which is quicker."""
    plain = start._replace(is_varied=False)
    handicaps = {start.pool: 1.0}  # by width
    has_one_axis = len(problem.sizes) == 1  # then no other width was found to gain over 2 %
    if chooses_pool and not has_one_axis and len(problem.indices) >= _FEWEST_FOR_WIDTHS:
        handicaps = {round(factor * start.pool, 1): each for factor, each in _POOL_HANDICAPS.items()} | handicaps
    priors = [plain._replace(pool=pool) for pool in handicaps]
    if chooses_families:
        priors.append(start._replace(is_varied=True))
    if len(priors) == 1 or len(problem.indices) < _FEWEST_TO_HOLD_OUT:
        return start
    errors = survey.held_out_errors([Model(problem, prior, noise) for prior in priors])
    by_width = dict(zip(handicaps, errors))
    pool = min(handicaps, key=lambda width: handicaps[width] * by_width[width])
    least_gain = _LEAST_SCARCE_GAIN if has_one_axis else _LEAST_VARIETY_GAIN
    gains_enough = errors[-1] < (1 - least_gain) * by_width[start.pool]
    return start._replace(pool=pool, is_varied=gains_enough if chooses_families else start.is_varied)


def _best_noise_share(problem: Problem, prior: Prior, noise: float, survey: Survey) -> float:
    """How much of the estimated noise to assume."""
    if len(problem.indices) < _FEWEST_TO_HOLD_OUT or survey.is_floor(problem, noise):
        return 1.0
    errors = survey.held_out_errors([Model(problem, prior, share * noise) for share in _NOISE_SHARES])
    return _NOISE_SHARES[errors.index(min(errors))]
