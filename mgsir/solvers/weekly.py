"""The best plan that may change every week.

The problem isn't convex, so where rival optima occur it is solved from several starts.
"""

import math

from mgsir.solvers.descent import cheapest, descend, polish, second_try
from mgsir.solvers.exits import best_exit
from mgsir.solvers.problem import WEEKLY, Aim, Candidate, Problem
from mgsir.solvers.starts import shielding, stretched


def best_weekly(problem: Problem, aim: Aim, known: Candidate | None) -> Candidate | None:
    """`known` is a plan that meets the caps; there is none when the aim has no cap."""
    optima = _local_optima(problem, aim, known)
    if problem.scenario.exit_threshold is None:
        return cheapest(optima, aim)
    return best_exit(problem, aim, optima, known)


def _local_optima(problem: Problem, aim: Aim, known: Candidate | None) -> list[Candidate]:
    s, capped = problem.scenario, min(aim.max_loss, aim.max_deaths) < math.inf
    starts = [stretched(problem, aim) or known] if known else []
    # A cap on deaths or loss picks between suppression and herd immunity. Otherwise both
    # compete, as do many plans when α is near 1.
    single = bool(known) and capped and s.alpha >= 1.25 and s.max_load is None
    if single and (found := descend(problem, aim, starts[0], WEEKLY)):
        return [found]

    light, strict = shielding(problem, 0.1, 0.1 if aim.loss else 0.9), shielding(problem, 0.9, 0.9)
    starts += map(problem.play, (light, strict))
    optima: list[Candidate | None] = [None] if single else []
    optima += [descend(problem, aim, start, WEEKLY) for start in starts[len(optima) :]]
    if not (single and any(optima)):
        # The start that failed may be the one that leads to the best optimum.
        optima = [
            found or second_try(problem, aim, start, WEEKLY)
            for found, start in zip(optima, starts, strict=True)
        ]
    for effort in (shielding(problem, 0.2, 0.95), 0.5):
        if not any(optima):
            optima = [polish(problem, aim, problem.play(effort), WEEKLY)]
    return list(filter(None, optima))
