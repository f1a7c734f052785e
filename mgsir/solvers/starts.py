"""Plans for a solver to start from.

Each follows from the scenario alone, never from an earlier solve: a link gives the same plan on
any server, whatever that server did before.
"""

import math
from dataclasses import replace

import numpy as np

from mgsir.model.coefficients import Array
from mgsir.model.simulation import WEEK
from mgsir.solvers.descent import descend
from mgsir.solvers.problem import WEEKLY, Aim, Candidate, Problem


def steady_start(problem: Problem, aim: Aim) -> Candidate | None:
    """A constant lockdown that just meets the caps, if bisection finds one."""
    low, high, found = 0.0, 1.0, None
    for _ in range(4):
        effort = (low + high) / 2
        plan = problem.play(shielding(problem, effort, effort**0.3))
        found = plan if plan.meets(aim) else found
        too_strict = plan.loss[-1] > aim.max_loss
        too_lax = plan.deaths[-1] > aim.max_deaths or plan.peak > aim.max_load
        if too_strict or (aim.loss and not too_lax):
            high = effort
        else:
            low = effort
    edge = 1.0 if high == 1 else 0.0
    return found or next((plan for plan in [problem.play(edge)] if plan.meets(aim)), None)


def stretched(problem: Problem, aim: Aim) -> Candidate | None:
    """A start for a horizon of many years: the three-year optimum with its middle drawn out.

    Over so long, a constant lockdown leaves so few infections that the solver sees no slope.
    """
    long, short = problem.scenario.vaccine_day, 156 * WEEK
    if long < 2 * short:
        return None
    brief = Problem(problem.scenario.replace(vaccine_day=short), problem.refinement)
    start = steady_start(brief, aim)
    if not (plan := start and descend(brief, aim, start, WEEKLY)):
        return None
    kept = short / 4
    days = np.interp(problem.days, [0, kept, long - kept, long], [0, kept, short - kept, short])
    epidemic = np.column_stack([np.interp(days, plan.days, x) for x in plan.epidemic.T])
    # The same deaths over a longer time take that many times fewer infections.
    fewer = np.interp(problem.days, [kept / 2, 2 * kept], [0, math.log(long / short)])
    parts = problem.shape.epidemic
    epidemic[:, parts["E"].start : parts["I"].stop] -= np.outer(fewer, 1)
    effort = plan.effort[(days[: -1 : problem.steps] // WEEK).astype(int)]
    deaths = np.interp(days, plan.days, plan.deaths)
    return replace(problem.play(effort), epidemic=epidemic, deaths=deaths, peak=plan.peak)


def shielding(problem: Problem, others: float, vulnerable: float) -> Array:
    """An effort for each block, with its own for the blocks that hold only the vulnerable."""
    s = problem.scenario
    shielded = [all(s.groups[j] in s.vulnerable for j in block) for block in s.blocks]
    return np.where(shielded, vulnerable if len(s.blocks) > 1 else others, others)
