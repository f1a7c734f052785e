"""The check that every plan must pass: simulated afresh, it meets its caps."""

import math

import numpy as np

from mgsir.model.coefficients import Array, Coefficients, fastest_rate
from mgsir.model.simulation import Simulation, simulate_levels, week_edges
from mgsir.scenarios.parameters import Scenario
from mgsir.solvers.descent import polish
from mgsir.solvers.problem import Aim, Candidate, Problem

# A cap counts as met within this share of its value.
CAP_TOLERANCE = 1e-3
# The solver's caps are corrected until the simulation is this near to the true ones.
CAP_PRECISION = 2e-4
# A grid whose outcomes are further than this from the simulation's is refined.
GRID_TOLERANCE = 3e-3
MAX_REFINEMENT = 8


def simulate_weeks(scenario: Scenario, levels: Array, c: Coefficients | None = None) -> Simulation:
    """Simulate weekly levels; with `phases`, equal weeks become one period."""
    edges = week_edges(scenario.vaccine_day)
    if scenario.phases is not None:
        new = np.append(True, np.diff(levels, axis=0).any(axis=1))
        edges, levels = edges[np.append(new, True)], levels[new]
    return simulate_levels(scenario, edges, levels, c)


def capped_values(scenario: Scenario, run: Simulation) -> Array:
    """Loss, deaths, peak load, and the most recovered under lockdown: the order of Aim's caps."""
    c, fine = run.coefficients, run
    if scenario.max_load is not None and (samples := math.ceil(10 * fastest_rate(c))) > 1:
        fine = simulate_levels(scenario, run.edges, run.levels, c, samples)
    recovered = 0.0
    if scenario.exit_threshold is not None:
        locked = run.daily_levels[:-1].any(axis=1)
        recovered = (c.share @ run.states[3])[1:][locked].max(initial=0)
    return np.array([run.economic_loss, run.deaths, fine.load.max(), recovered])


def meets_caps(values: Array, aim: Aim) -> bool:
    return bool(np.all(values <= np.array(aim[3:]) * (1 + CAP_TOLERANCE)))


def confirm(problem: Problem, aim: Aim, plan: Candidate) -> tuple[Candidate, Simulation] | None:
    """Simulate a plan, and solve again where the solver's grid has put it off its caps."""
    caps, adjusted, passed = np.array(aim[3:]), aim, None
    for _ in range(8):
        run = simulate_weeks(problem.scenario, problem.levels(plan), problem.coefficients)
        values = capped_values(problem.scenario, run)
        believed = np.array([plan.loss[-1], plan.deaths[-1]])
        coarse = np.any(np.abs(believed - values[:2]) > GRID_TOLERANCE * values[:2] + 1e-14)
        # The solver limits the load at each step's end, so it never sees day 0's.
        peak = max(plan.peak, run.load[0])
        coarse |= problem.shape.load_cap and values[2] > peak * (1 + GRID_TOLERANCE)
        refine = coarse and not problem.shape.euler and problem.refinement < MAX_REFINEMENT

        binding = np.append(believed > np.array(adjusted[3:5]) * (1 - 1e-5), [False, False])
        off = (values > caps * (1 + CAP_PRECISION)) | (
            binding & (values < caps * (1 - CAP_PRECISION))
        )
        off[3] = values[3] > caps[3] * (1 + 1e-6)
        if meets_caps(values, aim):
            passed = plan, run
            if not refine and not off.any():
                break
        if refine:
            problem, adjusted = problem.refined(), aim
            plan = problem.play(plan.effort, plan.layout)
        else:
            corrections = np.divide(caps, values, out=np.ones(4), where=off & (values > 0))
            adjusted = Aim(*aim[:3], *(adjusted[3:] * corrections))
        if not (again := polish(problem, adjusted, plan, plan.layout)):
            break
        plan = again
    return passed
