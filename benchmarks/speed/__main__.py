"""python -m benchmarks.speed [PART ...] measures, and writes the figures into docs/speed.md and development.md.

Without names it runs every part, which takes half an hour on two cores. With `camera` on PATH it is timed too.
"""

import os
import sys
import tempfile
from functools import partial

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in the commands, and before numpy is imported

from .commands import auto, backends, first_run, noesy, planes, scaling, startup
from .page import publish
from .paper_4d import paper_4d
from .solvers import cluster, iterations

_NAMED_PARTS = planes, auto, iterations, startup, first_run, backends, scaling, noesy, cluster
PARTS = {part.__name__: part for part in _NAMED_PARTS} | {
    "4d-grid1": partial(paper_4d, "nusNESTA -grid 1"),
    "4d-nesta": partial(paper_4d, "nusNESTA"),
    "4d-bayes": partial(paper_4d, "nusBayes"),
}

if set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"{__doc__}\nParts: {' '.join(PARTS)}")
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for name in sys.argv[1:] or PARTS:
        publish(*PARTS[name]())
