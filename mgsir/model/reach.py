"""Which groups an epidemic can get to, and which it treats alike."""

import numpy as np
from numpy.typing import NDArray

from mgsir.model.coefficients import Array, Coefficients

# Contacts below this share of the most frequent ones barely tie two groups together.
FAINT_CONTACT = 1e-4


def reached_groups(c: Coefficients, start: Array) -> Array:
    """1 for each group that has or can catch infections, and 0 for the others."""
    passes = c.beta * np.array(c.mixing) * c.at_large * start[0][:, None] > 0
    return _spread(passes, start[1] + start[2] > 0).astype(float)


def is_connected(c: Coefficients) -> bool:
    """Whether infections in any one group spread to all the others."""
    flow = c.beta * np.array(c.mixing) * c.at_large
    return bool(_spread(flow > FAINT_CONTACT * flow.max(), np.eye(len(flow), dtype=bool)).all())


def courses(c: Coefficients, start: Array, block_of: tuple[int, ...]) -> tuple[int, ...]:
    """A number for each group. Those with the same one have equal S, E and I under any plan."""
    numbers: dict[tuple[float, ...], int] = {}
    traits = np.column_stack([block_of, c.theta, c.indirect_deaths, start[:3].T, c.mixing])
    return tuple(numbers.setdefault(tuple(row), len(numbers)) for row in traits.tolist())


def _spread(passes: NDArray[np.bool], reached: NDArray[np.bool]) -> NDArray[np.bool]:
    for _ in passes:
        reached = reached | (passes @ reached)
    return reached
