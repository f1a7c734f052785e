"""The feedback rule at one week, as a heat map for each block of groups."""

import html

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mgsir.analysis.rule import Rule, require_week
from mgsir.scenarios.text import percent

Map = list[list[float | None]]

INFECTED_TICKS = (0.0001, 0.001, 0.01, 0.03, 0.1, 0.3)


def block_maps(rule: Rule, week: int) -> dict[str, Map]:
    """The week's heat maps, named after the groups that share each."""
    require_week(rule.scenario, week)
    blocks = [[rule.scenario.groups[j] for j in block] for block in rule.scenario.blocks]
    return {" and ".join(names): rule.heat_maps.lockdown[names[0]][week] for names in blocks}


def caption(rule: Rule, week: int) -> str:
    _, *others = rule.scenario.groups
    path = "".join(f", with {other} on the planned path" for other in others)
    return f"Best lockdown in week {week} (from day {rule.result.edges[week]:g}){path}"


def rule_figure(rule: Rule, week: int = 0) -> go.Figure:
    maps, axes, first = block_maps(rule, week), rule.heat_maps, html.escape(rule.scenario.groups[0])
    titles = [f"Lockdown of {html.escape(name)}" for name in maps]
    figure = make_subplots(
        cols=len(maps), shared_yaxes=True, subplot_titles=titles, horizontal_spacing=0.04
    )
    state = "Susceptible %{x:.1%}<br>Infectious %{y:.2%}"
    for column, levels in enumerate(maps.values(), start=1):
        heat_map = go.Heatmap(
            x=axes.susceptible,
            y=axes.infected,
            z=levels,
            coloraxis="coloraxis",
            hoverongaps=False,
            hovertemplate=state + "<br>Lockdown %{z:.0%}<extra></extra>",
        )
        planned = go.Scatter(
            x=[axes.planned["susceptible"][week]],
            y=[axes.planned["infected"][week]],
            name="State on the optimal plan",
            mode="markers",
            marker={"size": 12, "color": "#d55e00", "line": {"color": "white", "width": 2}},
            showlegend=column == 1,
            hovertemplate=state + "<extra>On the optimal plan</extra>",
        )
        figure.add_traces([heat_map, planned], rows=1, cols=column)

    figure.update_xaxes(title=f"Susceptible share of {first}", tickformat=".0%", showgrid=False)
    ticks = [percent(tick) for tick in INFECTED_TICKS]
    figure.update_yaxes(type="log", tickvals=INFECTED_TICKS, ticktext=ticks, showgrid=False)
    figure.update_yaxes(title=f"Infectious share of {first}", col=1)
    return figure.update_layout(
        template="plotly_white",
        title=html.escape(caption(rule, week)),
        height=520,
        legend={"orientation": "h", "y": -0.2},
        coloraxis={
            "colorscale": "Blues",
            "cmin": 0,
            "cmax": 1,
            "colorbar": {"title": "Lockdown", "tickformat": ".0%"},
        },
    )
