"""Cards, charts and tables, the same on every tab."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from mgsir.report.chart_style import GROUP_COLOURS, Figure, empty_figure
from mgsir.report.tables import Table
from mgsir.scenarios.parameters import Scenario
from mgsir.tables.assumptions import group_ages


def attributes(**values: Any) -> dict[str, Any]:
    """`data_x=…` and `aria_x=…` as HTML attributes. Anything but text becomes JSON."""
    return {
        name.replace("_", "-"): value if isinstance(value, str) else json.dumps(value)
        for name, value in values.items()
    }


def card(title: str, *children: Any, className: str = "") -> html.Section:
    return html.Section([html.H2(title), *children], className=f"card {className}")


def chart(
    title: str, figure: Figure | None = None, *, id: str = "", caption: Any = None
) -> html.Div:
    """A chart in a card. assets/charts.js makes its table and files from what is drawn."""
    graph = dcc.Graph(
        figure=figure or empty_figure(),
        config={"displayModeBar": False, "showTips": False, "doubleClick": False},
        responsive=True,
        className="graph",
        **attributes(id=id) if id else {},
    )
    return html.Div(
        [
            html.H2(title),
            html.Div(className="chart-tools"),
            *([html.Div(caption, className="caption")] if caption is not None else []),
            html.Div(graph, className="plot", role="img", **attributes(aria_label=title)),
            html.Div(className="chart-table"),
        ],
        className="card chart",
        **attributes(data_chart=title),
    )


def group_legend(scenario: Scenario) -> list[html.Span]:
    """A preset's own groups come with their ages. A user's "young" could mean anything."""
    preset = Scenario(preset=scenario.preset)
    unchanged = (scenario.groups, scenario.share) == (preset.groups, preset.share)
    bands = group_ages(scenario.groups) if unchanged else None
    names = list(scenario.groups)
    if bands:
        names = [f"{name} ({band})" for name, band in zip(names, bands, strict=True)]
    return [
        html.Span(name, className="key", style={"--colour": colour})
        for name, colour in zip(names, GROUP_COLOURS, strict=False)
    ]


def table_data(content: Table) -> dict[str, Any]:
    return {"head": [column.header for column in content.columns], "body": content.text_rows()}


def table(content: Table | None = None, *, id: str = "", label: str = "") -> html.Div:
    """A table that scrolls by itself on a narrow screen. Its `data` is a `table_data`."""
    data = table_data(content) if content else {}
    return html.Div(
        dmc.Table(data=data, unstyled=True, **attributes(id=id) if id else {}),
        className="table",
        role="group",
        tabIndex=0,
        **attributes(aria_label=content.title if content else label),
    )
