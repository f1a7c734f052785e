"""A contact matrix as its file gives it: square, with or without labels, or in long format."""

from collections.abc import Sequence
from itertools import islice, pairwise

from mgsir.scenarios.text import quote
from mgsir.tables.ages import date_numbers, is_spelt_band, read_label
from mgsir.tables.columns import unescape
from mgsir.tables.grid import Cell, Grid, read_grid
from mgsir.tables.numbers import is_number, rough_number
from mgsir.tables.pairs import find_pair_columns, read_pairs
from mgsir.tables.reading import Reading, fold
from mgsir.tables.selection import Dimension, select
from mgsir.tables.surveys import (
    IsLabel,
    Survey,
    index_rows,
    is_value,
    label_key,
    make_survey,
    skip_other_rows,
)
from mgsir.tables.vocabulary import is_total

# Room for every single year of age, and for labels.
MAX_WIDTH = 150


def read_matrix(
    data: bytes, reading: Reading, groups: Sequence[str], country: Sequence[str]
) -> Survey:
    names = set(map(fold, groups))

    def is_label(text: str) -> bool:
        return is_spelt_band(text) or fold(unescape(text)) in names

    grid = read_grid(
        data,
        reading,
        lambda grid: len(_number_rows(grid)) > 1 or bool(find_pair_columns(grid, is_label)),
    )
    if grid.width > MAX_WIDTH:
        raise reading.error(f"there are {grid.width:,} columns. Allowed: at most {MAX_WIDTH}.")
    if pair := find_pair_columns(grid, is_label):
        return read_pairs(grid, pair, is_label, reading, country)
    for row, cells in islice(grid.rows.items(), 60):
        if sum(map(is_label, cells)) > 1:
            return _read_labelled(grid, row, is_label, reading, country)
    return _read_block(grid, reading)


def _number_rows(grid: Grid) -> list[int]:
    return [row for row, cells in grid.rows.items() if sum(map(is_value, cells)) > 1]


def _read_labelled(
    grid: Grid, header: int, is_label: IsLabel, reading: Reading, country: Sequence[str]
) -> Survey:
    texts = grid.rows[header]
    below = [row for row in grid.rows if row > header]
    found = [
        c for c, text in enumerate(texts) if is_label(text) or date_numbers(text) or text.isdigit()
    ]
    # R leaves out the corner cell, which moves the labels one column to the left.
    shift = int(
        found[0] == 0
        and found[-1] + 1 < grid.width
        and any(is_label(grid.rows[row][0]) for row in below)
    )
    columns = [column + shift for column in found]
    labels = [grid.cell(header, column) for column in found]
    rest = [column for column in range(grid.width) if column not in columns]
    side = max(rest, key=lambda c: sum(is_label(grid.rows[row][c]) for row in below), default=None)
    if side is not None and not any(is_label(grid.rows[row][side]) for row in below):
        side = None
    rows = [
        row
        for row in below
        if (
            any(is_number(grid.rows[row][column]) for column in columns)
            or (
                side is not None
                and is_label(grid.rows[row][side])
                and any(grid.rows[row][c] for c in columns)
            )
        )
        and not (is_total(grid.rows[row][side or 0]) and not is_label(grid.rows[row][side or 0]))
    ]
    if not rows:
        raise reading.error(f"no numbers follow the labels in row {header + 1}.")
    if not shift:
        grid.check_width(header, rows, reading)
    dimensions = [
        Dimension.of_column(grid, column, texts[column] if not shift else "", rows)
        for column in rest
        if column != side and not is_total(texts[column])
    ]

    def key(row: int) -> object:
        return 0 if side is None else label_key(grid.rows[row][side])

    def size(row: int) -> float:
        return sum(rough_number(grid.rows[row][column]) or 0.0 for column in columns)

    if side is None:
        dimensions = [
            d for d in dimensions if len(set(d.labels.values())) * len(columns) <= len(rows)
        ]
    parts = select(rows, dimensions, key, size, reading, country=country, counts=False).parts
    skip_other_rows(grid, [header, *rows], reading)
    cells = []
    for part in parts:
        _check_square(len(part), len(columns), reading)
        if side is not None:
            part = _in_order(part, index_rows(part, key, reading), labels, grid, side, reading)
        cells += [grid.cell(row, column) for row in part for column in columns]
    return make_survey(cells, len(columns), labels, reading)


def _in_order(
    rows: list[int],
    found: dict[object, int],
    labels: list[Cell],
    grid: Grid,
    side: int,
    reading: Reading,
) -> list[int]:
    """The rows in the order of the columns."""
    keys = [label_key(label.text) for label in labels]
    if set(keys) == set(found):
        return [found[key] for key in keys]
    for row, label, key in zip(rows, labels, keys, strict=True):
        text = grid.rows[row][side]
        if label_key(text) != key and not (date_numbers(text) or date_numbers(label.text)):
            raise reading.error(
                f"{quote(text)} in {grid.cell(row, side).place} doesn't match {quote(label.text)} "
                f"in {label.place}. Rows and columns need the same labels."
            )
    return rows


def _read_block(grid: Grid, reading: Reading) -> Survey:
    """A block of numbers, whose first row and column may be ages or a count."""
    rows = [row for row in _number_rows(grid) if not any(map(is_total, grid.rows[row]))]
    if len(rows) < 2:
        raise reading.error("there is no matrix. Give a square table of numbers.")
    above = [
        cells for row, cells in grid.rows.items() if row < rows[0] and sum(map(bool, cells)) > 1
    ]
    columns = [
        column
        for column in range(grid.width)
        if 2 * sum(is_value(grid.rows[row][column]) for row in rows) >= len(rows)
        and not (above and is_total(above[-1][column]))
    ]
    if not columns:
        raise reading.error("there is no matrix. Give a square table of numbers.")
    top = [grid.cell(rows[0], column) for column in columns]
    left = [grid.cell(row, columns[0]) for row in rows]
    labels = None
    is_corner = not is_value(top[0].text) and _rise(top[1:]) and _rise(left[1:])
    if is_corner:
        labels, rows, columns = top[1:], rows[1:], columns[1:]
    elif len(rows) == len(columns) + 1 and _rise(top):
        labels, rows = top, rows[1:]
    elif len(columns) == len(rows) + 1 and _rise(left):
        labels, columns = left, columns[1:]
    if columns[0] and labels is None:
        labels = [grid.cell(row, columns[0] - 1) for row in rows]
    if labels and (not all(label.text for label in labels) or _is_numbering(labels)):
        labels = None
    _check_square(len(rows), len(columns), reading)
    if labels and above:
        by_name = {fold(above[-1][column]): column for column in columns}
        if sorted(by_name) == sorted(fold(label.text) for label in labels):
            columns = [by_name[fold(label.text)] for label in labels]
    skip_other_rows(grid, rows, reading)
    cells = [grid.cell(row, column) for row in rows for column in columns]
    return make_survey(cells, len(rows), labels, reading)


def _rise(cells: Sequence[Cell]) -> bool:
    labels = [read_label(cell.text) for cell in cells]
    lows = [label.low for label in labels if label]
    return 1 < len(lows) == len(cells) and all(a < b for a, b in pairwise(lows))


def _is_numbering(cells: Sequence[Cell]) -> bool:
    lows = [label.low for cell in cells if (label := read_label(cell.text)) and not label.high]
    return lows in (list(range(len(cells))), list(range(1, len(cells) + 1)))


def _check_square(rows: int, columns: int, reading: Reading) -> None:
    if rows != columns:
        raise reading.error(f"the matrix has {rows} rows and {columns} columns. It must be square.")
