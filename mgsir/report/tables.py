"""Tables that read the same on the page, in a terminal and in a spreadsheet."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mgsir.model.result import Result
from mgsir.scenarios.parameters import PARAMETERS, Scenario
from mgsir.scenarios.text import percent

# A share is kept as a fraction and shown as a percentage; a change also shows its sign.
Kind = Literal["text", "number", "share", "change", "count"]
Cell = str | float | bool | None


class Column(NamedTuple):
    header: str
    kind: Kind = "text"


class Quantity(NamedTuple):
    """A cell with a kind of its own, for a column that mixes units."""

    value: float | None
    kind: Kind


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell | Quantity]]

    def typed_rows(self) -> list[list[tuple[Cell, Kind]]]:
        return [
            [
                cell if isinstance(cell, Quantity) else (cell, column.kind)
                for cell, column in zip(row, self.columns, strict=True)
            ]
            for row in self.rows
        ]

    def text_rows(self) -> list[list[str]]:
        return [[show(*cell) for cell in row] for row in self.typed_rows()]

    def to_csv(self) -> str:
        """Full precision, with shares as fractions."""
        file = io.StringIO()
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(_inert(column.header) for column in self.columns)
        writer.writerows([_inert(value) for value, _ in row] for row in self.typed_rows())
        return file.getvalue()


def show(value: Cell, kind: Kind) -> str:
    if value is None or isinstance(value, str):
        return "–" if value is None else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if kind in ("share", "change"):
        return "+" * (kind == "change" and value > 0) + percent(value)
    if kind == "count":
        return f"{round(float(f'{value:.3g}')):,}"
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"


def _inert(value: Cell) -> Cell:
    """A leading quote keeps a spreadsheet from running text as a formula."""
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def outcomes_table(result: Result) -> Table:
    r, s = result, result.scenario
    random = s.vaccine_mean_days is not None
    deaths, loss = ("Expected deaths", "Expected loss") if random else ("Deaths", "Economic loss")
    of_people, of_gdp, earlier = "share of people", "share of a year's GDP", r.earlier_vaccine
    rows: list[tuple[str, float | None, Kind, str]] = [
        (deaths, r.deaths, "share", of_people),
        (deaths, s.population and r.deaths * s.population, "count", "people"),
        (loss, r.economic_loss, "share", of_gdp),
        (loss, s.gdp and r.economic_loss * s.gdp, "count", "money, in the unit of gdp"),
        ("Lost output", r.output_loss, "share", of_gdp),
        ("Lost careers", r.career_loss, "share", of_gdp),
        ("Side costs", r.side_loss, "share", of_gdp),
        (
            "Deaths with no early vaccine",
            r.deaths_if_no_vaccine if random else None,
            "share",
            of_people,
        ),
        (f"{deaths} if the vaccine is 90 days late", r.deaths_if_vaccine_late, "share", of_people),
        ("Peak hospital load", r.peak_load, "share", "weighted share infectious"),
        ("Implied value of a life", r.value_of_life, "number", "yearly full-time wages"),
    ]
    if earlier and s.max_loss is None:
        rows.append(
            ("Loss saved by a vaccine 30 days earlier", earlier.loss_saved, "share", of_gdp)
        )
    # Where a cap binds, what it holds fixed differs only by rounding.
    if earlier and not (s.max_deaths is not None and r.cap_binds):
        label = "Deaths saved by a vaccine 30 days earlier"
        rows.append((label, earlier.deaths_saved, "share", of_people))
    return Table(
        "Outcomes",
        [Column("Outcome"), Column("Value", "number"), Column("Unit")],
        [(name, Quantity(x, kind), unit) for name, x, kind, unit in rows if x is not None],
    )


def groups_table(result: Result) -> Table:
    r, s = result, result.scenario
    deaths = "Deaths" if s.vaccine_mean_days is None else "Expected deaths"
    dying = [r.deaths_by_group[group] for group in s.groups]
    columns: dict[Column, Sequence[Cell]] = {
        Column("Group"): s.groups,
        Column("Share of people", "share"): s.share,
        Column(f"{deaths} (share of group)", "share"): dying,
        Column(f"{deaths} (people)", "count"): [
            s.population * share * x
            for share, x in zip(s.share, dying, strict=True)
            if s.population
        ],
        Column("Peak infectious (share of group)", "share"): list(map(max, r.infected.values())),
        Column("Average lockdown (share of group)", "share"): list(r.average_lockdown.values()),
        Column("Length of lockdown (days)", "number"): list(r.lockdown_days.values()),
    }
    return from_columns("By group", {name: cells for name, cells in columns.items() if cells})


def parameters_table(scenario: Scenario) -> Table:
    changed = scenario.changes()
    rows = [("preset", "Preset", scenario.preset, False)] + [
        (name, parameter.label, parameter.kind.spell(getattr(scenario, name)), name in changed)
        for name, parameter in PARAMETERS.items()
    ]
    headers = ("Name", "Parameter", "Value", "Differs from the preset")
    return Table("Parameters", list(map(Column, headers)), rows)


def from_columns(title: str, columns: dict[Column, Sequence[Cell]]) -> Table:
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)))
