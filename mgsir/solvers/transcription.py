"""Multiple shooting: the stages joined into one nonlinear program for FATROP or IPOPT.

The variables are each stage's, then the final state. The objective is linear in them, since
loss and deaths add up in the state.
"""

from contextlib import nullcontext
from typing import Any, Literal, NamedTuple

import casadi as ca
import numpy as np

from mgsir.model.coefficients import Array
from mgsir.solvers import watchdog
from mgsir.solvers.shelf import Shelf
from mgsir.solvers.stage import Shape, build_stage

Method = Literal["fatrop", "ipopt"]

OPTIONS: dict[Method, dict[str, Any]] = {
    "fatrop": {
        "print_level": 0,
        "tol": 1e-7,
        "mu_init": 0.1,
        "barrier_tol_factor": 100.0,
        "max_iter": 100,
        # Trial points far from feasible overflow, and are what makes FATROP stall.
        "theta_max_fact": 10.0,
        "watchdog_shortened_iter_trigger": 1000,
        "linsol_it_ref": False,
    },
    "ipopt": {
        "print_level": 0,
        "sb": "yes",
        "tol": 1e-8,
        "mu_strategy": "adaptive",
        "max_iter": 400,
        "acceptable_tol": 1e-6,
    },
}


class Solution(NamedTuple):
    variables: Array
    bound_multipliers: Array
    converged: bool
    iterations: int


class Program:
    """A built solver. Call it with x0, p, lbx, ubx, lbg and ubg."""

    def __init__(self, solver: ca.Function, patience: float | None) -> None:
        self._solver, self._patience = solver, patience
        # Buffers skip the conversion of NumPy arrays, which costs as much as an iteration.
        self._buffer, self._run = solver.buffer()

    def __call__(self, **arguments: Array) -> Solution:
        solver, buffer = self._solver, self._buffer
        variables, multipliers = np.empty((2, solver.numel_in("x0")))
        for name, value in arguments.items():
            buffer.set_arg(solver.index_in(name), value.data)
        buffer.set_res(solver.index_out("x"), variables.data)
        buffer.set_res(solver.index_out("lam_x"), multipliers.data)
        with watchdog.at_most(self._patience) if self._patience else nullcontext():
            self._run()
        stats = buffer.stats()
        converged = stats["success"] and bool(np.isfinite(variables).all())
        return Solution(variables, multipliers, converged, stats["iter_count"])


programs: Shelf[Program] = Shelf(capacity=100_000_000)


def solve_program(shape: Shape, count: int, method: Method, **arguments: Array) -> Solution:
    # Once the set of bounds changes, CasADi's FATROP behaves differently for good. Each set gets
    # its own solver, or an answer could depend on earlier ones.
    kinds = b""
    if method == "fatrop":
        low, high = (np.append(arguments[f"{end}bx"], arguments[f"{end}bg"]) for end in "lu")
        kinds = np.packbits([np.isfinite(low), np.isfinite(high), low == high]).tobytes()
    # Fitted to the memory that built solvers were seen to take.
    size = 3_000_000 + 400 * count * shape.variables.size**2
    key = (shape, count, method, kinds)
    return programs.get(key, size, lambda: _build_program(shape, count, method))(**arguments)


def _build_program(shape: Shape, count: int, method: Method) -> Program:
    """The parameters p are the objective's weights, each stage's numbers, and the shared ones."""
    stage, states = build_stage(shape), shape.states
    width, height = shape.variables.size, shape.constraints.size
    size = count * width + states
    sizes = [size, count * stage.single.numel_in(1), stage.single.numel_in(2)]
    x, p = ca.MX.sym("x", size), ca.MX.sym("p", sum(sizes))
    lam_f, lam_g = ca.MX.sym("lam_f"), ca.MX.sym("lam_g", count * height)
    weights, own, shared = ca.vertsplit(p, [0, *np.cumsum(sizes).tolist()])
    inputs = [ca.reshape(x[:-states], width, count), ca.reshape(own, -1, count), shared]

    # g = next states − stage(x), so the path constraints are negated too.
    index, entry = np.divmod(np.arange(count * states), states)
    rows, columns = (index * height + entry).tolist(), ((index + 1) * width + entry).tolist()
    next_states = ca.DM(ca.Sparsity.triplet(count * height, size, rows, columns), 1)

    def constraints(values: Any) -> Any:
        return ca.mtimes(next_states, x) - ca.vec(_finite(values))

    def diagonal(blocks: Any, one: ca.Sparsity, last_rows: int) -> Any:
        pattern = ca.diagcat(ca.kron(ca.Sparsity.diag(count), one), ca.Sparsity(last_rows, states))
        return ca.sparsity_cast(_finite(blocks), pattern)

    values, blocks = stage.jacobian(*inputs)
    jacobian = next_states - diagonal(blocks, stage.jacobian.pattern, 0)
    jac_g = ca.Function("nlp_jac_g", [x, p], [constraints(values), jacobian])
    (blocks,) = stage.hessian(*inputs, -ca.reshape(lam_g, height, count))
    hessian = diagonal(blocks, stage.hessian.pattern, states)
    objective = ca.dot(weights, x)

    # Over many years the optimum is flat, and takes about 100 iterations.
    patient = method == "fatrop" and count > 700
    options: dict[str, Any] = {
        method: OPTIONS[method] | ({"max_iter": 200} if patient else {}),
        "print_time": False,
        "show_eval_warnings": False,
        "calc_lam_p": False,
    }
    if method == "ipopt":
        options |= {
            "no_nlp_grad": True,
            "jac_g": jac_g,
            "grad_f": ca.Function("nlp_grad_f", [x, p], [objective, weights]),
            "hess_lag": ca.Function("nlp_hess_l", [x, p, lam_f, lam_g], [ca.triu(hessian)]),
        }
    else:
        # CasADi asks for the Lagrangian's gradient too, which FATROP works out for itself.
        unused = ca.MX.zeros(size)
        gradients = [objective, ca.MX.zeros(count * height), unused, ca.MX.zeros(p.numel())]
        options |= {
            "structure_detection": "manual",
            "N": count,
            "nx": [states] * (count + 1),
            "nu": [width - states] * count + [0],
            "ng": [height - states] * count + [0],
            "cache": {
                "nlp_jac_g": jac_g,
                "nlp_grad_f": ca.Function("nlp_grad_f", [x, p], [weights]),
                "nlp_hess_l": ca.Function("nlp_hess_l", [x, p, lam_f, lam_g], [unused, hessian]),
                "nlp_grad": ca.Function("nlp_grad", [x, p, lam_f, lam_g], gradients),
            },
        }
    problem = {"x": x, "p": p, "f": objective, "g": constraints(*stage.value(*inputs))}
    # Several times what the most iterations allowed can take, in seconds.
    patience = 1 + count * width**3 * 1e-5 if method == "fatrop" else None
    return Program(ca.nlpsol("planner", method, problem, options), patience)


def _finite(values: Any) -> Any:
    """NaN and infinity as huge numbers, from which a solver backs off."""
    return ca.fmax(ca.fmin(values, 1e12), -1e12)
