"""One plan or one frontier, as sentences, tables and figures."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from mgsir.analysis.frontiers import Frontier
from mgsir.analysis.plans import Verdict
from mgsir.model.result import CURVES, Result
from mgsir.report import chart_style as style
from mgsir.report import figures, sentences
from mgsir.report.document import Document
from mgsir.report.sentences import head_count, share
from mgsir.report.tables import Cell, Column, Table, from_columns, groups_table, outcomes_table
from mgsir.scenarios.links import Link
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import read_plan
from mgsir.solvers.checking import CAP_TOLERANCE

# A plan with more periods is for a spreadsheet, not for reading.
READABLE_PERIODS = 8
# Differences below this share of a figure are within the solver's tolerance.
NOISE = 2e-3


def plan_document(
    result: Result,
    start_date: date | None = None,
    *,
    uniform: Result | None = None,
    frontier: Frontier | None = None,
    no_lockdown: Result | None = None,
    remarks: Sequence[str] = (),
) -> Document:
    s, plan = result.scenario, plan_table(result, start_date)
    charts = {
        "Lockdown": figures.lockdown_figure(result),
        "Infections": figures.infections_figure(result),
    }
    data = [plan, curves_table(result)]
    if frontier:
        charts["Deaths against economic loss"] = figures.frontier_figure(
            s, frontier.frontiers, result, no_lockdown
        )
        data.append(frontier_table(frontier))
    link = Link(s, start_date=start_date)
    if result.status == "simulated":
        own = read_plan({"edges": result.edges, "levels": result.lockdown}, s)
        link = Link(s, own, "my-plan", start_date)
    headline = sentences.headline(result, uniform)
    return Document(
        title="Optimal lockdown" if result.status == "optimal" else "Simulated lockdown",
        record=result,
        sentences=[headline, *remarks, sentences.strategy(result), *sentences.notes(result)],
        tables=[outcomes_table(result), groups_table(result)]
        + [phases_table(result, start_date)] * (len(plan.rows) <= READABLE_PERIODS),
        data=data,
        figures=charts,
        link=link,
    )


def frontier_document(frontier: Frontier) -> Document:
    return Document(
        title="Deaths against economic loss",
        record=frontier,
        sentences=["At each point, no plan of that type has both fewer deaths and a lower loss."],
        tables=[frontier_table(frontier)],
        data=[],
        figures={"Frontiers": figures.frontier_figure(frontier.scenario, frontier.frontiers)},
        link=Link(frontier.scenario),
    )


def plan_table(result: Result, start_date: date | None = None) -> Table:
    """As a CSV file, it opens again as a lockdown to simulate."""
    starts, ends = result.edges[:-1], result.edges[1:]
    columns: dict[Column, Sequence[Cell]] = {
        Column("from_day", "number"): starts,
        Column("to_day", "number"): ends,
    }
    if start_date:
        columns[Column("First date")] = [str(start_date + timedelta(day)) for day in starts]
        columns[Column("Last date")] = [str(start_date + timedelta(day - 1e-6)) for day in ends]
    for group, levels in result.lockdown.items():
        columns[Column(f"{group} (lockdown, share of group)", "share")] = levels
    return from_columns("Plan", columns)


def phases_table(result: Result, start_date: date | None = None) -> Table:
    """The plan for reading. Groups that share every level share a column."""
    starts, ends = result.edges[:-1], result.edges[1:]
    columns: dict[Column, Sequence[Cell]] = {
        Column("Phase"): [str(k + 1) for k in range(len(ends))]
    }
    if start_date:
        columns[Column("First day")] = [_date(start_date, math.floor(day)) for day in starts]
        columns[Column("Last day")] = [_date(start_date, math.ceil(day) - 1) for day in ends]
    else:
        columns[Column("From day", "number")] = starts
        columns[Column("Until day", "number")] = ends
    alike: dict[tuple[float, ...], list[str]] = {}
    for group, levels in result.lockdown.items():
        # A solver leaves 1e-9 where it means none.
        alike.setdefault(tuple(round(level, 4) for level in levels), []).append(group)
    for shared, groups in alike.items():
        columns[Column(f"{', '.join(groups)} (locked down)", "share")] = shared
    columns[Column("Length (days)", "number")] = [b - a for a, b in pairwise(result.edges)]
    return from_columns("Plan", columns)


def _date(start: date, days: int) -> str:
    day = start + timedelta(days)
    return f"{day.day} {day:%b %Y}"


def curves_table(result: Result) -> Table:
    columns: dict[Column, Sequence[Cell]] = {
        Column("Day", "number"): result.days,
        Column("R(t) (infections per case)", "number"): result.reproduction_number,
        Column("Hospital load (weighted share infectious)", "share"): result.load,
    }
    for name in CURVES:
        if name != "exposed" or result.scenario.latent_days:
            for group, values in getattr(result, name).items():
                columns[Column(f"{group} ({name}, share of group)", "share")] = values
    return from_columns("Curves", columns)


def frontier_table(frontier: Frontier) -> Table:
    rows = [
        (policy, point.deaths, point.economic_loss)
        for policy, points in frontier.frontiers.items()
        for point in points
    ]
    return Table("Frontiers", [Column("Policy type"), *outcome_columns(frontier.scenario)], rows)


def outcome_columns(scenario: Scenario) -> list[Column]:
    expected = "expected, " if scenario.vaccine_mean_days else ""
    return [
        Column(f"Deaths ({expected}share of people)", "share"),
        Column(f"Economic loss ({expected}share of a year's GDP)", "share"),
    ]


def lives(scenario: Scenario, deaths: float) -> str:
    """A number of deaths as people, or as a share where the population isn't known."""
    if scenario.population:
        return head_count(deaths * scenario.population)
    return f"{share(deaths)} of {sentences.everyone(scenario)}"


