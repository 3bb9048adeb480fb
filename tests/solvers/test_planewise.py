import inspect
import re
import textwrap
from dataclasses import dataclass

import numpy as np
from helpers import error, make_schedule

from pipefilters.options.declared import option
from pipefilters.options.kinds import FRACTION
from pipefilters.solvers.method import Method
from pipefilters.solvers.planewise import PlaneSolver
from pipefilters.solvers.problem import Problem


def test_the_method_in_the_docstring_fills_the_gaps():
    example = re.search(r"^    @dataclass.*?(?=^\S)", inspect.getdoc(PlaneSolver), re.DOTALL | re.MULTILINE)[0]
    names = {each.__name__: each for each in (dataclass, option, Method, PlaneSolver)}
    names |= {"np": np, "FRACTION": FRACTION}
    exec(textwrap.dedent(example), names)

    signal = 1e5 * np.exp(2j * np.pi * 5 / 32 * np.arange(32))
    full = signal.astype("c8").view("f4").reshape(32, 2)
    indices = make_schedule((32,), 0.5, path=None)
    solver = names["Plain"]().solver(Problem(indices, (32,), (True,), oversampling=1))
    solution = solver(full[None, None, indices[:, 0]], slice(0, 1))
    assert error(solution.data[0, 0], full) < 0.1
    assert solution.iterations.tolist() == [100]
