"""One time step of the planning problem, with its derivatives.

A stage maps (state, controls) to the next state and to path constraints. The whole problem
repeats this one small function, so moving the horizon builds no new derivatives.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import casadi as ca

from mgsir.model.coefficients import Coefficients, Terms, Value, Values
from mgsir.model.equations import State, dot, hospital_load, icu_excess, rates
from mgsir.model.symbolic import CASADI, Symbol, runge_kutta, symbolic_coefficients
from mgsir.solvers.lanes import Repeated

KEPT_STAGES = 10
# Keeps log I finite where nobody is infected.
FLOOR = 1e-100


class Parts(dict[str, slice]):
    """Named stretches of a vector. One that a shape doesn't need is empty."""

    def __init__(self, **sizes: int) -> None:
        self.size = 0
        for name, size in sizes.items():
            self[name] = slice(self.size, self.size + size)
            self.size += size


@dataclass(frozen=True)
class Shape:
    """Everything that changes a stage's structure. All else is passed as parameters."""

    terms: Terms
    block_of: tuple[int, ...]
    course_of: tuple[int, ...]  # groups that catch infections alike share one S, E and I
    euler: bool
    load_cap: bool
    exit_rule: bool
    held: bool  # whether a lockdown level can span several stages

    @property
    def blocks(self) -> int:
        return max(self.block_of) + 1

    @cached_property
    def leaders(self) -> list[int]:
        """The first group on each course."""
        return [self.course_of.index(course) for course in range(max(self.course_of) + 1)]

    @cached_property
    def epidemic(self) -> Parts:
        t, courses = self.terms, len(self.leaders)
        needs_recovered = t.matching or t.unknown_immune or t.indirect_deaths or self.exit_rule
        return Parts(S=courses, E=courses * t.latent, I=courses, R=t.groups * needs_recovered)

    @cached_property
    def variables(self) -> Parts:
        """A stage's variables: the state, then from `effort` on the controls."""
        return Parts(
            epidemic=self.epidemic.size,  # E and I pooled, as logarithms: well scaled
            loss=1,
            deaths=1,
            peak=self.load_cap,
            last_effort=self.blocks * self.held,
            effort=self.blocks,  # a share of the most lockdown allowed; unused while one is held
            bedless=self.terms.icu_penalty,  # max(0, excess patients) without its kink
            implicit=self.epidemic.size * self.euler,  # the step's end
        )

    @property
    def states(self) -> int:
        return self.variables["effort"].start

    @cached_property
    def constraints(self) -> Parts:
        return Parts(
            continuity=self.states,
            implicit=self.epidemic.size * self.euler,
            load=self.load_cap,
            bedless=self.terms.icu_penalty,
            recovered=self.exit_rule,
        )


def pooled(infections: Values, weight: Value) -> Values:
    """Each group's value plus `weight` times their mean, before the logarithm is taken.

    The plain logarithm of a group that lockdown seals off is too steep to solve for.
    """
    common = weight / len(infections) * sum(infections[1:], infections[0])
    return [x + common for x in infections]


def unpooled(infections: Values, weight: Value) -> Values:
    return pooled(infections, -weight / (1 + weight))


class Stage(NamedTuple):
    """Functions of (variables, own numbers, shared numbers).

    own    = the step's length, its first day, 1 if the level may change, and the most lockdown
             allowed for each block
    shared = the coefficients, 1 for each group that infection reaches, the weight of pooling,
             and the units of loss, deaths, load and patients
    """

    single: ca.Function  # the next state, then the path constraints
    value: Repeated
    jacobian: Repeated
    hessian: Repeated  # of multipliers · value


@lru_cache(maxsize=KEPT_STAGES)
def build_stage(shape: Shape) -> Stage:
    z = ca.SX.sym("z", shape.variables.size)
    own = ca.SX.sym("own", 3 + shape.blocks)
    numbers, c = symbolic_coefficients(shape.terms)
    reached, units = ca.SX.sym("reached", shape.terms.groups), ca.SX.sym("units", 4)
    pooling = ca.SX.sym("pooling")
    value = ca.cse(_Step(shape, c, z, own, reached, pooling).value(units))

    multipliers = ca.SX.sym("multipliers", value.numel())
    hessian = ca.hessian(ca.dot(multipliers, value), z)[0]
    inputs = [z, own, ca.vertcat(numbers, reached, pooling, units)]
    single = ca.Function("value", inputs, [value])
    return Stage(
        single,
        Repeated(single),
        Repeated(ca.Function("jacobian", inputs, [value, ca.jacobian(value, z)], {"cse": True})),
        Repeated(ca.Function("hessian", [*inputs, multipliers], [hessian], {"cse": True})),
    )


