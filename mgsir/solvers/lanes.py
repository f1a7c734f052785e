"""Evaluating one scalar CasADi function for many stages at once.

CasADi's `map` interprets every instruction again for each stage. Here each instruction becomes
one operation on a vector of stages, so the interpreter's overhead is paid once. That gives much
of the speed of compiled code with no compiler.
"""

from typing import Any

import casadi as ca

LANES = 80
SHARED_INPUT = 2
# Past this a widened function outgrows the processor's cache: no faster, and far larger.
MAX_WIDENED_INSTRUCTIONS = 16_000


class Repeated:
    """A function applied to each column of its arguments, except to input SHARED_INPUT.

    An output holds each case's nonzeros as a column.
    """

    def __init__(self, function: ca.Function) -> None:
        self.pattern = function.sparsity_out(function.n_out() - 1)
        small = function.n_instructions() <= MAX_WIDENED_INSTRUCTIONS
        self._lanes = LANES if small else 1
        self._function = _widen(function) if small else function

    def __call__(self, *arguments: Any) -> list[Any]:
        cases = arguments[0].size2()
        calls = -(-cases // self._lanes)
        lanes = calls * self._lanes
        padded = [
            x if i == SHARED_INPUT else ca.horzcat(x, ca.repmat(x[:, -1], 1, lanes - cases))
            for i, x in enumerate(arguments)
        ]
        return [
            ca.sparsity_cast(output, ca.Sparsity.dense(output.nnz() // lanes, lanes))[:, :cases]
            for output in self._function.map(calls).call(padded)
        ]


def _widen(function: ca.Function) -> ca.Function:
    inputs, entries = [], []
    for i in range(function.n_in()):
        shared = i == SHARED_INPUT
        inputs.append(ca.MX.sym("input", function.nnz_in(i), 1 if shared else LANES))
        entries.append(ca.vertsplit(inputs[i]) if shared else ca.horzsplit(inputs[i].T))
    outputs: list[list[Any]] = [[None] * function.nnz_out(i) for i in range(function.n_out())]

    work: dict[int, Any] = {}
    for k in range(function.n_instructions()):
        operation = function.instruction_id(k)
        sources, target = function.instruction_input(k), function.instruction_output(k)
        if operation == ca.OP_OUTPUT:
            value = work[sources[0]]
            outputs[target[0]][target[1]] = ca.densify(ca.repmat(value, LANES // value.numel()))
        elif operation == ca.OP_INPUT:
            work[target[0]] = entries[sources[0]][sources[1]]
        elif operation == ca.OP_CONST:
            work[target[0]] = ca.MX(function.instruction_constant(k))
        elif len(sources) == 1:
            work[target[0]] = ca.MX.unary(operation, work[sources[0]])
        else:
            work[target[0]] = ca.MX.binary(operation, work[sources[0]], work[sources[1]])
    return ca.Function(function.name(), inputs, [ca.horzcat(*output).T for output in outputs])
