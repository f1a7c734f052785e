"""Where the ages, the headings and the counts stand in a population table."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from mgsir.tables import vocabulary
from mgsir.tables.ages import date_numbers, is_spelt_band, read_label
from mgsir.tables.grid import Grid
from mgsir.tables.numbers import is_number, rough_number
from mgsir.tables.reading import fold
from mgsir.tables.selection import SECTION, Dimension, is_one_sex
from mgsir.tables.vocabulary import is_total, mentions, year_in

# How far down the headings may be, and how many rows are enough to judge a column by.
_HEAD_ROWS = 60
_SAMPLE_ROWS = 3000
_MAX_HEADER_ROWS = 4


@dataclass(frozen=True)
class Axis:
    """The column down which the ages run, or the row along which they run."""

    index: int
    across: bool


@dataclass(frozen=True)
class Layout:
    """A table whose ages run down a column."""

    header_rows: list[int]
    headings: list[str]
    age_rows: list[int]
    # Rows with numbers but no age, such as totals.
    other_rows: list[int]
    dimensions: list[Dimension]
    count_columns: list[int]


def find_ages(grid: Grid) -> Axis | None:
    sample = list(islice(grid.rows.values(), _SAMPLE_ROWS))
    scores = {}
    for column in range(grid.width):
        texts = [cells[column] for cells in sample]
        named = any(_names_age(text) for text in texts[:_HEAD_ROWS])
        scores[Axis(column, False)] = _score(texts, named)
    for row, cells in islice(grid.rows.items(), _HEAD_ROWS):
        # A row of data may hold two ages, as in age_band and age_lo.
        if len({label.low for label in map(read_label, cells) if label}) > 2:
            scores[Axis(row, True)] = _score(cells, False)
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best][0] else None


def _names_age(text: str) -> bool:
    return len(text) <= 40 and mentions(text, vocabulary.AGE) and not is_spelt_band(text)


def _score(texts: Sequence[str], named: bool) -> tuple[int, int, int]:
    """Spelt bands beat numbers under a heading like Age, which beat numbers that merely rise."""
    lows = [label.low for label in map(read_label, texts) if label]
    spelt = {text for text in set(texts) if is_spelt_band(text)}
    distinct = len(set(lows))
    numbers = sum(map(is_number, texts))
    if distinct < 2 or len(lows) < 0.6 * numbers:
        return 0, 0, 0
    rising = sum(a < b for a, b in pairwise(lows)) >= 0.6 * (len(lows) - 1) and max(lows) >= 50
    is_spelt = len(spelt) > 1 or bool(spelt and (named or rising))
    return max(3 * is_spelt, 2 * named, int(rising)), distinct, -min(lows)


def fill_merged_ages(grid: Grid, age: int) -> Grid:
    """Where each age heads several rows, such as one for each sex, repeat it in all of them."""
    labelled = [row for row, cells in grid.rows.items() if _is_age_row(cells, age)]
    filled, last = {}, ""
    for row, cells in grid.rows.items():
        last = cells[age] or last
        if not cells[age] and labelled and row > labelled[0] and any(map(is_number, cells)):
            filled[row] = [*cells[:age], last, *cells[age + 1 :]]
    return Grid(grid.rows | filled, grid.width) if len(filled) >= len(labelled) else grid


def find_layout(grid: Grid, age: int) -> Layout | None:
    age_rows = [row for row, cells in grid.rows.items() if _is_age_row(cells, age)]
    if age_rows and _is_heading(grid.rows[age_rows[0]], age):
        age_rows.pop(0)
    if not age_rows:
        return None
    above = [row for row in grid.rows if row < age_rows[0]]
    while above and _belongs_to_body(grid.rows[above[-1]], age):
        above.pop()
    header_rows = find_header_rows(grid, above)
    headings = join_headings(grid, header_rows)
    body = [row for row in grid.rows if not above or row > above[-1]]
    is_age = set(age_rows)

    repeats = max(Counter(grid.rows[row][age] for row in age_rows).values())
    count_columns, label_columns, unsure = [], [], []
    for column in range(grid.width):
        texts = [grid.rows[row][column] for row in age_rows]
        if column == age or not any(texts) or (_names_age(headings[column]) and _are_ages(texts)):
            continue
        if not holds_numbers(texts) or _is_label_heading(headings[column], texts):
            label_columns.append(column)
        elif _is_count_heading(headings[column]):
            count_columns.append(column)
        elif len(set(texts)) <= repeats and all(text.isdigit() for text in texts):
            unsure.append(column)
        elif not _is_row_number(texts):
            count_columns.append(column)
    if unsure and not count_columns:
        count_columns.append(unsure.pop())
    other_rows = [
        row
        for row in body
        if row not in is_age and any(is_number(grid.rows[row][c]) for c in count_columns)
    ]
    rows = sorted(age_rows + other_rows)
    dimensions = [Dimension.of_column(grid, c, headings[c], rows) for c in label_columns + unsure]
    if sections := _sections(grid, body, is_age, age):
        dimensions.append(Dimension(SECTION, {row: sections[row] for row in rows}))
    return Layout(header_rows, headings, age_rows, other_rows, dimensions, count_columns)


def holds_numbers(texts: Sequence[str]) -> bool:
    filled = [text for text in texts[:_SAMPLE_ROWS] if text]
    return bool(filled) and sum(map(is_number, filled)) >= 0.5 * len(filled)


def find_header_rows(grid: Grid, above: Sequence[int]) -> list[int]:
    """The last of these rows, and those just before it that are more than a title."""
    found: list[int] = []
    for row in reversed(above[-_MAX_HEADER_ROWS:]):
        filled = [column for column, text in enumerate(grid.rows[row]) if text]
        is_title = filled == [0] or grid.rows[row][filled[0]].endswith(":")
        if is_title or (found and row != found[0] - 1):
            break
        found.insert(0, row)
    return found


def join_headings(grid: Grid, header_rows: Sequence[int]) -> list[str]:
    """One heading for each column. A merged cell in an upper row covers those to its right."""
    paths: list[list[str]] = [[] for _ in range(grid.width)]
    for row in header_rows:
        last = ""
        for column, text in enumerate(grid.rows[row]):
            spans = row != header_rows[-1] and column > 1 and grid.rows[header_rows[-1]][column]
            last = text or (last if spans else "")
            if last and last not in paths[column]:
                paths[column].append(last)
    return [" ".join(path) for path in paths]


def _is_age_row(cells: list[str], age: int) -> bool:
    label = read_label(cells[age])
    if label and label.plain and (label.high or cells[age][-1].isdigit()):
        return True
    has_numbers = any(is_number(text) for column, text in enumerate(cells) if column != age)
    return has_numbers and bool(label or date_numbers(cells[age]))


def _is_heading(cells: list[str], age: int) -> bool:
    """Whether a label such as "Age (5-year bands)" only looks like an age."""
    label = read_label(cells[age])
    lone = label is not None and label.high is None and label.low > 0
    return lone and not cells[age][0].isdigit() and not _has_counts(cells)


def _has_counts(cells: Iterable[str]) -> bool:
    return any(is_number(text) and not re.fullmatch(r"(1[89]|2[01])\d\d", text) for text in cells)


def _belongs_to_body(cells: list[str], age: int) -> bool:
    """Whether a row just before the first age is a total or names a section."""
    filled = [text for text in cells if text]
    if len(filled) == 1:
        return bool(cells[age] or cells[0]) and (is_one_sex(filled[0]) or is_total(filled[0]))
    is_header = _names_age(cells[age]) and not is_total(cells[age])
    has_numbers = _has_counts(filled) or (is_total(cells[age]) and any(map(is_number, filled)))
    return has_numbers and not is_header


def _are_ages(texts: Sequence[str]) -> bool:
    return sum(read_label(text) is not None for text in texts) >= 0.5 * len(texts)


def _is_label_heading(heading: str, texts: Sequence[str]) -> bool:
    if mentions(heading, vocabulary.YEAR) and all(year_in(text) == text for text in texts if text):
        return True
    labels = vocabulary.SEX | vocabulary.CODE | vocabulary.COUNTRY | vocabulary.BIRTH
    return mentions(heading, labels) and not _is_count_heading(heading)


def _is_count_heading(heading: str) -> bool:
    counted = mentions(heading, vocabulary.COUNT | vocabulary.RATIO) or is_total(heading)
    return counted or is_one_sex(heading) or year_in(heading) is not None


def _is_row_number(texts: Sequence[str]) -> bool:
    numbers = [rough_number(text) for text in texts]
    return numbers in (list(range(len(texts))), list(range(1, len(texts) + 1)))


def _sections(grid: Grid, body: Sequence[int], is_age: set[int], age: int) -> dict[int, str]:
    """Each row's section, where the ages start again under a row such as "Women"."""
    starts: dict[int, str] = {}
    seen: set[str] = set()
    for before, row in zip([None, *body], body, strict=False):
        label = fold(grid.rows[row][age])
        if row not in is_age:
            continue
        if before is not None and before not in is_age and (label in seen or not seen):
            names = [text for text in grid.rows[before] if text and not is_number(text)]
            starts[before] = " ".join(names) or f"row {before + 1}"
            seen.clear()
        seen.add(label)
    if not any(row > min(is_age) for row in starts):
        return {}
    sections, name = {}, ""
    for row in body:
        sections[row] = name = starts.get(row, name)
    return sections
