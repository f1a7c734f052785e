"""What the simulation and the optimiser share of CasADi."""

from collections.abc import Callable
from typing import Any

import casadi as ca

from mgsir.model.coefficients import Coefficients, Terms
from mgsir.model.equations import Math

CASADI = Math(ca.exp, ca.fmin, ca.fmax)
Symbol = Any


def symbolic_coefficients(terms: Terms) -> tuple[Symbol, Coefficients]:
    """A vector of symbols in the order of `Coefficients.flatten`, and the same by name."""
    blank = Coefficients.blank(terms)
    vector = ca.SX.sym("c", len(blank.flatten()))
    return vector, blank.refill(iter(ca.vertsplit(vector)))


def runge_kutta(slope: Callable[[Symbol], Symbol], x: Symbol, step: Symbol) -> Symbol:
    """One classical fourth-order step."""
    half = step / 2
    k1 = slope(x)
    k2 = slope(x + half * k1)
    k3 = slope(x + half * k2)
    k4 = slope(x + step * k3)
    return x + step / 6 * (k1 + k4 + 2 * (k2 + k3))
