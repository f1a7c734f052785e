"""Local searches: over lockdown levels with a solver, and over one whole number."""

import math
from collections.abc import Callable, Iterable

from mgsir.solvers import watchdog
from mgsir.solvers.problem import WEEKLY, Aim, Candidate, Layout, Problem
from mgsir.solvers.transcription import Method


def polish(problem: Problem, aim: Aim, start: Candidate, layout: Layout) -> Candidate | None:
    """One local solve: FATROP, which is fast, with IPOPT behind it."""
    return descend(problem, aim, start, layout) or second_try(problem, aim, start, layout)


def second_try(problem: Problem, aim: Aim, start: Candidate, layout: Layout) -> Candidate | None:
    """IPOPT, where `descend` has failed with FATROP."""
    if _first_method(problem) == "ipopt" or not problem.limits(layout).any():
        return None
    return _rescaling(problem, aim, start, layout, "ipopt")


def _first_method(problem: Problem) -> Method:
    # FATROP often stalls on the implicit equations of the Euler scheme.
    return "fatrop" if watchdog.enabled and not problem.shape.euler else "ipopt"


def descend(problem: Problem, aim: Aim, start: Candidate, layout: Layout) -> Candidate | None:
    """One local solve with no second try, for layouts that may well be infeasible."""
    if not problem.limits(layout).any():
        plan = problem.play(0.0, layout)
        return plan if plan.meets(aim) else None
    if layout != WEEKLY and not start.meets(aim) and _hopeless(problem, aim, layout):
        return None
    return _rescaling(problem, aim, start, layout, _first_method(problem))


def _rescaling(
    problem: Problem, aim: Aim, start: Candidate, layout: Layout, method: Method
) -> Candidate | None:
    found = problem.solve(aim, start, layout, method)
    # The start sets the objective's scale, so a far lower optimum was solved too loosely.
    for _ in range(3):
        if not found or not 0 < found.cost(aim) < start.cost(aim) / 5:
            break
        start, found = found, problem.solve(aim, found, layout, method) or found
    return found


def _hopeless(problem: Problem, aim: Aim, layout: Layout) -> bool:
    """Whether lockdown starts too late for the caps, which a solver is slow to find out."""
    if problem.limits(layout)[0].any() or problem.shape.terms.matching:
        return False
    if problem.shape.terms.indirect_deaths:
        return False
    # With these terms off, the strictest plan is at worst a little behind the best.
    strictest = problem.play(1.0, layout)
    return strictest.deaths[-1] > 1.5 * aim.max_deaths or strictest.peak > 1.5 * aim.max_load


def cheapest(plans: Iterable[Candidate | None], aim: Aim) -> Candidate | None:
    return min(filter(None, plans), key=lambda plan: plan.cost(aim), default=None)


def integer_descent(cost: Callable[[int], float], at: int, low: int, high: int, step: int) -> int:
    """A local minimum over whole numbers: strides double while they pay, then the gap closes."""
    # The nearest numbers below (-1) and above (1) that are known to be no better.
    fence = {-1: low - 1, 1: high + 1}

    def moves_to(probe: int) -> bool:
        nonlocal at
        side = 1 if probe > at else -1
        if cost(probe) < cost(at) * (1 - 1e-8):
            fence[-side], at = at, probe
        else:
            fence[side] = probe
        return at == probe

    for side in (1, -1):
        stride = step
        while fence[-1] < (probe := min(max(at + side * stride, low), high)) < fence[1]:
            if probe == at or not moves_to(probe):
                break
            stride *= 2
    while fence[1] - fence[-1] > 2:
        rises = [cost(x) - cost(at) if low <= x <= high else math.inf for x in fence.values()]
        moves_to(at + _next_probe(at - fence[-1], fence[1] - at, *rises))
    return at


def _next_probe(below: int, above: int, rise_below: float, rise_above: float) -> int:
    """The offset of a parabola's lowest point between two fences, or else of a gap's middle."""
    curvature = rise_below * above + rise_above * below
    if 0 < curvature < math.inf:
        offset = (rise_below * above**2 - rise_above * below**2) / (2 * curvature)
    else:
        offset = above / 2 if above > below else -below / 2
    if below == 1 or (above > 1 and offset > 0):
        return min(max(round(offset), 1), above - 1)
    return max(min(round(offset), -1), 1 - below)
