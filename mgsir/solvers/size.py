"""How large a solve is, known before any solver is built."""

import math
from dataclasses import replace

from mgsir.scenarios.parameters import Scenario
from mgsir.solvers.problem import Problem


def problem_size(scenario: Scenario) -> int:
    """A solver needs up to 300 bytes for each unit, by a fit to measured solves."""
    problem, gekko = Problem(scenario), scenario.solver == "gekko"
    courses = tuple(range(len(scenario.groups))) if gekko else problem.shape.course_of
    # The Euler scheme's own variables are left out: they are sparse and cost little.
    width = replace(problem.shape, euler=False, course_of=courses).variables.size
    # Past three years, several starts, finer grids and a second solver are the rule.
    steps = round(problem.stages * math.sqrt(max(1, problem.weeks / 157)))
    # The solver's matrices, and one step's derivatives.
    size = width**2 * steps + 36 * len(scenario.groups) ** 2 * width
    # GEKKO unrolls every step, with its collocation points, for every group.
    return size * (12 if gekko else 1)
