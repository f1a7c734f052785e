"""One plan or one frontier, as sentences, tables and figures."""

from collections.abc import Sequence
from datetime import date, timedelta

from mgsir.analysis.frontiers import Frontier
from mgsir.analysis.plans import Verdict
from mgsir.model.result import CURVES, Result
from mgsir.report import figures, sentences
from mgsir.report.document import Document
from mgsir.report.sentences import head_count, share
from mgsir.report.tables import Cell, Column, Table, from_columns, groups_table, outcomes_table
from mgsir.scenarios.links import Link
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import read_plan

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
        + [plan] * (len(plan.rows) <= READABLE_PERIODS),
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
