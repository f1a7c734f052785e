"""The cells of a population table that hold the chosen ages and their counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from mgsir.scenarios.text import quote
from mgsir.tables import vocabulary
from mgsir.tables.ages import date_numbers, read_label
from mgsir.tables.grid import Cell, Grid
from mgsir.tables.layout import (
    Layout,
    fill_merged_ages,
    find_header_rows,
    find_layout,
    join_headings,
)
from mgsir.tables.numbers import is_number, rough_count
from mgsir.tables.reading import Reading, fold, listing, words
from mgsir.tables.selection import ADDED_UP, Dimension, choose_year, find_total, is_one_sex, select
from mgsir.tables.vocabulary import is_total, mentions, year_in
from mgsir.tables.workbooks import column_letters


@dataclass(frozen=True)
class Found:
    # Each series, such as one sex, pairs ages with counts. The series are added up.
    series: list[list[tuple[Cell, Cell]]]
    # Counts whose label is no age, in the same form.
    others: list[tuple[Cell, Cell]]
    # The heading of the counts, then titles and labels. Any may name a unit.
    captions: list[str]
    country: list[str]


def read_down(grid: Grid, age: int, reading: Reading) -> Found:
    grid = fill_merged_ages(grid, age)
    layout = find_layout(grid, age)
    if layout is None or not layout.count_columns:
        raise reading.error(
            f"no column of numbers is beside the ages in column {column_letters(age)}."
        )
    if layout.header_rows:
        widest = max(
            layout.header_rows, key=lambda row: len("\t".join(grid.rows[row]).rstrip().split("\t"))
        )
        grid.check_width(widest, layout.age_rows, reading)
    reading.read.append(f"Age column: {layout.headings[age] or column_letters(age)}")
    _check_one_block(grid, layout, age, reading)
    is_age = set(layout.age_rows)
    rows = sorted(layout.age_rows + layout.other_rows)

    def size(row: int) -> float:
        return max(rough_count(grid.rows[row][column]) for column in layout.count_columns)

    def key(row: int) -> object:
        text = grid.rows[row][age]
        label = read_label(text)
        return (label[:2] if label else text) if row in is_age else None

    selection = select(rows, layout.dimensions, key, size, reading)
    parts = [[row for row in part if row in is_age] for part in selection.parts]
    columns = _choose_columns(grid, layout, [row for part in parts for row in part], reading)
    for column, heading in enumerate(layout.headings):
        if (
            year_in(heading)
            and not any(is_number(grid.rows[row][column]) for row in is_age)
            and column != age
        ):
            reading.warnings.append(f"The column {quote(heading)} has no numbers.")
    in_table = {*rows, *layout.header_rows}
    reading.skipped += [grid.describe(row) for row in grid.rows if row not in in_table]
    titles = [
        " ".join(cells) for row, cells in grid.rows.items() if row < rows[0] and row not in in_table
    ]
    labels = [dimension.labels[next(filter(None, parts))[0]] for dimension in layout.dimensions]

    def pairs(rows: Sequence[int], column: int) -> list[tuple[Cell, Cell]]:
        return [(_label(grid, row, age), grid.cell(row, column)) for row in rows]

    others = [row for part in selection.parts for row in part if row not in is_age]
    return Found(
        [pairs(part, column) for part in parts if part for column in columns],
        [pair for column in columns for pair in pairs(others, column)],
        [*(layout.headings[column] for column in columns), *titles, *labels],
        selection.country,
    )


def _check_one_block(grid: Grid, layout: Layout, age: int, reading: Reading) -> None:
    """Refuse ages that go on in another column, as in tables that are laid out for print."""

    def lows(column: int) -> list[int]:
        labels = (read_label(grid.rows[row][column]) for row in layout.age_rows)
        return [label.low for label in labels if label]

    ours = lows(age)
    for column, heading in enumerate(layout.headings):
        if column != age and heading and heading == layout.headings[age]:
            theirs = lows(column)
            if theirs and set(ours).isdisjoint(theirs):
                letters = " and ".join(map(column_letters, sorted((age, column))))
                raise reading.error(
                    f"the ages stand side by side in columns {letters}. Put them in one column."
                )


def _label(grid: Grid, row: int, age: int) -> Cell:
    """The age cell, or a word such as Total that stands elsewhere in a row without one."""
    text = grid.rows[row][age] or next(filter(is_total, grid.rows[row]), "")
    return Cell(text, row, age)


def read_across(grid: Grid, header: int, reading: Reading) -> Found:
    texts = grid.rows[header]
    ages = [column for column, text in enumerate(texts) if read_label(text) or date_numbers(text)]
    totals = [column for column, text in enumerate(texts) if is_total(text) and column not in ages]
    rows = [
        r for r, cells in grid.rows.items() if r > header and any(is_number(cells[c]) for c in ages)
    ]
    if not rows:
        raise reading.error(f"no numbers follow the ages in row {header + 1}.")
    grid.check_width(header, rows, reading)
    dimensions = [
        Dimension.of_column(grid, column, texts[column], rows)
        for column in range(grid.width)
        if column not in ages and column not in totals
    ]

    def size(row: int) -> float:
        return sum(rough_count(grid.rows[row][column]) for column in ages)

    selection = select(rows, dimensions, lambda row: 0, size, reading)
    for first, *more in selection.parts:
        if more:
            raise reading.error(f"no column tells rows {first + 1} and {more[0] + 1} apart.")
    chosen = [part[0] for part in selection.parts]
    above = find_header_rows(grid, [row for row in grid.rows if row <= header])
    headings = join_headings(grid, above)
    sexes = {c: " ".join(filter(_names_sexes, words(headings[c]))) for c in ages}
    by_sex = select(
        ages,
        [Dimension("Sex", sexes)] if len(set(sexes.values())) > 1 else [],
        lambda column: 0,
        lambda column: rough_count(grid.rows[chosen[0]][column]),
        reading,
    )
    reading.read.append(f"Ages in row {header + 1}")
    in_table = {*rows, *above, header}
    reading.skipped += [grid.describe(row) for row in grid.rows if row not in in_table]

    def pairs(row: int, columns: Sequence[int]) -> list[tuple[Cell, Cell]]:
        return [(grid.cell(header, column), grid.cell(row, column)) for column in columns]

    titles = [" ".join(cells) for row, cells in islice(grid.rows.items(), 60) if row < header]
    return Found(
        [pairs(row, columns) for row in chosen for columns in by_sex.parts],
        [pair for row in chosen for pair in pairs(row, totals[:1])],
        ["", *titles, *(dimension.labels[chosen[0]] for dimension in dimensions)],
        selection.country,
    )


def _names_sexes(word: str) -> bool:
    return is_one_sex(word) or is_total(word)


def _choose_columns(grid: Grid, layout: Layout, rows: list[int], reading: Reading) -> list[int]:
    names: dict[str, int] = {}
    for column in layout.count_columns:
        name = layout.headings[column]
        taken = not name or layout.headings.count(name) > 1
        names[f"{name} (column {column_letters(column)})".strip() if taken else name] = column
    if years := list(dict.fromkeys(filter(None, map(year_in, names)))):
        already = any(dimension.kind == "year" for dimension in layout.dimensions)
        named = next((n for n in names if fold(n) == fold(reading.given("column") or "")), "")
        if not already:
            year = choose_year(years, reading, year_in(named))
            wanted = (year,) if len(years) > 1 and (year_in(named) or not named) else (year, None)
            names = {name: column for name, column in names.items() if year_in(name) in wanted}
    sizes = {n: sum(rough_count(grid.rows[row][c]) for row in rows) for n, c in names.items()}
    offers = {name: [name] for name in names}
    likely = {n: size for n, size in sizes.items() if not mentions(n, vocabulary.RATIO)} or sizes
    # A column that is the same at every age is a label, such as a mid-year date.
    varying = [n for n in likely if len({grid.rows[row][names[n]] for row in rows}) > 1]
    likely = {n: s for n, s in likely.items() if n in varying or is_one_sex(n) or not varying}
    sexes = [name for name in likely if is_one_sex(name)]
    is_pair = len(sexes) == 2 and sum(mentions(name, vocabulary.MALE) for name in sexes) == 1
    total = find_total(likely) if len(likely) > 1 else next(iter(likely))
    counted = [name for name in likely if mentions(name, vocabulary.COUNT)]
    if total and not (is_pair and total in sexes):
        default: str | None = total
    elif is_pair:
        default = " + ".join(sexes)
    else:
        default = counted[0] if len(counted) == 1 else None
    if is_pair:
        offers[" + ".join(sexes)] = sexes
    if len(names) > 1 + is_pair and not total:
        offers[ADDED_UP] = list(names)
    chosen = offers[reading.choose("column", "Column", list(offers), default)]
    reading.read.append(f"Counts: {' + '.join(chosen)}")
    if left := [name for name in names if name not in chosen]:
        reading.skipped.append(f"columns {listing(left)}")
    if (
        (unused := [name for name in likely if name not in chosen])
        and not total
        and not reading.given("column")
    ):
        reading.warnings.append(f"The numbers under {listing(unused)} are not counted.")
    if len(chosen) == 1 and is_one_sex(chosen[0]):
        reading.warnings.append(f"Only one sex is counted: {chosen[0]}.")
    return [names[name] for name in chosen]