class _Step:
    def __init__(
        self,
        shape: Shape,
        c: Coefficients,
        z: Symbol,
        own: Symbol,
        reached: Symbol,
        pooling: Symbol,
    ) -> None:
        self.shape, self.pooling = shape, pooling
        # Only the sum of the losses matters here, and one price for idleness is less work.
        idleness = [a + b for a, b in zip(c.output_cost, c.idle_cost, strict=True)]
        self.c = replace(c, output_cost=idleness, idle_cost=[0] * len(idleness))
        self.z = {name: ca.vertsplit(z)[part] for name, part in shape.variables.items()}
        self.length, self.first_day = own[0], own[1]
        self.effort = self.z["effort"]
        if shape.held:
            pairs = zip(self.effort, self.z["last_effort"], strict=True)
            self.effort = [last + own[2] * (new - last) for new, last in pairs]
        self.lockdown = [own[3 + block] * self.effort[block] for block in shape.block_of]
        self.kept = [name for name, part in shape.epidemic.items() if part.stop > part.start]
        self.entries = [
            (name, j)
            for name in self.kept
            for j in (range(shape.terms.groups) if name == "R" else shape.leaders)
        ]
        # For each entry of the epidemic: None if it is plain, else whether its group is reached.
        self.logged = [reached[j] if name in ("E", "I") else None for name, j in self.entries]

    def value(self, units: Symbol) -> Symbol:
        shape, c, z = self.shape, self.c, self.z
        loss_unit, death_unit, load_unit, patient_unit = ca.vertsplit(units)
        before, last_day = self._plain(z["epidemic"]), self.first_day + self.length
        if shape.euler:
            end, after = z["implicit"], self._plain(z["implicit"])
            step = ca.vertsplit(self.length * self._slope(ca.vertcat(*after, 0, 0, last_day)))
            loss, deaths = step[-3:-1]
            path = [
                b - a - d if on is None else (b - a - d - FLOOR) / ca.exp(y) + (1 - on) * y
                for a, b, d, y, on in zip(before, after, step, end, self.logged, strict=False)
            ]
        else:
            start = ca.vertcat(*before, 0, 0, self.first_day)
            *after, loss, deaths, _ = ca.vertsplit(runge_kutta(self._slope, start, self.length))
            pairs = zip(self._converted(after, pooled), self.logged, strict=True)
            end, path = [x if on is None else ca.log(x + (1 - on + FLOOR)) for x, on in pairs], []

        state = self._state(after)
        if shape.load_cap:
            path.append(hospital_load(c, state) / load_unit - z["peak"][0])
        if shape.terms.icu_penalty:
            (bedless,) = z["bedless"]
            path.append(icu_excess(c, state) / patient_unit - bedless)
            loss += self.length * self._weight(last_day) * c.icu_cost * patient_unit * bedless
        if shape.exit_rule:
            path.append(dot(c.share, state.R))
        held = self.effort if shape.held else []
        totals = [z["loss"][0] + loss / loss_unit, z["deaths"][0] + deaths / death_unit]
        return ca.vertcat(*end, *totals, *z["peak"], *held, *path)

    def _slope(self, vector: Symbol) -> Symbol:
        """The derivative of (epidemic, loss, deaths, day). `bedless` carries the ICU penalty."""
        no_penalty = CASADI._replace(maximum=lambda excess, zero: 0)
        r = rates(self.c, self._state(ca.vertsplit(vector)), self.lockdown, no_penalty)
        change = [getattr(r.change, name)[j] for name, j in self.entries]
        weight = self._weight(vector[-1])
        loss, deaths = r.output + r.careers + r.side, dot(self.c.share, r.dying)
        return ca.vertcat(*change, weight * loss, weight * deaths, 1)

    def _weight(self, day: Symbol) -> Symbol:
        return ca.exp(-self.c.nu * day) if self.shape.terms.random_vaccine else 1

    def _state(self, entries: list[Symbol]) -> State:
        absent = [0] * self.shape.terms.groups
        *shared, recovered = (entries[part] or absent for part in self.shape.epidemic.values())
        S, E, I = ([x[course] for course in self.shape.course_of] for x in shared)  # noqa: E741
        return State(S, E, I, recovered)

    def _plain(self, entries: list[Symbol]) -> list[Symbol]:
        pairs = zip(entries, self.logged, strict=True)
        return self._converted([x if on is None else on * ca.exp(x) for x, on in pairs], unpooled)

    def _converted(
        self, entries: list[Symbol], convert: Callable[[Values, Value], Values]
    ) -> list[Symbol]:
        entries = list(entries)
        for part in (self.shape.epidemic[name] for name in self.kept if name in ("E", "I")):
            entries[part] = convert(entries[part], self.pooling)
        return entries
