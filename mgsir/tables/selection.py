"""Narrowing a table to one country, year and so on, so that nobody is counted twice."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from mgsir.tables import vocabulary
from mgsir.tables.bands import is_same_sum
from mgsir.tables.grid import Grid
from mgsir.tables.reading import Reading, fold, listing, words
from mgsir.tables.vocabulary import is_total, mentions, year_in
from mgsir.tables.workbooks import column_letters

ADDED_UP = "all added up"
SECTION = "Section"
_RESERVED = ("ages", "column", "dates", "decimal", "encoding", "overlaps", "sheet", "split", "unit")
_KINDS = ("country", "year", "sex")


@dataclass(frozen=True)
class Dimension:
    """A column of labels such as countries or sexes, by row."""

    heading: str
    labels: Mapping[int, str]

    @classmethod
    def of_column(cls, grid: Grid, column: int, heading: str, rows: Iterable[int]) -> "Dimension":
        labels, last = {}, ""
        for row in rows:
            # A merged cell names only the first of its rows.
            labels[row] = last = grid.rows[row][column] or last
        return cls(heading or f"column {column_letters(column)}", labels)

    @property
    def kind(self) -> str | None:
        values = set(self.labels.values()) - {""}
        if mentions(self.heading, vocabulary.COUNTRY) or fold(self.heading) == "location":
            return "country"
        if mentions(self.heading, vocabulary.BIRTH) or not values:
            return None
        # Without a heading to say so, only a few years that repeat are a dimension.
        bare = all(len(value) == 4 for value in values) and 2 * len(values) <= len(self.labels)
        if (bare or mentions(self.heading, vocabulary.YEAR)) and all(map(year_in, values)):
            return "year"
        return "sex" if mentions(self.heading, vocabulary.SEX) or _are_both_sexes(values) else None


@dataclass
class Selection:
    """The rows that remain, in parts that are to be added up."""

    parts: list[list[int]]
    # Every name of the chosen country, to find it again in another file.
    country: list[str]


def select(
    rows: Sequence[int],
    dimensions: Sequence[Dimension],
    key: Callable[[int], Hashable],
    size: Callable[[int], float],
    reading: Reading,
    *,
    country: Sequence[str] = (),
    counts: bool = True,
) -> Selection:
    """Choose along each dimension until no `key` repeats. Rows whose key is None just follow."""
    kinds = [dimension.kind for dimension in dimensions]
    places: list[Dimension] = []
    added: list[Dimension] = []
    rows = list(rows)

    def urgency(index: int) -> tuple[int, float]:
        values = set(dimensions[index].labels.values())
        if kind := kinds[index]:
            # A country's name is easier to pick than its code.
            return _KINDS.index(kind), -sum(map(len, values)) / len(values)
        return len(_KINDS), len(values)

    def distinct(by: Sequence[Dimension]) -> int:
        return len({(key(row), *(fold(d.labels[row]) for d in by)) for row in keyed})

    keyed = [row for row in rows if key(row) is not None]
    asked = set()
    for index in sorted(range(len(dimensions)), key=urgency):
        dimension, kind = dimensions[index], kinds[index]
        sizes: dict[str, float] = defaultdict(float)
        spelling: dict[str, str] = {}
        for row in keyed:
            label = dimension.labels[row]
            sizes[spelling.setdefault(fold(label), label or "(blank)")] += size(row)
        values = list(sizes)
        # A different year for every age is a year of birth.
        is_birth = kind == "year" and 1 < len(values) == len(keyed) == distinct([])
        first = kind is not None and kind not in asked and not is_birth
        asked.add(kind)
        if not first and (len(values) == 1 or distinct([*added, dimension]) == distinct(added)):
            if len(values) == 1 and values != ["(blank)"] and dimension.heading != SECTION:
                reading.read.append(f"{dimension.heading}: {values[0]}")
            continue
        if first and kind == "country":
            places = [d for d in dimensions if _names_the_same(d, dimension, keyed)]
            names = {
                fold(p.labels[r]): spelling[fold(dimension.labels[r])]
                for p in places
                for r in keyed
            }
            known = next((names[fold(name)] for name in country if fold(name) in names), None)
            if country and not known and len(values) > 1 and not reading.given("country"):
                reading.choose("country", f"Country ({country[0]} is not there)", values)
            chosen = reading.choose("country", "Country", values, known, names)
        elif first and kind == "year":
            chosen = choose_year(values, reading)
        else:
            name = kind if first and kind else _option_name(dimension.heading)
            chosen = _choose_part(name, dimension.heading, sizes, counts and kind == "sex", reading)
        if chosen == ADDED_UP:
            added.append(dimension)
            reading.read.append(f"{dimension.heading}: {listing(values)} added up")
        else:
            rows = [r for r in rows if spelling.get(fold(dimension.labels[r])) == chosen]
            keyed = [row for row in rows if key(row) is not None]
            reading.read.append(f"{dimension.heading}: {chosen}")
    parts = defaultdict(list)
    for row in rows:
        parts[tuple(fold(dimension.labels[row]) for dimension in added)].append(row)
    return Selection(list(parts.values()), [place.labels[keyed[0]] for place in places])


def _names_the_same(other: Dimension, country: Dimension, rows: Sequence[int]) -> bool:
    """Whether a column is the countries again, by another name or by a code."""
    is_name = other.kind == "country" or mentions(other.heading, vocabulary.CODE)
    pairs = {(fold(other.labels[row]), fold(country.labels[row])) for row in rows}
    return is_name and len(pairs) == len({name for name, _ in pairs})


def choose_year(values: Sequence[str], reading: Reading, default: str | None = None) -> str:
    """The latest, unless the user names another. A year alone stands for its last date."""

    def order(text: str) -> tuple[str, str]:
        year = year_in(text) or ""
        return year, text if text.startswith(year) else ""

    ordered = sorted(values, key=order)
    aliases = {year_in(value) or "": value for value in ordered}
    return reading.choose("year", "Year", ordered, default or ordered[-1], aliases)


def find_total(sizes: Mapping[str, float]) -> str | None:
    """The label that stands for all the others, by its name or by being their sum."""
    largest = max(sizes, key=sizes.__getitem__)
    named = [label for label in sizes if is_total(label)]
    if len(named) == 1 and sizes[named[0]] >= 0.9 * sizes[largest]:
        return named[0]
    is_sum = len(sizes) > 2 and is_same_sum(2 * sizes[largest], sum(sizes.values()))
    return largest if is_sum and not is_one_sex(largest) else None


def is_one_sex(label: str) -> bool:
    return mentions(label, vocabulary.MALE) != mentions(label, vocabulary.FEMALE)


def _are_both_sexes(values: set[str]) -> bool:
    return len(values) <= 6 and all(
        any(len(words(value)) <= 2 and mentions(value, sex) for value in values)
        for sex in (vocabulary.MALE, vocabulary.FEMALE)
    )


def _choose_part(
    name: str, heading: str, sizes: Mapping[str, float], is_sex: bool, reading: Reading
) -> str:
    values = list(sizes)
    default = find_total(sizes)
    if default is None and len(values) > 1:
        values.append(ADDED_UP)
        # A further label that is as large as one sex may be a total by another name.
        others = [sizes[label] for label in sizes if not is_one_sex(label)]
        minor = sum(others) < 0.1 * sum(sizes.values())
        if is_sex and (minor or len(others) == len(sizes) == 2):
            default = ADDED_UP
    chosen = reading.choose(
        name, heading, values, default, {"sum": ADDED_UP} if ADDED_UP in values else {}
    )
    if is_sex and is_one_sex(chosen):
        reading.warnings.append(f"Only one sex is counted: {chosen}.")
    return chosen


def _option_name(heading: str) -> str:
    name = "-".join(re.findall(r"[^\W_]+", fold(heading))) or "label"
    return f"{name}-column" if name in _RESERVED + _KINDS else name
