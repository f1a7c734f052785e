"""What the long and the square form of a contact matrix share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mgsir.tables.ages import read_label
from mgsir.tables.columns import unescape
from mgsir.tables.cuts import Array
from mgsir.tables.grid import Cell, Grid
from mgsir.tables.numbers import is_number, read_numbers
from mgsir.tables.reading import Reading, fold

_MISSING = ("na", "n/a", "nan", "null", "#n/a", "-", ".", "..")

IsLabel = Callable[[str], bool]


@dataclass(frozen=True)
class Survey:
    """A row is a respondent. The rows and the columns have the same labels, if any."""

    values: Array
    labels: list[Cell] | None


def label_key(text: str) -> object:
    """Equal for two spellings of one label."""
    label = read_label(text)
    return label[:2] if label and label.plain else fold(unescape(text))


def is_value(text: str) -> bool:
    return is_number(text) or text.lower() in _MISSING


def index_rows(
    rows: list[int], key: Callable[[int], object], reading: Reading
) -> dict[object, int]:
    found: dict[object, int] = {}
    for row in rows:
        if (first := found.setdefault(key(row), row)) != row:
            raise reading.error(f"rows {first + 1} and {row + 1} have the same labels. Remove one.")
    return found


def skip_other_rows(grid: Grid, used: Sequence[int], reading: Reading) -> None:
    kept = set(used)
    reading.skipped += [grid.describe(row) for row in grid.rows if row not in kept]


def make_survey(
    cells: list[Cell], size: int, labels: list[Cell] | None, reading: Reading
) -> Survey:
    values = np.reshape(read_numbers(cells, reading), (-1, size, size)).sum(axis=0)
    return Survey(values, labels)
