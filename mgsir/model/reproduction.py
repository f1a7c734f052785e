"""The reproduction number R(t) and the herd-immunity region."""

from dataclasses import replace
from typing import Literal

import numpy as np

from mgsir.model.coefficients import Array, Coefficients
from mgsir.model.equations import NUMPY, State, presence, susceptibility

Strategy = Literal["contained", "herd-immunity", "wait-for-vaccine"]


def reproduction_number(c: Coefficients, states: Array, lockdown: Array) -> Array:
    """The largest eigenvalue of b/γ · M_j a_j S_j · c_jk N_k u_k a_k.

    `states` has shape (4 or 5, J, n) and `lockdown` (J, n), for n moments.
    """
    a = presence(c, list(lockdown))
    catching = np.array(susceptibility(c, State(*states[:4]), a, NUMPY)).T / c.gamma
    spreading = np.array(a).T * c.at_large
    mixing: Array = np.array(c.mixing)
    share = np.array(c.share)
    flow = share[:, None] * mixing
    if share.all() and np.abs(flow - flow.T).max() <= 1e-14:
        # Reciprocal contacts make the matrix similar to a symmetric one, which is faster.
        root = np.sqrt(np.maximum(catching * spreading, 0))
        similar = root[:, :, None] * np.sqrt(mixing * mixing.T) * root[:, None, :]
        return np.linalg.eigvalsh(similar)[:, -1]
    matrix = catching[:, :, None] * mixing * spreading[:, None, :]
    return np.abs(np.linalg.eigvals(matrix)).max(axis=1)


def unrestrained_number(c: Coefficients, states: Array) -> Array:
    """R with no lockdown and no caution. The herd-immunity region is where it is below 1."""
    carefree = replace(c, terms=c.terms._replace(caution=False))
    return reproduction_number(carefree, states, np.zeros(states.shape[1:]))


def strategy(c: Coefficients, states: Array) -> Strategy:
    # With α = 2 the number only falls, so the first and last day tell all.
    number = unrestrained_number(c, states if c.terms.matching else states[:, :, [0, -1]])
    if number[0] < 1:
        return "contained"
    return "herd-immunity" if number.min() < 1 else "wait-for-vaccine"
