"""The three main charts: lockdown, infections and the frontiers."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from mgsir.model.result import Outcome, Result, Series
from mgsir.report import chart_style as style
from mgsir.report.chart_style import Figure, Trace, axis, day_axis, figure, group_lines, in_percent
from mgsir.scenarios.parameters import Scenario

POLICY_NAMES = {
    "uniform": "Uniform",
    "semi": "Semi-targeted",
    "full": "Fully targeted",
    "custom": "Custom",
}
# Colour, dash and marker: the frontiers often nearly coincide. Uniform lies below, and is wider.
POLICY_LOOKS = {
    "uniform": ("#9aa3b2", "solid", "square"),
    "semi": (style.ACCENT, "solid", "circle"),
    "full": (style.INK, "dot", "diamond-open"),
    "custom": ("#8a5a00", "dash", "triangle-up-open"),
}
MOST_POINTS = 160
_POINT_HOVER = "%{fullData.name}<br>Deaths %{x:.3~r}%<br>Loss %{y:.3~r}%"


def lockdown_figure(result: Result) -> Figure:
    # A step chart needs the last level twice to reach the last edge.
    levels = {name: np.round([*path, path[-1]], 4) for name, path in result.lockdown.items()}
    lines = group_lines(result.edges, levels, shape="hv")
    y = axis("Locked down (%)", "%", range=[-3, 104], dtick=25, hoverformat=".1f")
    return figure(lines, day_axis(result.edges[-1]), y)


def infections_figure(result: Result) -> Figure:
    return group_figure(result, result.infected, "Infectious (%)")


def group_figure(result: Result, curves: Series, title: str) -> Figure:
    values = np.array(list(curves.values()))
    kept = drawn_points(values)
    days = style.rounded(np.array(result.days)[kept])
    lines = group_lines(days, dict(zip(curves, values[:, kept], strict=True)))
    return figure(lines, day_axis(result.days[-1]), axis(title, "%", hoverformat=".3~r"))


def drawn_points(curves: NDArray[np.float64]) -> NDArray[np.intp]:
    """Enough indices to draw the curves (rows), closer where they bend, with every peak."""
    count = curves.shape[1]
    if count <= MOST_POINTS:
        return np.arange(count)
    bend = np.sqrt(np.abs(np.diff(curves, 2)).max(axis=0))
    length = np.cumsum(bend + bend.mean() + 1e-300)
    spread = 1 + np.searchsorted(length, np.linspace(0, length[-1], MOST_POINTS))
    return np.unique(np.concatenate([[0, count - 1], spread, curves.argmax(axis=1)]))


def frontier_figure(
    scenario: Scenario,
    frontiers: Mapping[str, Sequence[Outcome]],
    plan: Outcome | Result | None = None,
    no_lockdown: Outcome | Result | None = None,
) -> Figure:
    """Each point's `customdata` holds the link fields that make it the goal."""
    traces = [_frontier_line(policy, points) for policy, points in frontiers.items()]
    if no_lockdown:
        traces.append(outcome_marker("No lockdown", no_lockdown, style.ALERT, "x", 12))
    if plan:
        traces.append(outcome_marker("This plan", plan, "#ffc933", "star", 19))
    deaths, loss = ("Deaths", "Loss")
    if scenario.vaccine_mean_days:
        deaths, loss = ("Expected deaths", "Expected loss")
    x, y = axis(f"{deaths} (% of people)", "%"), axis(f"{loss} (% of a year's GDP)", "%")
    # Frontiers bend towards the origin, which leaves the far corner free.
    corner = {"x": 1, "y": 1, "xanchor": "right", "bgcolor": "rgba(255,255,255,0.8)"}
    return figure(traces, x, y, legend=corner)


def outcome_marker(
    name: str, outcome: Outcome | Result, colour: str, symbol: str, size: int
) -> Trace:
    outline = {"color": style.INK, "width": 1.2 if symbol == "star" else 0}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": style.plain(name),
        "x": in_percent([outcome.deaths]),
        "y": in_percent([outcome.economic_loss]),
        "marker": {"color": colour, "symbol": symbol, "size": size, "line": outline},
        "cliponaxis": False,
        "hovertemplate": _POINT_HOVER + "<extra></extra>",
    }


def cap_text(value: float, digits: int) -> str:
    """A cap just above `value`: rounding down could make a goal that can't be met."""
    if value <= 0:
        return "0"
    unit = 10 ** (math.floor(math.log10(value)) + 1 - digits)
    return f"{math.ceil(value / unit) * unit:.{digits}g}"


def _frontier_line(policy: str, points: Sequence[Outcome]) -> Trace:
    colour, dash, symbol = POLICY_LOOKS[policy]
    chosen = {} if policy == "custom" else {"policy": policy}
    goals = [{"max_deaths": cap_text(point.deaths, 5)} for point in points]
    if len(points) > 1:
        # A frontier ends upright, where a cap on deaths would slide far down it.
        goals[-1] = {"max_loss": cap_text(points[-1].economic_loss, 5)}
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": POLICY_NAMES[policy],
        "x": in_percent([point.deaths for point in points]),
        "y": in_percent([point.economic_loss for point in points]),
        "customdata": [chosen | goal for goal in goals],
        "line": {"color": colour, "width": 3.5 if policy == "uniform" else 2, "dash": dash},
        "marker": {"symbol": symbol, "size": 9 if policy == "uniform" else 7},
        "cliponaxis": False,
        "hovertemplate": _POINT_HOVER + "<extra></extra>",
    }
