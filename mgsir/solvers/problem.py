"""A scenario's planning problem on a time grid, and one local solve of it."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from mgsir.model import integrators
from mgsir.model.coefficients import Array, coefficients, fastest_rate, starting_state
from mgsir.model.reach import courses, is_connected, reached_groups
from mgsir.model.simulation import WEEK, require_euler_fits, week_edges
from mgsir.scenarios.parameters import Scenario
from mgsir.solvers.stage import FLOOR, Shape, pooled, unpooled
from mgsir.solvers.transcription import Method, solve_program

# The largest product of a step's length and the model's fastest rate.
STEP_REACH = 1.35
# The objective is scaled to about this, which keeps the barrier term small beside it.
OBJECTIVE_SIZE = 30
# What a week of full lockdown adds to that objective, so that a useless or free one is dropped.
RELUCTANCE = 1e-4
TINY = 1e-30


class Aim(NamedTuple):
    """Minimise the weighted sum of loss, deaths and peak load, within the caps."""

    loss: float = 0
    deaths: float = 0
    peak: float = 0
    max_loss: float = math.inf
    max_deaths: float = math.inf
    max_load: float = math.inf
    max_recovered: float = math.inf  # at the end of any week with lockdown


class Layout(NamedTuple):
    """The whole-number choices: when the level may change, and when lockdown ends for good."""

    changes: tuple[int, ...] | None = None  # weeks after the first; None is every week
    exit_week: int | None = None  # None ignores the exit threshold


WEEKLY = Layout()


@dataclass(frozen=True)
class Candidate:
    """A plan, with the outcomes that the solver's own grid gives it."""

    effort: Array  # (weeks, blocks), as shares of the most allowed
    days: Array  # (stages + 1,)
    epidemic: Array  # (stages + 1, Shape.epidemic.size)
    loss: Array  # (stages + 1,), cumulative
    deaths: Array
    peak: float
    layout: Layout
    # How far the aim's objective falls for each unit by which the goal's cap is relaxed.
    shadow_price: float = 0

    def cost(self, aim: Aim) -> float:
        return float(aim.loss * self.loss[-1] + aim.deaths * self.deaths[-1] + aim.peak * self.peak)

    def with_layout(self, layout: Layout) -> Self:
        return replace(self, layout=layout)

    def meets(self, aim: Aim) -> bool:
        return bool(
            self.loss[-1] <= aim.max_loss
            and self.deaths[-1] <= aim.max_deaths
            and self.peak <= aim.max_load
        )


def steps_per_week(scenario: Scenario, rate: float) -> int:
    if scenario.scheme == "weekly-euler":
        return 1
    steps = math.ceil(WEEK * rate / STEP_REACH)
    # Limits on hospitals are only seen at the steps' ends.
    return max(steps, 2 * (scenario.max_load is not None), 4 * (scenario.icu_penalty > 0))


