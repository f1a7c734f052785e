"""Playing out a lockdown plan. Every figure that mgsir reports comes from here."""

import math
from dataclasses import dataclass

import numpy as np

from mgsir.errors import SolverFailure
from mgsir.model import integrators
from mgsir.model.coefficients import Array, Coefficients, coefficients, fastest_rate, starting_state
from mgsir.model.reproduction import unrestrained_number
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import Plan, Schedule, Trigger

WEEK = 7
LATE_VACCINE_DAYS = 90
# A run is accepted when one with steps 3.5 times as long agrees this well. At fourth order
# its own error is then about 150 times smaller.
COARSE_RUN_TOLERANCE = 2e-4


@dataclass(frozen=True)
class Simulation:
    """A plan's outcome, for J groups, K periods and n days from 0 to the vaccine."""

    coefficients: Coefficients
    edges: Array  # (K + 1,)
    levels: Array  # (K, J)
    days: Array  # (n,)
    states: Array  # (5, J, n): S, E, I, R, D
    deaths_by_group: Array  # (J,), as shares of each group
    output_loss: float
    career_loss: float
    side_loss: float
    deaths_if_vaccine_late: float

    @property
    def economic_loss(self) -> float:
        return self.output_loss + self.career_loss + self.side_loss

    @property
    def deaths(self) -> float:
        return float(self.deaths_by_group @ self.coefficients.share)

    @property
    def deaths_if_no_vaccine(self) -> float:
        return float((self.states[4, :, -1] - self.states[4, :, 0]) @ self.coefficients.share)

    @property
    def load(self) -> Array:
        return self.coefficients.load_weight @ self.states[2]

    @property
    def daily_levels(self) -> Array:
        """The lockdown in force on each day, shape (n, J)."""
        return _levels_on(self.days, self.edges, self.levels)


def week_edges(horizon: float) -> Array:
    """Day 0, 7, 14, … and the horizon; the last week may be short."""
    return np.append(np.arange(0, horizon, WEEK, dtype=float), horizon)


def simulate(scenario: Scenario, plan: Plan) -> Simulation:
    c = coefficients(scenario)
    schedule = _follow(scenario, c, plan) if isinstance(plan, Trigger) else plan
    return simulate_levels(scenario, np.array(schedule.edges), np.array(schedule.levels), c)


def simulate_levels(
    scenario: Scenario,
    edges: Array,
    levels: Array,
    c: Coefficients | None = None,
    samples_per_day: int | None = None,
) -> Simulation:
    """Simulate `levels` (K, J) between `edges` (K + 1,), and 90 days on for a late vaccine."""
    c = c or coefficients(scenario)
    horizon, groups = scenario.vaccine_day, c.terms.groups
    start = integrators.starting_vector(starting_state(scenario))
    overtime = horizon + week_edges(LATE_VACCINE_DAYS)
    days = np.unique(np.concatenate([week_edges(horizon), edges, overtime]))

    if scenario.scheme == "weekly-euler":
        require_euler_fits(scenario, c)
        path = integrators.euler_path(c, start, np.diff(days), _levels_on(days[:-1], edges, levels))
        if path[:, : 5 * groups].min() < -1e-12:
            raise SolverFailure("The weekly Euler step gave negative shares. Use scheme=accurate.")
    else:
        weeks = days
        # A daily curve would cut off the peak of a fast disease.
        samples_per_day = samples_per_day or math.ceil(min(2 * fastest_rate(c), 4000 / horizon))
        days = np.union1d(weeks, np.arange(0, horizon * samples_per_day) / samples_per_day)
        path = _checked_path(c, start, weeks, days, edges, levels)

    last = int(np.searchsorted(days, horizon))
    output, careers, side = path[last, -4:-1].tolist()
    expected_deaths = slice(5 * groups, 6 * groups)
    return Simulation(
        coefficients=c,
        edges=edges,
        levels=levels,
        days=days[: last + 1],
        states=path[: last + 1, : 5 * groups].T.reshape(5, groups, -1),
        deaths_by_group=path[last, expected_deaths],
        output_loss=output,
        career_loss=careers,
        side_loss=side,
        deaths_if_vaccine_late=float(path[-1, expected_deaths] @ c.share),
    )


def require_euler_fits(scenario: Scenario, c: Coefficients) -> None:
    number = float(unrestrained_number(c, starting_state(scenario)[:, :, None])[0])
    growth = c.gamma * (number - 1)
    if c.terms.latent:
        spread = math.sqrt((c.sigma - c.gamma) ** 2 + 4 * c.sigma * c.gamma * number)
        growth = (spread - c.sigma - c.gamma) / 2
    integrators.require_slow_growth(growth)


def _levels_on(days: Array, edges: Array, levels: Array) -> Array:
    return levels[np.searchsorted(edges[1:-1], days, side="right")]


def _checked_path(
    c: Coefficients, start: Array, weeks: Array, days: Array, edges: Array, levels: Array
) -> Array:
    """Runge-Kutta steps, shortened until a coarser run confirms the outcomes."""

    def run(knots: Array, step: float) -> Array:
        in_force = _levels_on(knots[:-1], edges, levels)
        return integrators.runge_kutta_path(c, start, np.diff(knots), in_force, step)

    def outcomes(knots: Array, path: Array) -> Array:
        rows = path[[np.searchsorted(knots, edges[-1]), -1]]
        parts = rows[:, : 6 * c.terms.groups].reshape(2, 6, -1) @ c.share
        return np.concatenate([parts[:, 3:].ravel(), rows[:, -4:-1].sum(axis=1)])

    step = 1 / math.ceil(4 * fastest_rate(c))
    # The coarse run must take longer steps even where the plan's periods are short.
    step = min(step, float(np.median(np.diff(weeks[weeks <= edges[-1]]))) / 3.5)
    step = max(step, 0.25 / math.ceil(4 * fastest_rate(c)))
    check = outcomes(weeks, run(weeks, 3.5 * step))
    for _ in range(5):
        path = run(days, step)
        found = outcomes(days, path)
        if np.all(np.abs(found - check) <= COARSE_RUN_TOLERANCE * np.abs(found) + 1e-18):
            return path
        check, step = found, step / 4
    raise SolverFailure("The simulation did not reach its tolerance.")


def _follow(scenario: Scenario, c: Coefficients, rule: Trigger) -> Schedule:
    """The weekly levels that an on/off rule leads to."""
    edges, groups = week_edges(scenario.vaccine_day), c.terms.groups
    vector = integrators.starting_vector(starting_state(scenario))
    step = 0.5 / math.ceil(4 * fastest_rate(c))
    if scenario.scheme == "weekly-euler":
        require_euler_fits(scenario, c)
    levels, on = [], False
    for length in np.diff(edges)[:, None]:
        load = float(vector[2 * groups : 3 * groups] @ c.load_weight)
        on = load >= rule.on_load or (on and load > rule.off_load)
        levels.append(rule.level if on else (0.0,) * groups)
        if scenario.scheme == "weekly-euler":
            vector = integrators.euler_path(c, vector, length, np.array(levels[-1:]))[-1]
        else:
            vector = integrators.runge_kutta_path(c, vector, length, np.array(levels[-1:]), step)[
                -1
            ]
    return Schedule(tuple(edges.tolist()), tuple(levels))
