"""The papers' further views of a plan."""

from typing import Any

import numpy as np

from mgsir.model.coefficients import Array, coefficients, starting_state
from mgsir.model.reproduction import unrestrained_number
from mgsir.model.result import Result
from mgsir.report import chart_style as style
from mgsir.report.chart_style import Figure, axis, day_axis, figure, in_percent, line, rounded
from mgsir.report.figures import drawn_points, group_figure
from mgsir.report.sentences import share
from mgsir.scenarios.parameters import Scenario

BOUNDARY_POINTS = 41
BISECTIONS = 14


def reproduction_figure(result: Result) -> Figure:
    days, number = _thinned(result, result.reproduction_number)
    traces = [line("R(t)", days, rounded(number), style.ACCENT), _level("R = 1", days, 1)]
    return figure(traces, day_axis(days[-1]), axis("Infections per case", hoverformat=".2f"))


def susceptible_figure(result: Result) -> Figure:
    return group_figure(result, result.susceptible, "Susceptible (%)")


def load_figure(result: Result) -> Figure:
    days, load = _thinned(result, result.load)
    traces = [line("Hospital load", days, in_percent(load), style.ACCENT)]
    if (cap := result.scenario.max_load) is not None:
        traces.append(_level("Cap", days, in_percent([cap])[0]))
    return figure(traces, day_axis(days[-1]), axis("Hospital load (%)", "%", hoverformat=".3~r"))


def loss_figure(result: Result) -> Figure:
    parts = {
        "Output": result.output_loss,
        "Careers": result.career_loss,
        "Side costs": result.side_loss,
    }
    bars = {
        "type": "bar",
        "name": "Loss",
        "x": list(parts),
        "y": in_percent(list(parts.values())),
        "text": [share(part) for part in parts.values()],
        "textposition": "auto",
        "marker": {"color": style.ACCENT},
        "hoverinfo": "skip",
    }
    loss = "Expected loss" if result.scenario.vaccine_mean_days else "Loss"
    y = axis(f"{loss} (% of a year's GDP)", "%")
    return figure([bars], axis("Part of the loss"), y, bargap=0.45)


def herd_figure(result: Result) -> Figure:
    """The path through the herd-immunity region: susceptible vulnerable against the others."""
    s = result.scenario
    vulnerable = np.isin(s.groups, s.vulnerable)
    weights = np.array([~vulnerable, vulnerable]) * s.share
    if not weights.sum(axis=1).all():
        return style.empty_figure("This needs both vulnerable and other groups.")
    susceptible = np.array(list(result.susceptible.values()))
    path = (weights @ susceptible) / weights.sum(axis=1, keepdims=True)
    kept = drawn_points(path)
    x, y = (in_percent(side[kept]) for side in path)

    others, limit = herd_boundary(s)
    region = line("Herd immunity", in_percent(others), in_percent(limit), "#8fc1bb", width=1)
    region |= {"fill": "tozeroy", "fillcolor": "rgba(11,107,107,0.13)", "hoverinfo": "skip"}
    del region["hovertemplate"]
    hover = {"hovertemplate": "Others %{x:.1f}%<br>Vulnerable %{y:.1f}%<extra></extra>"}
    traces = [region, line("This plan", x, y, style.INK) | hover]
    for name, index, symbol in (("Day 0", 0, "circle-open"), ("Vaccine", -1, "circle")):
        marker = {"mode": "markers", "marker": {"symbol": symbol, "size": 10}, "cliponaxis": False}
        traces.append(line(name, [x[index]], [y[index]], style.INK) | marker | hover)
    whole: dict[str, Any] = {"suffix": "%", "range": [0, 101]}
    across, up = (
        axis("Susceptible others (%)", **whole),
        axis("Susceptible vulnerable (%)", **whole),
    )
    return figure(traces, across, up)


def herd_boundary(scenario: Scenario) -> tuple[Array, Array]:
    """For susceptible shares of the others, the most susceptible vulnerable with R below 1.

    Groups on one side have the same share, and whoever isn't susceptible has recovered.
    """
    c, vulnerable = coefficients(scenario), np.isin(scenario.groups, scenario.vulnerable)
    alive = 1 - starting_state(scenario)[4][:, None]

    def is_inside(others: Array, shielded: Array) -> Any:
        states = np.zeros((5, len(vulnerable), len(others)))
        states[0] = np.where(vulnerable[:, None], shielded, others)
        states[3] = np.maximum(alive - states[0], 0)
        return unrestrained_number(c, states) < 1

    def furthest(inside: Any, count: int) -> Array:
        low, high = np.zeros(count), np.ones(count)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            within = inside(middle)
            low, high = np.where(within, middle, low), np.where(within, high, middle)
        return np.where(high == 1, 1, low)

    # The boundary leaves the top edge at the first corner and meets the bottom at the second.
    corners = furthest(lambda others: is_inside(others, np.array([1.0, 0.0])), 2)
    others = np.union1d([0.0], np.linspace(corners[0], corners[1], BOUNDARY_POINTS))
    return others, furthest(lambda shielded: is_inside(others, shielded), len(others))


def _thinned(result: Result, values: list[float]) -> tuple[list[float], Array]:
    curve = np.array(values)
    kept = drawn_points(curve[None])
    return rounded(np.array(result.days)[kept]), curve[kept]


def _level(name: str, days: list[float], value: float) -> style.Trace:
    return line(name, days, [value] * len(days), style.ALERT, width=1.5, dash="dash")
