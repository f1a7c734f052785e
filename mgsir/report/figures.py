"""The main charts: lockdown, infections and the frontiers."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mgsir.analysis.frontiers import Frontier
from mgsir.analysis.plans import Verdict
from mgsir.model.result import Outcome, Result, Series
from mgsir.report import chart_style as style
from mgsir.report.actions import shared_plans
from mgsir.report.chart_style import OF_GDP, OF_GROUP, Figure, Trace, people_unit
from mgsir.report.line_labels import label_lines
from mgsir.report.time_charts import lockdown_axis, settling_day, steps, thinned, time_figure
from mgsir.report.wording import label
from mgsir.scenarios.parameters import Scenario

FRONTIERS_TITLE = "Deaths against economic loss"
POLICY_NAMES = {
    "uniform": "Uniform",
    "semi": "Semi-targeted",
    "full": "Fully targeted",
    "custom": "Custom",
}
# Colour, dash and marker: the frontiers often nearly coincide.
POLICY_LOOKS = {
    "uniform": (style.GREY, "solid", "square"),
    "semi": (style.ACCENT, "solid", "circle"),
    "full": (style.INK, "dot", "diamond-open"),
    "custom": (style.BROWN, "dash", "triangle-up-open"),
}
# Lines closer than this share of the chart's height can't be told apart.
COINCIDENT = 0.015
_POINT_HOVER = "%{fullData.name}<br>Deaths %{x}<br>Loss %{y} of GDP<extra></extra>"


def lockdown_figure(result: Result) -> Figure:
    """One line for the groups that share a plan."""
    s, plans = result.scenario, shared_plans(result)
    # Later lines are thinner, so that an earlier one shows along a stretch that they share.
    widths = np.linspace(3.25, 2, len(plans)).tolist() if len(plans) > 1 else [2.5]
    lines = [
        steps(label(s, x), result.edges, OF_GROUP.values(y.round(4)), colour(s, x[0]), width=width)
        for (x, y), width in zip(plans.items(), widths, strict=True)
    ]
    return time_figure(s, "Who is locked down", lines, lockdown_axis(), settled=_settled(result))


def infections_figure(result: Result) -> Figure:
    return group_figure(result, result.infected, "Who is infectious", "Infectious", True)


def _settled(result: Result) -> float:
    """The same for lockdown and infections, so that their charts share an axis."""
    if result.scenario.doses_per_day is None:
        return result.days[-1]
    return max(
        settling_day(result.edges, list(result.lockdown.values())),
        settling_day(result.days, list(result.infected.values())),
    )


def group_figure(
    result: Result, curves: Series, title: str, quantity: str, head_counts: bool = False
) -> Figure:
    """A line for each group. Shares that coincide throughout are one line."""
    s, values = result.scenario, np.array(list(curves.values()))
    unit, leaders = OF_GROUP, list(range(len(values)))
    if head_counts and s.population:
        unit, values = people_unit(s), values * np.array(s.share)[:, None]
    days, values = thinned(result.days, values)
    if unit is OF_GROUP:
        close = np.abs(values[:, None] - values).max(axis=2) <= COINCIDENT * values.max()
        leaders = close.argmax(axis=1).tolist()
    lines = []
    for j in sorted(set(leaders)):
        alike = np.equal(leaders, j)
        groups = [group for group, member in zip(s.groups, alike, strict=True) if member]
        mean = np.average(values[alike], 0, np.array(s.share)[alike] + 1e-12)
        lines.append(style.line(label(s, groups), days, unit.values(mean), colour(s, groups[0])))
    if curves is not result.infected:
        return time_figure(s, title, lines, unit.axis(quantity))
    return time_figure(s, title, lines, unit.axis(quantity), settled=_settled(result), steady=True)


def colour(scenario: Scenario, group: str) -> str:
    return style.GROUP_COLOURS[scenario.groups.index(group)]


def frontier_figure(
    scenario: Scenario,
    frontiers: Mapping[str, Sequence[Outcome]],
    plan: Outcome | Result | None = None,
    no_lockdown: Outcome | Result | None = None,
) -> Figure:
    """Each point's `customdata` holds the link fields that make it the goal."""
    unit = people_unit(scenario)
    markers = [
        outcome_marker(name, outcome, unit, *look)
        for name, outcome, *look in (
            ("No lockdown", no_lockdown, style.ALERT, "x"),
            ("This plan", plan, style.GROUP_COLOURS[2], "star"),
        )
        if outcome
    ]
    return trade_off_figure(scenario, _frontier_lines(frontiers, unit), markers, unit)


