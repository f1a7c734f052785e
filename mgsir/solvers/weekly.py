"""The best plan that may change every week.

The problem isn't convex, so where rival optima occur it is solved from several starts. Every
start follows from the scenario alone, never from an earlier solve: a link gives the same plan
on any server, whatever that server did before.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from mgsir.model.coefficients import Array
from mgsir.model.simulation import WEEK
from mgsir.solvers import watchdog
from mgsir.solvers.problem import WEEKLY, Aim, Candidate, Layout, Problem
from mgsir.solvers.transcription import Method

# Optima whose costs differ by less than this are taken to be the same one.
SAME_COST = 1e-5


def polish(problem: Problem, aim: Aim, start: Candidate, layout: Layout) -> Candidate | None:
    """One local solve: FATROP, which is fast, with IPOPT behind it."""
    found = descend(problem, aim, start, layout)
    if found or _first_method(problem) == "ipopt":
        return found
    return problem.solve(aim, start, layout, "ipopt")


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
    method = _first_method(problem)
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


def steady_start(problem: Problem, aim: Aim) -> Candidate | None:
    """A constant lockdown that just meets the caps, if bisection finds one."""
    low, high, found = 0.0, 1.0, None
    for _ in range(4):
        effort = (low + high) / 2
        plan = problem.play(_shielding(problem, effort, effort**0.3))
        found = plan if plan.meets(aim) else found
        too_strict = plan.loss[-1] > aim.max_loss
        too_lax = plan.deaths[-1] > aim.max_deaths or plan.peak > aim.max_load
        if too_strict or (aim.loss and not too_lax):
            high = effort
        else:
            low = effort
    edge = 1.0 if high == 1 else 0.0
    return found or next((plan for plan in [problem.play(edge)] if plan.meets(aim)), None)


def best_weekly(problem: Problem, aim: Aim, known: Candidate | None) -> Candidate | None:
    """`known` is a plan that meets the caps; there is none when the aim has no cap."""
    capped = min(aim.max_loss, aim.max_deaths) < math.inf
    s = problem.scenario
    # A cap on deaths or loss picks between suppression and herd immunity. Otherwise both
    # compete, as do many plans when α is near 1.
    single = capped and s.alpha >= 1.25 and s.max_load is None
    others = [
        _shielding(problem, 0.1, 0.1 if aim.loss else 0.9),
        _shielding(problem, 0.9, 0.9),
    ]
    starts = [_stretched(problem, aim) or known] if known else []
    starts += [] if known and single else map(problem.play, others)
    optima = [descend(problem, aim, start, WEEKLY) for start in starts]
    if not any(optima):
        retries = (
            polish(problem, aim, x, WEEKLY) for x in (*starts, *map(problem.play, (0.5, 0.95)))
        )
        optima = [next(filter(None, retries), None)]
    if s.exit_threshold is None:
        return cheapest(optima, aim)

    best = known if known and known.layout.exit_week is not None else None
    seen = 0.0
    for relaxed in sorted(filter(None, optima), key=lambda plan: plan.cost(aim)):
        # The exit rule can only add to a plan's cost.
        if relaxed.cost(aim) > seen and not (best and best.cost(aim) <= relaxed.cost(aim)):
            best = cheapest([_best_exit(problem, aim, relaxed, best), best], aim)
        seen = relaxed.cost(aim) * (1 + SAME_COST)
    return best


def integer_descent(cost: Callable[[int], float], at: int, low: int, high: int, step: int) -> int:
    """A local minimum over whole numbers: strides double while they pay, then halve."""
    direction = 1
    while step:
        moves = (min(max(at + sign * step, low), high) for sign in (direction, -direction))
        better = next((to for to in moves if cost(to) < cost(at) * (1 - 1e-8)), None)
        if better is None:
            step //= 2
        else:
            direction = 1 if better > at else -1
            at, onward = better, min(max(better + 2 * direction * step, low), high)
            while cost(onward) < cost(at) * (1 - 1e-8):
                step *= 2
                at, onward = onward, min(max(onward + 2 * direction * step, low), high)
    return at


def _best_exit(
    problem: Problem, aim: Aim, relaxed: Candidate, known: Candidate | None
) -> Candidate | None:
    """The best exit week near the one at which a plan that ignores the rule would break it."""
    crossing = problem.exit_week(relaxed, aim.max_recovered)
    if not problem.levels(relaxed)[crossing:].any():
        return relaxed.with_layout(Layout(exit_week=crossing))
    plans: dict[int, Candidate | None] = {}

    def cost(week: int) -> float:
        if week not in plans:
            solved = [(abs(week - w), w) for w, plan in plans.items() if plan]
            start = plans[min(solved)[1]] if solved else None
            plans[week] = descend(problem, aim, start or relaxed, Layout(exit_week=week))
        plan = plans[week]
        return plan.cost(aim) if plan else math.inf

    # A cap may need a later exit than the relaxed plan has, or allow only an earlier one.
    tries = [crossing + sign * 2**n for n in range(1, 11) for sign in (1, -1)]
    fallback = known.layout.exit_week if known else None
    weeks = [crossing, *(w for w in tries if 0 < w < problem.weeks), fallback or problem.weeks, 0]
    first = next((week for week in weeks if cost(week) < math.inf), None)
    return None if first is None else plans[integer_descent(cost, first, 0, problem.weeks, 1)]


def _stretched(problem: Problem, aim: Aim) -> Candidate | None:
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


def _shielding(problem: Problem, others: float, vulnerable: float) -> Array:
    """An effort for each block, with its own for the blocks that hold only the vulnerable."""
    s = problem.scenario
    shielded = [all(s.groups[j] in s.vulnerable for j in block) for block in s.blocks]
    return np.where(shielded, vulnerable if len(s.blocks) > 1 else others, others)
