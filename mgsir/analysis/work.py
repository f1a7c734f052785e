"""Doing a task. Only the process that solves imports this."""

from typing import Any

import numpy as np

from mgsir.analysis.tasks import Answer, Task
from mgsir.analysis.variation import varied
from mgsir.model.result import Result, to_result
from mgsir.model.simulation import Simulation, simulate
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import Plan, Schedule, read_plan
from mgsir.scenarios.ranges import read_range
from mgsir.solvers.optimum import as_result, find_least, find_optimum


def perform(task: Task) -> tuple[Answer, int]:
    """The answer, and the solver iterations that it took."""
    kind, scenario, argument = task
    if kind == "simulate":
        run = simulate(scenario, read_plan(argument, scenario))
        return _without_scenario(to_result(scenario, run, status="simulated")), 0
    if kind == "replay":
        return _replay(scenario, **argument), 0
    optimum = find_least(scenario, argument) if kind == "least" else find_optimum(scenario)
    if kind == "solve":
        return _without_scenario(as_result(scenario, optimum)), optimum.iterations
    verdict = {"cap_binds": optimum.cap_binds, "value_of_life": optimum.value_of_life}
    return _figures(optimum.run) | verdict, optimum.iterations


def _without_scenario(result: Result) -> Answer:
    """Scenarios that share a cache key may differ in what is only shown, so each brings its own."""
    return {name: value for name, value in result if name != "scenario"}


def _figures(run: Simulation) -> Answer:
    names = ("economic_loss", "deaths", "output_loss", "deaths_if_no_vaccine")
    return {name: getattr(run, name) for name in names} | {"peak_load": float(run.load.max())}


def _replay(
    scenario: Scenario,
    lockdown: Any,
    vary: list[str],
    samples: list[list[float | None]],
    days: list[float],
) -> Answer:
    """One plan under each sample of the varied parameters; None leaves one as it is."""
    plan, ranges = read_plan(lockdown, scenario), [read_range(text) for text in vary]
    runs = []
    for sample in samples:
        variant = varied(
            scenario, [x for x in zip(ranges, sample, strict=True) if x[1] is not None]
        )
        run = simulate(variant, _until(plan, variant.vaccine_day))
        infected, dead = (run.coefficients.share @ run.states[i] for i in (2, 4))
        curves = {
            "infected": np.interp(days, run.days, infected, right=0).tolist(),
            "load": np.interp(days, run.days, run.load, right=0).tolist(),
            "dead": np.interp(days, run.days, dead - dead[0]).tolist(),
        }
        runs.append(_figures(run) | curves)
    return {"runs": runs}


def _until(plan: Plan, horizon: float) -> Plan:
    """The plan cut off at another vaccine day, or with its last levels kept until then."""
    if not isinstance(plan, Schedule):
        return plan
    starts = [day for day in plan.edges[:-1] if day < horizon]
    return Schedule((*starts, horizon), plan.levels[: len(starts)])