def verdict_figure(frontier: Frontier, verdict: Verdict) -> Figure:
    """A given plan against the frontiers, with a line to each plan that the verdict names."""
    s, plan, unit = frontier.scenario, verdict.plan, people_unit(frontier.scenario)
    deaths_saved, loss_saved = (max(x or 0, 0) for x in (verdict.deaths_saved, verdict.loss_saved))
    x = unit.values([plan.deaths - deaths_saved, plan.deaths, plan.deaths])
    y = OF_GDP.values([plan.economic_loss, plan.economic_loss, plan.economic_loss - loss_saved])
    guide = style.line("To the best plans", x, y, style.ALERT, width=1.5, dash="dot")
    guide |= {"hovertemplate": None, "hoverinfo": "skip", "showlegend": False}
    lines = [*_frontier_lines(frontier.frontiers, unit), guide | {"meta": {"table": False}}]
    return trade_off_figure(s, lines, [outcome_marker("My plan", plan, unit, style.ALERT)], unit)


def trade_off_figure(
    scenario: Scenario, lines: list[Trace], markers: list[Trace], unit: style.Unit
) -> Figure:
    """Deaths across and loss up. The markers are labelled; lines too near for that get a legend."""
    traces = lines + markers
    right = 1.08 * max((x for trace in traces for x in trace["x"]), default=0) or 1
    top = _highest_loss(traces, right) or 1
    expected = bool(scenario.vaccine_mean_days)
    x = unit.axis("Expected deaths" if expected else "Deaths", range=[0, right], tickangle=0)
    y = OF_GDP.axis("Expected loss" if expected else "Loss", range=[0, top])
    # Frontiers bend towards the origin, which leaves the far corner free.
    corner = {"x": 1, "y": 1, "xanchor": "right", "bgcolor": style.CLEAR}
    figure = style.figure(scenario, FRONTIERS_TITLE, traces, x, y, legend=corner)
    return label_lines(figure, markers)


def _highest_loss(traces: list[Trace], right: float) -> float:
    """The axis's end. An upright last step runs off the chart, if it would flatten all the rest."""
    every, rest = [0.0], [0.0]
    for trace in traces:
        x, y = trace["x"], trace["y"]
        is_upright = len(x) > 2 and abs(x[-1] - x[-2]) < 0.02 * right
        every += y
        rest += y[:-1] if is_upright else y
    return 1.25 * max(rest) if max(every) > 2 * max(rest) else 1.08 * max(every)


def outcome_marker(
    name: str, outcome: Outcome | Result, unit: style.Unit, colour: str, symbol: str = "star"
) -> Trace:
    size, outline = 20 if symbol == "star" else 12, {"color": style.PAPER, "width": 1}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": style.plain(name),
        "x": unit.values([outcome.deaths]),
        "y": OF_GDP.values([outcome.economic_loss]),
        "marker": {"color": colour, "symbol": symbol, "size": size, "line": outline},
        "cliponaxis": False,
        "hovertemplate": _POINT_HOVER,
    }


def outcome_line(
    name: str, points: Sequence[Outcome], unit: style.Unit, colour: str, dash: str
) -> Trace:
    x = unit.values([point.deaths for point in points])
    y = OF_GDP.values([point.economic_loss for point in points])
    return style.line(name, x, y, colour, dash=dash, width=2) | {"hovertemplate": _POINT_HOVER}


def cap_text(value: float, digits: int) -> str:
    """A cap just above `value`: rounding down could make a goal that can't be met."""
    if value <= 0:
        return "0"
    unit = 10 ** (math.floor(math.log10(value)) + 1 - digits)
    return f"{math.ceil(value / unit) * unit:.{digits}g}"


def _frontier_lines(frontiers: Mapping[str, Sequence[Outcome]], unit: style.Unit) -> list[Trace]:
    lines = []
    for policy, points in frontiers.items():
        colour, dash, symbol = POLICY_LOOKS[policy]
        chosen = {} if policy == "custom" else {"policy": policy}
        goals = [{"max_deaths": cap_text(point.deaths, 5)} for point in points]
        if len(points) > 1:
            # A frontier ends upright, where a cap on deaths would slide far down it.
            goals[-1] = {"max_loss": cap_text(points[-1].economic_loss, 5)}
        line = outcome_line(POLICY_NAMES[policy], points, unit, colour, dash)
        line |= {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 6}}
        lines.append(line | {"customdata": [chosen | goal for goal in goals], "cliponaxis": False})
    return lines
