"""A contact matrix in long format: a row for each pair of labels."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, islice

from mgsir.scenarios.text import quote
from mgsir.tables import vocabulary
from mgsir.tables.ages import date_numbers, read_label
from mgsir.tables.grid import Cell, Grid
from mgsir.tables.layout import holds_numbers
from mgsir.tables.numbers import rough_number
from mgsir.tables.reading import Reading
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
from mgsir.tables.vocabulary import is_total, mentions
from mgsir.tables.workbooks import column_letters

_SAMPLE_ROWS = 20_000
_MAX_LONG_COLUMNS = 40


def find_pair_columns(grid: Grid, is_label: IsLabel) -> tuple[int, int] | None:
    """Two columns that run through the pairs of one set of labels."""
    sample = list(islice(grid.rows.values(), _SAMPLE_ROWS))
    if not 3 <= grid.width <= _MAX_LONG_COLUMNS or len(sample) < 4:
        return None
    if any(sum(map(is_label, cells)) > 2 for cells in sample[:60]):
        return None
    found = {}
    for column in range(grid.width):
        counts = Counter(cells[column] for cells in sample)
        labels = {text for text in counts if is_label(text) or read_label(text)}
        if len(labels) > 1 and sum(counts[text] for text in labels) >= 1.5 * len(labels):
            found[column] = labels
    best, most = None, 0
    for first, second in combinations(found, 2):
        shared = {*map(label_key, found[first])} & {*map(label_key, found[second])}
        pairs = {
            (c[first], c[second])
            for c in sample
            if c[first] in found[first] and c[second] in found[second]
        }
        spelt = all(any(map(is_label, found[column])) for column in (first, second))
        # Whole numbers may also be the first columns of a square matrix.
        is_long = spelt or (len(pairs) > grid.width and found[first] == found[second])
        if is_long and len(shared) > 1 and len(pairs) > 0.5 * len(shared) ** 2:
            score = len(pairs) + spelt * _SAMPLE_ROWS
            best, most = ((first, second), score) if score > most else (best, most)
    return best


def read_pairs(
    grid: Grid, pair: tuple[int, int], is_label: IsLabel, reading: Reading, country: Sequence[str]
) -> Survey:
    def is_data(cells: list[str]) -> bool:
        texts = [cells[column] for column in pair]
        known = [bool(is_label(text) or read_label(text) or date_numbers(text)) for text in texts]
        has_value = any(is_value(text) for column, text in enumerate(cells) if column not in pair)
        return (
            all(texts)
            and not any(map(is_total, texts))
            and (any(known) if has_value else all(map(is_label, texts)))
        )

    rows = [row for row, cells in grid.rows.items() if is_data(cells)]
    if not rows:
        raise reading.error("no numbers stand beside the pairs of ages.")
    above = [
        row for row, cells in grid.rows.items() if row < rows[0] and all(cells[c] for c in pair)
    ]
    header = next(
        (r for r in above[::-1] if any(mentions(grid.rows[r][c], vocabulary.AGE) for c in pair)),
        above[-1] if above else None,
    )
    headings = grid.rows[header] if header is not None else [""] * grid.width
    if header is not None:
        grid.check_width(header, rows, reading)
    names = [text or f"column {column_letters(column)}" for column, text in enumerate(headings)]
    respondent, contact = sorted(pair, key=lambda column: -_respondent_score(headings[column]))
    reading.read.append(
        f"Long format: respondents in {names[respondent]}, contacts in {names[contact]}"
    )

    numeric, dimensions = {}, []
    for column in (column for column in range(grid.width) if column not in pair):
        texts = [grid.rows[row][column] for row in rows]
        dimension = Dimension.of_column(grid, column, headings[column], rows)
        if not holds_numbers(texts) or dimension.kind == "year":
            dimensions.append(dimension)
        elif headings[column] or header is None:
            numeric[names[column]] = column
    if not numeric:
        raise reading.error("no column of numbers stands beside the pairs of ages.")
    likely = [name for name in numeric if mentions(name, vocabulary.CONTACTS) or is_total(name)]
    name = reading.choose(
        "column", "Column", list(numeric), likely[0] if len(likely) == 1 else None
    )
    reading.read.append(f"Values: {name}")
    value = numeric[name]

    def key(row: int) -> tuple[object, object]:
        return label_key(grid.rows[row][respondent]), label_key(grid.rows[row][contact])

    def size(row: int) -> float:
        return rough_number(grid.rows[row][value]) or 0.0

    parts = select(rows, dimensions, key, size, reading, country=country, counts=False).parts
    skip_other_rows(grid, [*rows, -1 if header is None else header], reading)
    labels: dict[object, Cell] = {}
    for column in (respondent, contact):
        for row in parts[0]:
            labels.setdefault(label_key(grid.rows[row][column]), grid.cell(row, column))
    for cell in labels.values():
        if not (is_label(cell.text) or read_label(cell.text) or date_numbers(cell.text)):
            raise reading.error(
                f"{quote(cell.text)} in {cell.place} is neither an age nor a group."
            )
    cells = []
    for part in parts:
        found = index_rows(part, key, reading)
        for first in labels:
            for second in labels:
                if (first, second) not in found:
                    pair_text = f"{quote(labels[first].text)} with {quote(labels[second].text)}"
                    raise reading.error(f"no row gives the contacts of {pair_text}. Add it.")
                cells.append(grid.cell(found[first, second], value))
    return make_survey(cells, len(labels), list(labels.values()), reading)


def _respondent_score(heading: str) -> int:
    return 2 * mentions(heading, vocabulary.RESPONDENT) - mentions(heading, vocabulary.CONTACTED)
