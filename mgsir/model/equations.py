"""The model's equations, written once in plain arithmetic.

NumPy, CasADi and GEKKO all evaluate these functions. A state holds one value for each group,
as a share of that group. Costs are daily, as shares of a year's GDP. docs/model.md has the
same equations in print.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mgsir.model.coefficients import Coefficients, Value, Values


class Math(NamedTuple):
    """The three functions that each library spells in its own way."""

    exp: Callable[[Value], Value]
    minimum: Callable[[Value, Value], Value]
    maximum: Callable[[Value, Value], Value]


NUMPY = Math(np.exp, np.minimum, np.maximum)


class State(NamedTuple):
    S: Values
    E: Values
    I: Values  # noqa: E741
    R: Values


class Rates(NamedTuple):
    change: State
    dying: Values  # dD/dt
    output: Value
    careers: Value
    side: Value


def dot(weights: Values, values: Values) -> Value:
    first, *rest = (w * x for w, x in zip(weights, values, strict=True))
    return sum(rest, first)


def hospital_load(c: Coefficients, x: State) -> Value:
    """H, which equals the infection rate when all groups have the same one."""
    return dot(c.load_weight, x.I)


def icu_excess(c: Coefficients, x: State) -> Value:
    """Patients without a bed, per head; negative while beds are free."""
    return dot(c.icu_demand, x.I) - c.icu_beds


def presence(c: Coefficients, lockdown: Values) -> Values:
    """a_j = 1 − θ_j L_j"""
    return [1 - theta * level for theta, level in zip(c.theta, lockdown, strict=True)]


def susceptibility(c: Coefficients, x: State, a: Values, math: Math) -> Values:
    """M_j · b · a_j S_j: new infections for each unit of infectious contact."""
    groups = range(c.terms.groups)
    b = c.beta * math.exp(-c.caution * dot(c.share, x.I)) if c.terms.caution else c.beta
    unmatched = [b * a[j] * x.S[j] for j in groups]
    if not c.terms.matching:
        return unmatched

    def pool(k: int) -> Value:
        lockable = x.S[k] + c.at_large[k] * x.I[k]
        if c.terms.latent:
            lockable = lockable + c.untraced[k] * x.E[k]
        if not c.terms.unknown_immune:
            return lockable * a[k] + x.R[k]
        return (lockable + (1 - c.kappa[k]) * x.R[k]) * a[k] + c.kappa[k] * x.R[k]

    pools = [pool(k) for k in groups]
    return [(1e-9 + dot(c.mixing[j], pools)) ** (c.alpha - 2) * unmatched[j] for j in groups]


def rates(c: Coefficients, x: State, lockdown: Values, math: Math = NUMPY) -> Rates:
    """The time derivatives and the daily costs, before the weight exp(−νt)."""
    S, E, I, R = x  # noqa: E741
    L, terms, groups = lockdown, c.terms, range(c.terms.groups)

    a = presence(c, L)
    spreading = [c.at_large[k] * a[k] * I[k] for k in groups]
    exposure = susceptibility(c, x, a, math)
    new = [exposure[j] * dot(c.mixing[j], spreading) for j in groups]
    onset = [c.sigma * E[j] for j in groups] if terms.latent else new
    resolved = [c.gamma * I[j] for j in groups]

    load = hospital_load(c, x)
    fatality = [c.fatality[j] + c.fatality[j] * c.overload[j] * load for j in groups]
    if terms.capped_fatality:
        fatality = [math.minimum(f, 1) for f in fatality]
    dying = [resolved[j] * fatality[j] for j in groups]

    idle = [L[j] * S[j] + I[j] * (1 - c.at_large[j] * (1 - L[j])) for j in groups]
    if terms.latent:
        idle = [idle[j] + E[j] * (1 - c.untraced[j] * (1 - L[j])) for j in groups]
    if terms.unknown_immune:
        idle = [idle[j] + L[j] * (1 - c.kappa[j]) * R[j] for j in groups]
    output, careers, side = (
        dot(c.output_cost, idle),
        dot(c.career_cost, dying),
        dot(c.idle_cost, idle),
    )
    if terms.icu_penalty:
        side = side + c.icu_cost * math.maximum(icu_excess(c, x), 0)

    dS = [-new[j] for j in groups]
    dE = [new[j] - onset[j] if terms.latent else 0.0 for j in groups]
    dI = [onset[j] - resolved[j] for j in groups]
    dR = [resolved[j] - dying[j] for j in groups]
    if terms.indirect_deaths:
        m = [c.indirect_deaths[j] * L[j] for j in groups]
        dS = [dS[j] - m[j] * S[j] for j in groups]
        dR = [dR[j] - m[j] * R[j] for j in groups]
        dying = [dying[j] + m[j] * (S[j] + R[j]) for j in groups]
        side = side + dot(c.career_cost, [m[j] * (S[j] + R[j] + c.future_deaths) for j in groups])
    return Rates(State(dS, dE, dI, dR), dying, output, careers, side)