class Problem:
    def __init__(self, scenario: Scenario, refinement: int = 1) -> None:
        s, c = scenario, coefficients(scenario)
        self.scenario, self.coefficients, self.refinement = s, c, refinement
        self._iterations: list[int] = []
        euler = s.scheme == "weekly-euler"
        if euler:
            require_euler_fits(s, c)
        self.steps = steps_per_week(s, fastest_rate(c)) * (1 if euler else refinement)
        self.edges = week_edges(s.vaccine_day)
        self.weeks = len(self.edges) - 1
        self.stages = self.weeks * self.steps
        positions = np.arange(self.stages + 1) / self.steps
        self.days = np.interp(positions, np.arange(self.weeks + 1), self.edges)

        self.start = starting_state(s)
        numbers = {j: number for number, block in enumerate(s.blocks) for j in block}
        block_of = tuple(numbers[j] for j in range(c.terms.groups))
        self.shape = Shape(
            terms=c.terms,
            block_of=block_of,
            course_of=courses(c, self.start, block_of),
            euler=euler,
            load_cap=s.max_load is not None,
            exit_rule=s.exit_threshold is not None,
            held=self.steps > 1 or s.phases is not None,
        )
        self.strictest = np.array([min(s.max_lockdown[j] for j in block) for block in s.blocks])
        self.first_week = min(math.ceil(s.start_day / WEEK), self.weeks)
        self.reached = reached_groups(c, self.start)
        # Pooling would drown a group that fades on its own, and let Euler's go negative.
        self.pooling = float(not euler and self.reached.all() and is_connected(c))

    @property
    def iterations(self) -> int:
        """Of all solves so far, on this grid and on its refinements."""
        return sum(self._iterations)

    def refined(self) -> "Problem":
        finer = Problem(self.scenario, 2 * self.refinement)
        finer._iterations = self._iterations
        return finer

    def limits(self, layout: Layout) -> Array:
        """The most lockdown allowed, shape (weeks, blocks)."""
        allowed = np.zeros(self.weeks)
        allowed[self.first_week : layout.exit_week] = 1
        if layout.changes is not None:
            starts = [0, *layout.changes]
            lengths = np.diff([*starts, self.weeks])
            allowed = np.repeat(np.minimum.reduceat(allowed, starts), lengths)
        return np.outer(allowed, self.strictest)

    def levels(self, plan: Candidate) -> Array:
        """Each group's lockdown, shape (weeks, J)."""
        return (plan.effort * self.limits(plan.layout))[:, self.shape.block_of]

    def play(self, effort: Array | float, layout: Layout = WEEKLY) -> Candidate:
        """The course of a given plan, as a start for the solver."""
        c, groups = self.coefficients, self.shape.terms.groups
        effort = np.broadcast_to(effort, (self.weeks, self.shape.blocks))
        levels = np.repeat(
            (effort * self.limits(layout))[:, self.shape.block_of], self.steps, axis=0
        )
        start, lengths = integrators.starting_vector(self.start), np.diff(self.days)
        if self.shape.euler:
            path = integrators.euler_path(c, start, lengths, levels)
        else:
            path = integrators.runge_kutta_path(c, start, lengths, levels, WEEK)
        S, E, I, R, _, deaths = np.split(path[:, : 6 * groups], 6, axis=1)  # noqa: E741
        leaders = self.shape.leaders
        infections = (pooled(list(x.T[leaders].clip(0)), self.pooling) for x in (E, I))
        logs = [np.log(np.transpose(x) + (1 - self.reached[leaders] + FLOOR)) for x in infections]
        kept = zip((S[:, leaders], *logs, R), self.shape.epidemic.values(), strict=True)
        return Candidate(
            effort=effort,
            days=self.days,
            epidemic=np.hstack([x for x, part in kept if part.stop > part.start]),
            loss=path[:, -4:-1].sum(axis=1),
            deaths=deaths @ c.share,
            peak=float((I @ c.load_weight).max()),
            layout=layout,
        )

    def exit_week(self, plan: Candidate, threshold: float) -> int:
        """The first week that ends with more than `threshold` recovered."""
        recovered = plan.epidemic[:: self.steps, self.shape.epidemic["R"]] @ self.coefficients.share
        return int(np.argmax(np.append(recovered[1:], np.inf) > threshold))

    def solve(self, aim: Aim, start: Candidate, layout: Layout, method: Method) -> Candidate | None:
        """The local optimum that the solver reaches from `start`, if it converges."""
        shape, at = self.shape, self.shape.variables
        units = np.array(
            [
                min(aim.max_loss, start.loss[-1]) + TINY,
                min(aim.max_deaths, start.deaths[-1]) + TINY,
                min(aim.max_load, start.peak) + TINY,
                max(self.coefficients.icu_beds, 1e-3 * sum(self.coefficients.icu_demand), TINY),
            ]
        )
        totals = [at["loss"].start, at["deaths"].start] + [at["peak"].start] * shape.load_cap
        prices = (units[:3] * aim[:3])[: len(totals)]
        scale = OBJECTIVE_SIZE / prices.sum()
        changing = np.zeros(self.stages, bool)
        weeks = range(self.weeks) if layout.changes is None else [0, *layout.changes]
        changing[np.array(weeks) * self.steps] = True

        guess = self._guess(start, units)
        guess[:-1][~changing, at["effort"]] = 0.5
        lower, upper, weights = (
            np.full(guess.shape, -np.inf),
            np.full(guess.shape, np.inf),
            0 * guess,
        )
        if method == "ipopt" or layout.changes is not None:
            self._bound_states(lower, upper)
        lower[:-1, at["effort"]], upper[:-1, at["effort"]] = 0, 1
        lower[:, at["bedless"]] = 0
        fixed = [i for i in range(shape.states) if i not in totals[2:]]
        lower[0, fixed] = upper[0, fixed] = guess[0, fixed]
        upper[-1, totals] = (aim[3:6] / units[:3])[: len(totals)]
        weights[-1, totals] = scale * prices
        weeks_held = np.diff([*weeks, self.weeks])[:, None]
        reluctance = RELUCTANCE / max(1, start.effort.size / 160) ** 0.5
        weights[:-1][changing, at["effort"]] = reluctance * weeks_held

        limits = self.limits(layout)
        own = np.column_stack(
            [np.diff(self.days), self.days[:-1], changing, limits.repeat(self.steps, axis=0)]
        )
        size = self.stages * at.size + shape.states
        x0, lbx, ubx, weights = (x.ravel()[:size] for x in (guess, lower, upper, weights))
        shared = [self.coefficients.flatten(), self.reached, [self.pooling], units]
        p = np.concatenate([weights, own.ravel(), *shared])
        lbg, ubg = self._path_bounds(layout, aim)
        solution = solve_program(
            shape, self.stages, method, x0=x0, p=p, lbx=lbx, ubx=ubx, lbg=lbg, ubg=ubg
        )
        self._iterations.append(solution.iterations)
        if not solution.converged:
            return None

        z = np.resize(solution.variables, guess.shape)
        multipliers = solution.bound_multipliers[-shape.states :][totals[:2]]
        effort = z[:-1][changing, at["effort"]]
        # An interior-point method stops just short of its bounds.
        effort = np.select([effort < 5e-4, effort > 1 - 1e-5], [0, 1], effort)
        return Candidate(
            effort=effort[np.cumsum(changing)[:: self.steps] - 1],
            days=self.days,
            epidemic=z[:, at["epidemic"]],
            loss=z[:, totals[0]] * units[0],
            deaths=z[:, totals[1]] * units[1],
            peak=z[-1, totals[2]] * units[2] if shape.load_cap else start.peak,
            layout=layout,
            shadow_price=float((multipliers / units[:2]).sum() / scale),
        )

    def _guess(self, start: Candidate, units: Array) -> Array:
        """The variables as rows, one for each stage and one for the final state."""
        shape, at, c = self.shape, self.shape.variables, self.coefficients
        z = np.zeros((self.stages + 1, at.size))
        z[:, at["epidemic"]] = start.epidemic
        z[:, at["loss"].start] = start.loss / units[0]
        z[:, at["deaths"].start] = start.deaths / units[1]
        z[:, at["peak"]] = start.peak / units[2]
        z[:-1, at["effort"]] = start.effort.repeat(self.steps, axis=0)
        if shape.held:
            z[1:, at["last_effort"]] = z[:-1, at["effort"]]
        if shape.terms.icu_penalty:
            infected = np.exp(start.epidemic[:, shape.epidemic["I"]]) * self.reached[shape.leaders]
            demand = np.bincount(shape.course_of, c.icu_demand)
            patients = demand @ unpooled(list(infected.T), self.pooling)
            bedless = np.maximum(patients - c.icu_beds, 0)
            z[:-1, at["bedless"].start] = bedless[1:] / units[3]
            # Steps pay for those without a bed at their end. Day 0 completes the trapezoid rule.
            z[0, at["loss"].start] = self.days[1] / 2 * c.icu_cost * bedless[0] / units[0]
        if shape.euler:
            z[:-1, at["implicit"]] = start.epidemic[1:]
        return z

    def _bound_states(self, lower: Array, upper: Array) -> None:
        """Shares stay near 0 to 1. That costs time, but rules out false optima and overflow."""
        for name, part in self.shape.epidemic.items():
            ends = (-np.inf, 1) if name in ("E", "I") else (-1e-3, 1.01)
            lower[:, part], upper[:, part] = ends

    def _path_bounds(self, layout: Layout, aim: Aim) -> tuple[Array, Array]:
        at = self.shape.constraints
        low, high = np.zeros((2, self.stages, at.size))
        low[:, at["load"]] = low[:, at["bedless"]] = low[:, at["recovered"]] = -np.inf
        # Out of reach but finite, so that one built solver serves every exit week.
        high[:, at["recovered"]] = np.inf
        high[self.steps - 1 :: self.steps, at["recovered"]] = 2
        if layout.exit_week is not None and layout.exit_week > self.first_week:
            # Only indirect deaths can make the recovered fewer, so the last week mostly decides.
            last = layout.exit_week * self.steps - 1
            falls = self.shape.terms.indirect_deaths
            ends = (
                slice((self.first_week + 1) * self.steps - 1, last + 1, self.steps)
                if falls
                else last
            )
            high[ends, at["recovered"]] = aim.max_recovered
        # The transcription negates the path constraints.
        return -high.ravel(), -low.ravel()
