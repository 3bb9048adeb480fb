"""Which planes the estimates are made from."""

import numpy as np

from pipefilters.engine.resources import Resources
from pipefilters.estimation.ranking import PlaneRanking
from pipefilters.estimation.survey import DataSurvey


def test_the_quiet_runs_are_the_fifth_after_the_quietest_tenth():
    rising = np.arange(1, 61, dtype=np.float32).reshape(-1, 1, 1, 1)  # twenty runs of three direct points
    ranking = PlaneRanking(DataSurvey(lambda: iter([rising]), len(rising), Resources(1)))
    assert [centre.point for centre in ranking.quietest(8, reach=1)] == [7, 10, 13, 16]
