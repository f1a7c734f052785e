"""The two schemes that carry the state from one day to the next.

The integrated vector holds S, E, I, R and D of each group, each group's expected deaths,
the three parts of the loss, and the day.
"""

from functools import lru_cache

import casadi as ca
import numpy as np

from mgsir.errors import InvalidInput, SolverFailure
from mgsir.model.coefficients import Array, Coefficients, Terms
from mgsir.model.equations import State, rates
from mgsir.model.symbolic import CASADI, Symbol, runge_kutta, symbolic_coefficients

# CasADi takes this many steps in one call, whatever the horizon.
CHUNK = 40


def starting_vector(state: Array) -> Array:
    return np.concatenate([state.ravel(), np.zeros(state.shape[1] + 4)])


def runge_kutta_path(
    c: Coefficients, start: Array, lengths: Array, levels: Array, longest_step: float
) -> Array:
    """The vector before and after each of n intervals, shape (n + 1, size); `levels` is (n, J)."""
    counts = np.ceil(lengths / longest_step - 1e-9).clip(1).astype(int)
    ends = np.cumsum(counts)
    # Steps of length 0 fill the last chunk.
    controls = np.vstack([np.column_stack([lengths / counts, levels]), np.zeros(len(c.share) + 1)])
    path = np.empty((len(lengths) + 1, len(start)))
    path[0] = start

    buffer, run = _chunk_function(c.terms).buffer()
    numbers, vector = np.array(c.flatten()), start.copy()
    # Long runs go block by block to bound the memory.
    for first in range(0, int(ends[-1]), 64 * CHUNK):
        count = min(64 * CHUNK, -((first - int(ends[-1])) // CHUNK) * CHUNK)
        inputs = controls[np.searchsorted(ends, np.arange(first, first + count), side="right")]
        outputs = np.empty((count, len(start)))
        for at in range(0, count, CHUNK):
            for slot, argument in enumerate((vector, inputs[at : at + CHUNK], numbers)):
                buffer.set_arg(slot, argument.data)
            buffer.set_res(0, outputs[at : at + CHUNK].data)
            run()
            vector = outputs[at + CHUNK - 1]
        done = np.flatnonzero((ends > first) & (ends <= first + count))
        path[done + 1] = outputs[ends[done] - 1 - first]
    return path


def euler_path(c: Coefficients, start: Array, lengths: Array, levels: Array) -> Array:
    """One backward-Euler step for each interval, with costs taken at its end."""
    newton, numbers = _newton_function(c.terms), ca.DM(c.flatten())
    path = [start]
    for length, level in zip(lengths, levels, strict=True):
        vector = path[-1]
        for _ in range(50):
            previous = vector
            vector = newton(previous, path[-1], [length, *level], numbers).full().ravel()
            if np.all(np.abs(vector - previous) <= 1e-11 * np.abs(vector) + 1e-17):
                break
        else:
            raise SolverFailure("The weekly Euler step did not converge. Use scheme=accurate.")
        path.append(vector)
    return np.array(path)


def require_slow_growth(growth_per_day: float) -> None:
    """Backward Euler multiplies infections by 1 / (1 − 7 · growth), so it has a pole."""
    if 7 * growth_per_day >= 0.99:
        raise InvalidInput.at(
            "scheme",
            f"weekly-euler breaks down when infections grow by {growth_per_day:.0%} a day "
            "(its limit is 14%). Use accurate.",
        )


def _slope(c: Coefficients, vector: Symbol, lockdown: Symbol) -> Symbol:
    entries, groups = ca.vertsplit(vector), c.terms.groups
    state = State(*(entries[i * groups : (i + 1) * groups] for i in range(4)))
    r = rates(c, state, ca.vertsplit(lockdown), CASADI)
    weight = ca.exp(-c.nu * entries[-1]) if c.terms.random_vaccine else 1
    expected = [weight * x for x in (*r.dying, r.output, r.careers, r.side)]
    return ca.vertcat(*(x for part in r.change for x in part), *r.dying, *expected, 1)


def _symbols(terms: Terms) -> tuple[Symbol, Symbol]:
    return ca.SX.sym("x", 6 * terms.groups + 4), ca.SX.sym("u", 1 + terms.groups)


@lru_cache(maxsize=16)
def _chunk_function(terms: Terms) -> ca.Function:
    numbers, c = symbolic_coefficients(terms)
    vector, control = _symbols(terms)
    after = runge_kutta(lambda x: _slope(c, x, control[1:]), vector, control[0])
    step = ca.Function("step", [vector, control, numbers], [ca.cse(after)])
    start, controls = ca.MX.sym("x", vector.numel()), ca.MX.sym("u", control.numel(), CHUNK)
    shared = ca.MX.sym("c", numbers.numel())
    steps = step.mapaccum(CHUNK, {"base": -1})(start, controls, shared)
    return ca.Function("chunk", [start, controls, shared], [steps])


@lru_cache(maxsize=4)
def _newton_function(terms: Terms) -> ca.Function:
    numbers, c = symbolic_coefficients(terms)
    vector, control = _symbols(terms)
    before = ca.SX.sym("before", vector.numel())
    residual = vector - before - control[0] * _slope(c, vector, control[1:])
    arguments = [vector, before, control, numbers]
    linearised = ca.Function("linearised", arguments, [residual, ca.jacobian(residual, vector)])
    inputs = [ca.MX.sym("a", argument.numel()) for argument in arguments]
    value, jacobian = linearised(*inputs)
    return ca.Function("newton", inputs, [inputs[0] - ca.solve(jacobian, value, "qr")])
