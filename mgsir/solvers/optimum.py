"""A scenario's optimal plan, or the reason why there is none."""

import math
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from mgsir.errors import InfeasibleGoal, SolverFailure
from mgsir.model.coefficients import yearly_output
from mgsir.model.result import Result, to_result
from mgsir.model.simulation import Simulation
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.text import percent
from mgsir.solvers.checking import CAP_TOLERANCE, capped_values, confirm, meets_caps, simulate_weeks
from mgsir.solvers.phases import best_phased
from mgsir.solvers.problem import Aim, Candidate, Problem
from mgsir.solvers.starts import steady_start
from mgsir.solvers.weekly import best_weekly

Quantity = Literal["loss", "deaths", "peak"]

# Plans whose objectives are nearer than this are equally good.
SAME_OUTCOME = 2e-4
CAP_OF: dict[Quantity, str] = {"loss": "max_loss", "deaths": "max_deaths", "peak": "max_load"}
_CANNOT = {
    "loss": "The loss can't be held to {} of a year's GDP.",
    "deaths": "Deaths can't be held to {}.",
    "peak": "Hospital load can't be held to {}.",
}


class Optimum(NamedTuple):
    run: Simulation
    cap_binds: bool | None = None
    value_of_life: float | None = None
    iterations: int = 0


def optimal_result(scenario: Scenario) -> Result:
    return as_result(scenario, find_optimum(scenario))


def as_result(scenario: Scenario, optimum: Optimum) -> Result:
    verdict = {"cap_binds": optimum.cap_binds, "value_of_life": optimum.value_of_life}
    return to_result(scenario, optimum.run, status="optimal", **verdict)


def find_optimum(scenario: Scenario) -> Optimum:
    if scenario.solver == "gekko":
        return _through_gekko(scenario)
    problem, aim = Problem(scenario), _aim(scenario)
    plan, run = _checked_plan(problem, aim)
    binds, gdp = _cap_binds(scenario, run), yearly_output(scenario)
    price = 0 if _is_cut_short(problem, plan) else max(plan.shadow_price, 0)
    if binds is False:
        (run, binds), price = _against_no_cap(problem, aim, run), 0
    value_of_life = scenario.chi
    if scenario.max_deaths is not None:
        value_of_life = (gdp * price if price else None) if binds else 0.0
    elif scenario.max_loss is not None:
        value_of_life = gdp / price if binds and price else None
    return Optimum(run, binds, value_of_life, problem.iterations)


def find_least(scenario: Scenario, quantity: Quantity) -> Optimum:
    """An end of the frontier: the least loss or the fewest deaths, whatever the goal."""
    problem = Problem(scenario)
    _, run = _checked_plan(problem, _least(quantity, _aim(scenario)))
    return Optimum(run, iterations=problem.iterations)


def _aim(scenario: Scenario) -> Aim:
    s = scenario
    caps = (s.max_loss, s.max_deaths, s.max_load, s.exit_threshold)
    loss, deaths = (0.0, 1.0) if s.max_loss is not None else (1.0, (s.chi or 0) / yearly_output(s))
    return Aim(loss, deaths, 0, *(math.inf if cap is None else cap for cap in caps))


def _least(quantity: Quantity, within: Aim) -> Aim:
    max_load = math.inf if quantity == "peak" else within.max_load
    return Aim(**{quantity: 1}, max_load=max_load, max_recovered=within.max_recovered)


def _is_cut_short(problem: Problem, plan: Candidate) -> bool:
    """Whether the exit rule ends a lockdown. The frontier then has a step for each exit week."""
    week = plan.layout.exit_week or problem.weeks
    return week < problem.weeks and bool(problem.levels(plan)[week - 1].any())


def _against_no_cap(problem: Problem, aim: Aim, slack: Simulation) -> tuple[Simulation, bool]:
    """For a plan that stays clear of its cap: the best plan, and whether the cap binds after all.

    It does if it rules out a better plan, as with another exit week or a rival optimum.
    """
    _, free = _checked_plan(problem, _least("loss" if aim.loss else "deaths", aim))
    costs = [aim.loss * run.economic_loss + aim.deaths * run.deaths for run in (free, slack)]
    if costs[0] >= costs[1] * (1 - SAME_OUTCOME):
        return slack, False
    within = meets_caps(capped_values(problem.scenario, free), aim)
    return (free, False) if within else (slack, True)