def verdict_sentence(scenario: Scenario, verdict: Verdict) -> str:
    loss, deaths, plan, gains = verdict.loss_saved, verdict.deaths_saved, verdict.plan, []
    if loss is not None and loss > NOISE * plan.economic_loss:
        gains.append(f"the same deaths could cost {share(loss)} of GDP less")
    if deaths is not None and deaths > NOISE * plan.deaths:
        saved = lives(scenario, deaths)
        saved = (
            saved.replace(" people", " more people") if scenario.population else f"another {saved}"
        )
        gains.append(f"the same cost could save {saved}")
    if gains:
        text = "; ".join(gains)
        return f"{text[0].upper()}{text[1:]}."
    if loss is None or loss < -NOISE * plan.economic_loss:
        return (
            "No optimal plan here does as well: yours goes beyond the policy type, or breaks a "
            "limit that they keep to."
        )
    return "This plan is on the frontier: none of this policy type does better on both counts."


def goal_sentence(result: Result) -> str:
    """Whether a given plan keeps to the scenario's cap, if it has one."""
    goal, cap = result.scenario.goal
    if goal == "chi":
        return ""
    what, value = (
        ("deaths", result.deaths) if goal == "max_deaths" else ("the loss", result.economic_loss)
    )
    verb = "misses" if value > cap * (1 + CAP_TOLERANCE) else "meets"
    return f"That {verb} the goal of holding {what} to {share(cap)}."


def verdict_figure(frontier: Frontier, verdict: Verdict) -> style.Figure:
    """A given plan against the frontiers, with a line to each plan that the verdict names."""
    figure, plan = figures.frontier_figure(frontier.scenario, frontier.frontiers), verdict.plan
    deaths_saved, loss_saved = (max(x or 0, 0) for x in (verdict.deaths_saved, verdict.loss_saved))
    x = style.in_percent([plan.deaths - deaths_saved, plan.deaths, plan.deaths])
    y = style.in_percent([plan.economic_loss, plan.economic_loss, plan.economic_loss - loss_saved])
    guide = {
        "hovertemplate": None,
        "hoverinfo": "skip",
        "showlegend": False,
        "meta": {"table": False},
    }
    figure["data"] += [
        style.line("To the best plans", x, y, style.ALERT, width=1.5, dash="dot") | guide,
        figures.outcome_marker("My plan", plan, style.ALERT, "star", 19),
    ]
    return figure


def simplicity_table(phased: Result, weekly: Result) -> Table:
    rows = [
        (name, plan.deaths, plan.economic_loss)
        for name, plan in (("As announced", phased), ("Changing every week", weekly))
    ]
    return Table(
        "The price of simplicity", [Column("Plan"), *outcome_columns(phased.scenario)], rows
    )


def simplicity_sentence(phased: Result, weekly: Result) -> str:
    """The price of a plan with few periods against the one that may change every week."""
    s, count = phased.scenario, len(phased.edges) - 1
    loss, deaths = phased.economic_loss - weekly.economic_loss, phased.deaths - weekly.deaths
    effects = []
    if abs(loss) > 5e-4 * weekly.economic_loss:
        effects.append(f"costs {share(abs(loss))} of a year's GDP {'more' if loss > 0 else 'less'}")
    if abs(deaths) > 5e-4 * weekly.deaths:
        effects.append(f"{'raises' if deaths > 0 else 'lowers'} deaths by {lives(s, abs(deaths))}")
    price = " and ".join(effects) or "costs next to nothing"
    phases = "one phase" if count == 1 else f"{count} phases"
    return f"Against a plan that may change every week, keeping to {phases} {price}."
