"""The look that all charts share.

Figures are plain dicts, since validating a `go.Figure` takes longer than a solve. Shares are
plotted in percent, so that a chart's table and CSV hold the numbers on its axes.
"""

import html
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Figure = dict[str, Any]
Trace = dict[str, Any]

INK = "#14233c"
MUTED = "#566176"
GRID = "#e8ebf0"
ACCENT = "#0b6b6b"
ALERT = "#b3261e"
FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"

# From Okabe and Ito's and Paul Tol's palettes for colour-blind readers.
GROUP_COLOURS = (
    "#0072b2", "#e69f00", "#aa3377", "#009e73", "#56b4e9", "#d55e00", "#332288", "#999933",
    "#cc79a7", "#555555", "#44aa99", "#882255", "#ddcc77", "#117733", "#6699cc", "#cc6677",
    "#663333", "#aa4499", "#bbbbbb", "#000000",
)  # fmt: skip
DASH_PIXELS = 9
# Lines closer than this share of the chart's height can't be told apart.
COINCIDENT = 0.015


def plain(text: str) -> str:
    """A user's text, which Plotly would otherwise read as markup."""
    return html.escape(text, quote=False)


def rounded(values: ArrayLike, scale: float = 1) -> list[float]:
    """Five significant digits, which keeps a figure small."""
    return [float(f"{x:.5g}") for x in (scale * np.asarray(values, dtype=float)).tolist()]


def in_percent(shares: ArrayLike) -> list[float]:
    return rounded(shares, 100)


def axis(title: str, suffix: str = "", **settings: Any) -> dict[str, Any]:
    """`title` also heads the column in the chart's table, so it names the unit."""
    return {
        "title": {"text": title, "font": {"size": 12, "color": MUTED}, "standoff": 8},
        "ticksuffix": suffix,
        "gridcolor": GRID,
        "zerolinecolor": "#c3c9d4",
        "rangemode": "tozero",
        "ticklabelstandoff": 5,
        "exponentformat": "power",
        "fixedrange": True,
        **settings,
    }


def day_axis(last_day: float) -> dict[str, Any]:
    return axis("Day", range=[0, last_day], showgrid=False, zeroline=False, hoverformat=".0f")


def figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    return {
        "data": traces,
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "font": {"family": FONT, "size": 12, "color": MUTED},
            "margin": {"l": 66, "r": 14, "t": 10, "b": 44},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "white", "font": {"family": FONT, "color": INK}},
            "dragmode": False,
            "showlegend": len(traces) > 1,
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "maxheight": 0.3},
            **layout,
        },
    }


def empty_figure(reason: str = "") -> Figure:
    label = {"text": reason, "xref": "paper", "yref": "paper", "showarrow": False}
    return figure([], {"visible": False}, {"visible": False}, annotations=[label] if reason else [])


def line(name: str, x: Sequence[float], y: Sequence[float], colour: str, **style: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": plain(name),
        "x": x,
        "y": y,
        "line": {"color": colour, "width": 2.5, "simplify": False, **style},
        "hovertemplate": "%{fullData.name}<br>Day %{x}: %{y}<extra></extra>",
    }


def group_lines(
    days: Sequence[float], shares: Mapping[str, ArrayLike], **style: Any
) -> list[Trace]:
    """A line for each group, in its colour.

    Lines that coincide throughout take turns: each has shorter dashes than the one below it.
    Other lines get thinner, so that an earlier one shows on both sides of a shared stretch.
    """
    curves = np.array(list(shares.values()), dtype=float)
    close = np.abs(curves[:, None] - curves).max(axis=2) <= COINCIDENT * curves.max()
    leaders = close.argmax(axis=1).tolist()
    bundles = sorted(set(leaders))
    widths = {1: [3.0], 2: [3.5, 2.0]}.get(len(bundles)) or np.linspace(4.75, 1.5, len(bundles))
    traces = []
    for j, (name, leader) in enumerate(zip(shares, leaders, strict=True)):
        before, onwards = leaders[:j].count(leader), leaders[j:].count(leader)
        turns = f"{onwards * DASH_PIXELS}px,{before * DASH_PIXELS}px"
        look = {"width": float(widths[bundles.index(leader)]), "dash": turns if before else "solid"}
        traces.append(line(name, days, in_percent(curves[j]), GROUP_COLOURS[j], **look, **style))
    return traces