def _checked_plan(problem: Problem, aim: Aim) -> tuple[Candidate, Simulation]:
    s = problem.scenario
    harmless = not problem.reached.any()
    if harmless or (not any(problem.reached * problem.coefficients.fatality)):
        # Nobody dies without lockdown, so only a cap on hospitals or lost output can call for one.
        plan = problem.play(0.0)
        if harmless or (not aim.loss and not aim.peak and plan.meets(aim)):
            return plan, simulate_weeks(s, problem.levels(plan))
        if not problem.shape.terms.indirect_deaths:
            aim = aim._replace(max_deaths=math.inf)

    # The last cap is the one to report; finding its limit checks the ones before.
    capped = [q for q in reversed(CAP_OF) if getattr(aim, CAP_OF[q]) < math.inf]
    known = steady_start(problem, aim) if capped else None
    # A constant plan needn't respect the exit rule, nor a limit on phases after a late start.
    restricted = s.exit_threshold is not None or (s.phases is not None and problem.first_week > 0)
    limit = None
    if capped and (known is None or restricted):
        limit = _limit(problem, aim, capped[-1])
        known = problem.play(limit[0].effort, limit[0].layout)
        if _is_on_cap(s, limit[1], aim, capped):
            return limit

    for _ in range(2):
        best = best_weekly(problem, aim, known)
        if best and s.phases is not None:
            best = best_phased(problem, aim, best, known)
        if best and (checked := confirm(problem, aim, best)):
            return checked
        problem = problem.refined()
        known = known and problem.play(known.effort, known.layout)
    if capped and limit is None:
        # The constant plan may have met the cap on the solver's grid alone.
        limit = _limit(problem, aim, capped[-1])
        if _is_on_cap(s, limit[1], aim, capped):
            return limit
    raise SolverFailure(
        "The solver found no plan that passed its check, from any start. "
        "Slightly different values may work."
    )


def _limit(problem: Problem, aim: Aim, quantity: Quantity) -> tuple[Candidate, Simulation]:
    """The plan with the least of a capped quantity. Raises InfeasibleGoal if that is too much."""
    strictest = problem.play(1.0) if quantity == "peak" else None
    if strictest and aim.max_load * (1 + CAP_TOLERANCE) < strictest.peak <= _first_load(problem):
        # Nothing can undo day 0, and a solver is slow to choose among all the plans that tie.
        plan, run = strictest, simulate_weeks(problem.scenario, problem.levels(strictest))
    else:
        plan, run = _checked_plan(problem, _least(quantity, aim))
    index = list(CAP_OF).index(quantity)
    best, cap = float(capped_values(problem.scenario, run)[index]), aim[3 + index]
    if best > cap * (1 + CAP_TOLERANCE):
        # Rounded up, so that the figure shown can be typed in as a goal.
        unit = 10 ** (math.floor(math.log10(best)) - 2)
        lowest = percent(math.ceil(best / unit - 1e-6) * unit)
        message = (
            f"{_CANNOT[quantity].format(percent(cap, 4))} The lowest possible here is {lowest}."
        )
        raise InfeasibleGoal(message, CAP_OF[quantity], best)
    return replace(plan, shadow_price=0), run


def _first_load(problem: Problem) -> float:
    return float(problem.start[2] @ problem.coefficients.load_weight) * (1 + 1e-12)


def _is_on_cap(scenario: Scenario, run: Simulation, aim: Aim, capped: list[Quantity]) -> bool:
    """Whether the goal's cap leaves no room, so that the plan at its limit is the answer."""
    values = capped_values(scenario, run)[:2]
    return capped[-1] != "peak" and bool(np.any(values >= np.array(aim[3:5]) * (1 - 2e-5)))


def _cap_binds(scenario: Scenario, run: Simulation) -> bool | None:
    goal, cap = scenario.goal
    value = run.deaths if goal == "max_deaths" else run.economic_loss
    return None if goal == "chi" else value > 0 and value >= cap * (1 - CAP_TOLERANCE)


def _through_gekko(scenario: Scenario) -> Optimum:
    from mgsir.solvers.gekko_method import gekko_plans, require_supported

    require_supported(scenario)
    # GEKKO can't tell an impossible goal from a failure, so the default solver rules that out.
    aim = _aim(scenario)
    _checked_plan(Problem(scenario), aim)
    for levels, value_of_life in gekko_plans(scenario):
        run = simulate_weeks(scenario, levels)
        if meets_caps(capped_values(scenario, run), aim):
            return Optimum(run, _cap_binds(scenario, run), value_of_life)
    raise SolverFailure("GEKKO found no plan that passed its check. Try solver=ipopt.")
