"""A population table, read into head counts by age band."""

import re
from dataclasses import dataclass

from mgsir.scenarios.text import quote
from mgsir.tables import vocabulary
from mgsir.tables.ages import Band
from mgsir.tables.bands import is_same_sum, tile
from mgsir.tables.grid import Cell, read_grid
from mgsir.tables.layout import (
    find_ages,
)
from mgsir.tables.numbers import is_number, read_numbers, readings, rough_number
from mgsir.tables.reading import Reading, fold
from mgsir.tables.selection import is_one_sex
from mgsir.tables.series import read_across, read_down
from mgsir.tables.vocabulary import is_total, mentions

UNITS = {"people": 1.0, "thousands": 1e3, "millions": 1e6, "shares": 1.0}


@dataclass(frozen=True)
class Population:
    counts: dict[Band, float]
    # False if the file gives only shares.
    in_people: bool
    file_total: float | None
    country: list[str]


def read_population(data: bytes, reading: Reading) -> Population:
    grid = read_grid(data, reading, lambda grid: find_ages(grid) is not None)
    axis = find_ages(grid)
    if axis is None:
        raise reading.error(
            "there is no column of ages. Give rows such as 0-4, 5-9, ..., 85+ or single years, "
            "with the number of people beside each."
        )
    found = (read_across if axis.across else read_down)(grid, axis.index, reading)
    cells = [count for series in found.series for _, count in series]
    stated = _stated_unit(found.captions, cells)
    # Under "in thousands", a column like 921.172 has decimals.
    whole = stated is None or (stated == "thousands" and not all("." in c.text for c in cells))
    value = dict(zip(cells, read_numbers(cells, reading, counts=whole), strict=True))
    counts: dict[Band, float] = {}
    for series in found.series:
        numbers = [value[count] for _, count in series]
        bands = tile([age for age, _ in series], reading, numbers)
        if counts and (odd := set(counts) ^ set(bands)):
            raise reading.error(
                f"ages {min(odd)} are not in all the rows to be added up: compare those from "
                f"row {found.series[0][0][0].row + 1} and from row {series[0][0].row + 1}."
            )
        counts = {band: counts.get(band, 0) + numbers[index] for band, index in bands.items()}
    total = sum(counts.values())
    if total < 1e-9:
        raise reading.error("every count is 0.")
    file_total = _file_total(found.others, total, reading)
    unit = _choose_unit(stated, list(counts.values()), reading)
    scale = UNITS[unit]
    last = max(counts)
    reading.read.append(f"Ages: {len(counts)} bands, from {min(counts)} to {last}")
    if last.high < 100:
        reading.warnings.append(f"The ages end at {last}, so nobody older is counted.")
    population = Population(
        {band: count * scale for band, count in counts.items()},
        unit != "shares",
        None if file_total is None else file_total * scale,
        found.country,
    )
    _report_sum(total * scale, population.file_total, reading)
    return population


def _file_total(others: list[tuple[Cell, Cell]], total: float, reading: Reading) -> float | None:
    """The total that the file itself gives. Any other count without an age is reported."""
    stated: list[tuple[float | None, float | None]] = []
    unclear = []
    for label, count in others:
        if not is_number(count.text):
            continue
        reading.skipped.append(f"{count.place}: {quote(label.text)}, which is no age")
        if is_total(label.text) or is_one_sex(label.text):
            stated.append(readings(count.text))
        elif not label.text or re.search(r"\d", label.text):
            # Either a code for the total, such as 999, or an age that can't be read.
            stated.append(readings(count.text))
            unclear.append(label)
        elif rough_number(count.text):
            reading.warnings.append(f"{quote(label.text)} ({count.text}) is in no age group.")
    sums = []
    for side in (0, 1):
        values = [pair[side] or pair[1 - side] or 0.0 for pair in stated]
        sums += [sum(values), *values] if stated else []
    nearest = min(sums, key=lambda value: abs(value - total), default=None)
    if unclear and not is_same_sum(nearest or 0, total):
        label = unclear[0]
        fault = f"holds {quote(label.text)}, not an age like 20-24" if label.text else "has no age"
        raise reading.error(f"{label.place} {fault}. Correct it, or remove the row.")
    return nearest


def _stated_unit(captions: list[str], cells: list[Cell]) -> str | None:
    text = " ".join(map(fold, captions))
    if "%" in cells[0].text or (captions and mentions(captions[0], vocabulary.RATIO)):
        return "shares"
    if vocabulary.THOUSANDS.search(text):
        return "thousands"
    return "millions" if vocabulary.MILLIONS.search(text) else None


def _choose_unit(stated: str | None, counts: list[float], reading: Reading) -> str:
    total = sum(counts)
    fractional = any(count % 1 for count in counts)
    is_whole = any(abs(total / whole - 1) < 0.01 for whole in (1, 100))
    likely = stated or ("shares" if fractional and is_whole else "people")
    unit = reading.choose("unit", "Unit", list(UNITS), likely)
    if unit != "people":
        reading.read.append(f"Unit: {unit}")
    if unit == "shares":
        reading.warnings.append("The numbers are read as shares, so there are no head counts.")
    elif unit == "people" and fractional and total < 2e6 and not reading.given("unit"):
        reading.warnings.append("The counts aren't whole numbers. Are they in thousands?")
        reading.ways_out.append(reading.way_out("Read them as thousands", "unit", "thousands"))
    return unit


def _report_sum(total: float, file_total: float | None, reading: Reading) -> None:
    ours = spell_count(total)
    if file_total is None:
        reading.read.append(f"Sum of all ages: {ours}; the file gives no total")
        return
    reading.read.append(f"Sum of all ages: {ours}; the file's own total: {spell_count(file_total)}")
    if not is_same_sum(total, file_total):
        reading.warnings.append(
            f"The ages add up to {ours}, but the file's own total is {spell_count(file_total)}."
        )


def spell_count(count: float) -> str:
    return f"{count:,.0f}" if count >= 1000 else f"{count:.4g}"
