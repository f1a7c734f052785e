"""The papers' method as a plain GEKKO script: us-2020, semi-targeted, deaths capped at 0.2%."""

import numpy as np
from gekko import GEKKO

SHARE, WAGE, FATALITY = [0.53, 0.26, 0.21], [1, 1, 0.26], [0.001, 0.01, 0.06]
CAREER = (1 - np.exp(-0.01 * np.array([32.5, 10, 2.5]))) / 0.01
BETA, GAMMA, THETA, ETA, XI = 0.134, 1 / 18, 0.75, 0.9, 0.3
GROUPS = range(3)


def solve() -> float:
    """The least economic loss."""
    m = GEKKO(remote=False)
    m.time = np.arange(0, 547, 7)
    others, old = m.MV(0.4, lb=0, ub=0.7), m.MV(0.9, lb=0, ub=1)
    for lockdown in (others, old):
        lockdown.STATUS, lockdown.DCOST = 1, 0
    level = [others, others, old]
    susceptible = [m.Var(0.98, lb=0) for _ in GROUPS]
    infected = [m.Var(0.01, lb=0) for _ in GROUPS]
    deaths, loss = m.Var(0, ub=0.002), m.Var(0)

    spreading = m.Intermediate(
        sum(SHARE[k] * ETA * (1 - THETA * level[k]) * infected[k] for k in GROUPS)
    )
    load = m.Intermediate(
        sum(FATALITY[k] * SHARE[k] * infected[k] for k in GROUPS) / np.dot(FATALITY, SHARE)
    )
    dying, cost = [], []
    for j in GROUPS:
        new = m.Intermediate(BETA * (1 - THETA * level[j]) * susceptible[j] * spreading)
        dying.append(m.Intermediate(GAMMA * infected[j] * FATALITY[j] * (1 + load)))
        m.Equation(susceptible[j].dt() == -new)
        m.Equation(infected[j].dt() == new - GAMMA * infected[j])
        idle = level[j] * susceptible[j] + infected[j] * (1 - ETA * (1 - level[j]))
        cost.append(SHARE[j] * WAGE[j] * ((1 - XI) * idle / 365 + CAREER[j] * dying[j]))
    m.Equation(deaths.dt() == sum(SHARE[j] * dying[j] for j in GROUPS))
    m.Equation(loss.dt() == sum(cost) / np.dot(SHARE, WAGE))
    m.Minimize(loss * m.Param((m.time == m.time[-1]).astype(float)))
    m.options.IMODE, m.options.NODES, m.options.SOLVER = 6, 2, 3
    try:
        m.solve(disp=False)
        return float(loss.value[-1])
    finally:
        m.cleanup()
