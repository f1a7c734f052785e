"""Named scenarios side by side, as tables and figures."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from mgsir.analysis.comparisons import Comparison
from mgsir.model.result import Outcome, Result
from mgsir.report import chart_style as style
from mgsir.report.document import Document
from mgsir.report.figures import drawn_points, outcome_marker
from mgsir.report.sentences import STRATEGY_NAMES, share
from mgsir.report.tables import Cell, Column, Table
from mgsir.scenarios.links import MAX_PINS, Link, Pin
from mgsir.scenarios.parameters import PARAMETERS
from mgsir.scenarios.ranges import number_kind

FRONTIERS_TITLE = "Deaths against economic loss"
# None of these is a group's colour, and each has its own dash.
LOOKS = (
    (style.INK, "solid"),
    (style.ACCENT, "dash"),
    (style.ALERT, "dot"),
    ("#8a5a00", "dashdot"),
    ("#7b8494", "longdash"),
)


def comparison_document(
    comparison: Comparison, frontiers: Mapping[str, Sequence[Outcome]] | None = None
) -> Document:
    """`frontiers` holds, by an entry's name, the frontier of its own policy type."""
    entries = comparison.entries
    solved = {i: entry.result for i, entry in enumerate(entries) if entry.result}
    names = [entry.name for entry in entries]
    pins = tuple(Pin(entry.name, entry.scenario) for entry in entries[:MAX_PINS])
    return Document(
        title="Comparison",
        record=comparison,
        sentences=[_finding(comparison), *(f"{x.name}: {x.message}" for x in entries if x.message)],
        tables=[_outcomes(comparison), _differences(comparison)],
        data=[],
        figures=_figures(names, solved, frontiers or {}) if solved else {},
        link=Link(entries[-1].scenario, tab="compare", pins=pins),
    )


def _finding(comparison: Comparison) -> str:
    """Which scenario is cheapest and which is safest, where they differ."""
    solved = [(entry.name, entry.result) for entry in comparison.entries if entry.result]
    if len(solved) < 2:
        return "Fewer than two of these scenarios can meet their goal."
    claims = []
    for figure, best, unit in (
        ("economic_loss", "costs least", "of a year's GDP"),
        ("deaths", "has the fewest deaths", "of people"),
    ):
        ranked = sorted(((getattr(result, figure), name) for name, result in solved))
        (low, name), (high, other) = ranked[0], ranked[-1]
        if _gap(high, low):
            claims.append(
                f"“{name}” {best}: {share(low)} {unit}, against {share(high)} for “{other}”."
            )
    return " ".join(claims) or "These scenarios have the same deaths and the same loss."


def _outcomes(comparison: Comparison) -> Table:
    first = comparison.entries[0].result
    rows: list[tuple[Cell, ...]] = []
    for entry in comparison.entries:
        if not (r := entry.result):
            rows.append((entry.name, None, None, None, None, entry.message))
            continue
        gaps: tuple[Cell, Cell] = (None, None)
        if first and r is not first:
            gaps = (_gap(r.deaths, first.deaths), _gap(r.economic_loss, first.economic_loss))
        name = entry.name + " (expected values)" * bool(r.scenario.vaccine_mean_days)
        rows.append((name, r.deaths, r.economic_loss, *gaps, STRATEGY_NAMES[r.strategy]))
    columns = [
        Column("Scenario"),
        Column("Deaths (share of people)", "share"),
        Column("Economic loss (share of a year's GDP)", "share"),
        Column("Deaths against the first (share of people)", "change"),
        Column("Loss against the first (share of a year's GDP)", "change"),
        Column("Strategy"),
    ]
    return Table("Outcomes", columns, rows)


def _gap(value: float, first: float) -> float:
    """Two plans on the same cap differ only by the solver's tolerance."""
    return value - first if abs(value - first) > 5e-4 * first else 0.0


def _differences(comparison: Comparison) -> Table:
    rows = [
        (f"{PARAMETERS[name].label} ({name})", *_readable(name, values))
        for name, values in comparison.differences.items()
    ]
    columns = [Column("Parameter"), *(Column(entry.name) for entry in comparison.entries)]
    return Table("Parameters that differ", columns, rows)


def _readable(name: str, values: Sequence[object]) -> list[str]:
    """Numbers get six digits, unless it takes more to tell them apart."""
    exact = [PARAMETERS[name].kind.spell(value) for value in values]
    if not (number_kind(name) or name == "contacts"):
        return exact
    exact = [text.replace(",", ", ").replace("/", " / ") for text in exact]
    short = [re.sub(r"\d+\.\d{6,}", lambda x: f"{float(x[0]):.6g}", text) for text in exact]
    return short if len(set(short)) == len(set(exact)) else exact


def _figures(
    names: list[str], results: dict[int, Result], frontiers: Mapping[str, Sequence[Outcome]]
) -> dict[str, style.Figure]:
    """Groups may differ between scenarios, so paths are averaged over each side."""
    paths: dict[str, list[style.Trace]] = {"the vulnerable": [], "the others": []}
    infections, points = [], []
    for i, r in results.items():
        colour, dash = LOOKS[i % len(LOOKS)]
        s, levels = r.scenario, np.array(list(r.lockdown.values()))
        vulnerable = np.isin(s.groups, s.vulnerable)
        for traces, side in zip(paths.values(), (vulnerable, ~vulnerable), strict=True):
            if (weights := side * np.array(s.share)).any():
                mean = style.in_percent(weights @ levels / weights.sum())
                traces.append(
                    style.line(names[i], r.edges, [*mean, mean[-1]], colour, dash=dash, shape="hv")
                )
        infected = np.array(s.share) @ np.array(list(r.infected.values()))
        kept = drawn_points(infected[None])
        days = np.array(r.days)[kept].tolist()
        infections.append(
            style.line(names[i], days, style.in_percent(infected[kept]), colour, dash=dash)
        )
        if frontier := frontiers.get(names[i]):
            x, y = (
                style.in_percent([getattr(p, k) for p in frontier]) for k in Outcome.model_fields
            )
            trace = style.line(f"{names[i]}, frontier", x, y, colour, dash=dash, width=1.5)
            points.append(
                trace | {"showlegend": False, "hovertemplate": "%{x}, %{y}<extra></extra>"}
            )
        points.append(outcome_marker(names[i], r, colour, "circle", 12))

    day = style.day_axis(max(r.days[-1] for r in results.values()))
    locked = style.axis("Locked down (%)", "%", range=[-3, 104], dtick=25)
    deaths, loss = (
        style.axis("Deaths (% of people)", "%"),
        style.axis("Loss (% of a year's GDP)", "%"),
    )
    return {
        **{f"Lockdown of {side}": style.figure(x, day, locked) for side, x in paths.items() if x},
        "Infections": style.figure(infections, day, style.axis("Infectious (% of people)", "%")),
        FRONTIERS_TITLE: style.figure(points, deaths, loss),
    }
