"""The model once more, deliberately plain: matrices, SciPy's integrator, no shared code."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
from scipy.integrate import solve_ivp


def play(s, edges, levels):
    """`levels` has a row for each period and a column for each group."""
    J = len(s.groups)
    N, w, f, theta, eta, eta_e, kappa, xi = (
        np.array(x)
        for x in (s.share, s.wage, s.fatality, s.theta, s.eta, s.eta_exposed, s.kappa, s.xi)
    )
    vulnerable = np.array([group in s.vulnerable for group in s.groups])
    c0 = np.array(s.contacts) if s.contacts else np.ones((J, J))
    c = c0.astype(float)
    for j in range(J):
        for k in range(J):
            if j != k:
                c[j, k] *= s.rho
            if vulnerable[j] != vulnerable[k]:
                c[j, k] *= s.vulnerable_contacts
            elif not vulnerable[j]:
                c[j, k] *= s.working_contacts
    gamma, u, G = 1 / s.infectious_days, eta * eta_e, N @ w
    unit = np.diag((c0 @ N) ** (s.alpha - 2)) @ c0 @ np.diag(N) / gamma
    beta = s.r0 / np.linalg.eigvals(unit).real.max()
    years = np.array(s.work_years)
    delta = (1 - np.exp(-s.interest * years)) / s.interest if s.interest else years
    nu = 1 / s.vaccine_mean_days if s.vaccine_mean_days else 0
    weights = f * N / (f @ N) if s.load_weights == "fatality" and f.any() else N

    def transmission(y, L):
        S, E, I, R = y[: 4 * J].reshape(4, J)  # noqa: E741
        a = 1 - theta * L
        pool = (S + eta_e * E + u * I + (1 - kappa) * R) * a + kappa * R
        M = (1e-9 + c @ (N * pool)) ** (s.alpha - 2)
        b = beta * s.contact_scale * np.exp(-s.caution * N @ I)
        return np.diag(M * b * a * S) @ c @ np.diag(N * u * a)

    def slope(t, y, L):
        S, E, I, R = y[: 4 * J].reshape(4, J)  # noqa: E741
        new = transmission(y, L) @ I
        onset = E / s.latent_days if s.latent_days else new
        risk = f * (1 - s.treatment * vulnerable) * (1 + np.array(s.overload) * (weights @ I))
        die, m = gamma * I * np.minimum(1, risk), np.array(s.indirect_deaths) * L
        dD = die + m * (S + R)
        idle = L * (S + (1 - kappa) * R) + E * (1 - eta_e * (1 - L)) + I * (1 - u * (1 - L))
        output = N @ (w * (1 - xi) * idle) / 365
        careers = N @ (w * delta * die)
        side = N @ ((s.scarring * w + s.disutility) * idle) / 365
        side += N @ (w * delta * m * (S + R + s.future_deaths))
        side += s.icu_penalty * max(0, (s.icu_share * N) @ I - s.icu_beds) / 365
        totals = np.exp(-nu * t) * np.array([output / G, careers / G, side / G, N @ dD])
        changes = [-new - m * S, new - onset, onset - gamma * I, gamma * I - die - m * R, dD]
        return np.concatenate([*changes, totals])

    start = np.array([s.exposed0, s.infected0, s.recovered0, s.dead0])
    y = np.concatenate([1 - start.sum(axis=0), *start, np.zeros(4)])
    first_number = np.linalg.eigvals(transmission(y, np.array(levels[0])) / gamma).real.max()
    peak = 0
    for span, level in zip(pairwise(edges), levels, strict=True):
        times = np.linspace(*span, int(20 * (span[1] - span[0])) + 2)
        path = solve_ivp(
            slope, span, y, "DOP853", times, args=(np.array(level),), rtol=1e-10, atol=1e-18
        ).y
        y, peak = path[:, -1], max(peak, (weights @ path[2 * J : 3 * J]).max())
    output, careers, side, deaths = y[-4:]
    return SimpleNamespace(
        output_loss=output,
        career_loss=careers,
        side_loss=side,
        economic_loss=output + careers + side,
        deaths=deaths,
        deaths_if_no_vaccine=N @ (y[4 * J : 5 * J] - s.dead0),
        first_reproduction_number=first_number,
        peak_load=peak,
    )


def replay(result):
    return play(result.scenario, result.edges, np.array(list(result.lockdown.values())).T)
