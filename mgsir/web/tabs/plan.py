"""The first screen: the answer, the plan's charts, the frontiers and the outcomes by group."""

from typing import Any

from dash import Dash, Input, html

from mgsir.analysis import plans
from mgsir.analysis.frontiers import Frontier, frontier
from mgsir.errors import InfeasibleGoal, SolverFailure
from mgsir.model.result import Result
from mgsir.report import figures, sentences
from mgsir.report.chart_style import Figure
from mgsir.report.tables import groups_table
from mgsir.scenarios.links import Link
from mgsir.scenarios.parameters import Scenario
from mgsir.web.tabs import Tab
from mgsir.web.views import Ask, View, on_browser
from mgsir.web.widgets import attributes, card, chart, group_legend, table, table_data


def draw_plan(link: Link, ask: Ask) -> list[Any]:
    result: Result = ask(plans.optimum, link.scenario)
    figures_shown = attributes(
        data_deaths=result.deaths,
        data_loss=result.economic_loss,
        data_value_of_life=result.value_of_life,
    )
    name, colon, explanation = sentences.strategy(result).partition(":")
    strategy: list[Any] = [html.Strong(name + colon), explanation]
    remarks = [html.P(strategy, id="strategy", className="strategy")]
    remarks += [html.P(note, className="note") for note in sentences.notes(result)]
    return [
        html.Span(sentences.headline(result), id="outcome", **figures_shown),
        remarks,
        group_legend(link.scenario),
        _without_legend(figures.lockdown_figure(result)),
        _without_legend(figures.infections_figure(result)),
        table_data(groups_table(result)),
    ]


def draw_comparison(link: Link, ask: Ask) -> list[str]:
    """The headline again, now with the uniform plan. It replaces the first while it is fresh."""
    result = ask(plans.optimum, link.scenario)
    if len(link.scenario.blocks) == 1:
        return [sentences.headline(result)]
    try:
        uniform = ask(plans.optimum, link.scenario.replace(policy="uniform"))
    except InfeasibleGoal:
        return [f"{sentences.headline(result)} One lockdown for all can't meet this goal."]
    return [sentences.headline(result, uniform)]


def ask_frontiers(scenario: Scenario, ask: Ask) -> Frontier:
    """The frontiers that can be found. A cap missed on the way mustn't read as the user's goal."""
    weekly, found = scenario.replace(phases=None, solver="ipopt"), None
    try:
        found = ask(frontier, weekly)
    except InfeasibleGoal as error:
        if error.goal == "max_load":
            # The chosen policy type may keep to a cap on hospitals that another can't.
            found = ask(frontier, weekly, True)
    if not isinstance(found, Frontier):
        raise SolverFailure("The solver couldn't trace the frontiers for this scenario.")
    return found


def draw_frontier(link: Link, ask: Ask) -> list[Figure]:
    scenario = link.scenario
    found = ask_frontiers(scenario, ask)
    no_lockdown = ask(plans.simulation, scenario, None)
    try:
        plan = ask(plans.optimum, scenario)
    except (InfeasibleGoal, SolverFailure):
        # The frontiers still show which goals can be met.
        plan = None
    return [figures.frontier_figure(scenario, found.frontiers, plan, no_lockdown)]


PLAN = View(
    "plan",
    draw_plan,
    outputs=[
        ("headline-alone", "children"),
        ("remarks", "children"),
        ("legend", "children"),
        ("lockdown-chart", "figure"),
        ("infections-chart", "figure"),
        ("groups-table", "data"),
    ],
    urgent=True,
)
COMPARISON = View("comparison", draw_comparison, outputs=[("headline-compared", "children")])
FRONTIER = View("frontier", draw_frontier, outputs=[("frontier-chart", "figure")])


def layout() -> list[Any]:
    headline = html.Div(
        [COMPARISON.region(id="headline-compared"), html.Div(id="headline-alone")],
        id="headline",
        className="lead",
        **attributes(aria_live="polite"),
    )
    answer = PLAN.region([headline, html.Div(id="remarks")], className="card answer")
    legend = html.Div(id="legend", className="legend")
    paths = [
        chart("Lockdown of each group", id="lockdown-chart", caption=legend),
        chart("Infections in each group", id="infections-chart"),
    ]
    hint = "The best that each policy type can do. Click a point to make it the goal."
    trade_off = chart("Lives against livelihoods", id="frontier-chart", caption=hint)
    charts = [
        PLAN.region(paths, className="paths"),
        html.Div([FRONTIER.status(), FRONTIER.region(trade_off)], className="slot trade-off"),
    ]
    groups = card("Outcomes by group", table(id="groups-table", label="Outcomes by group"))
    return [
        html.Div(
            [
                html.Div([PLAN.status(), answer], className="slot"),
                html.Div(charts, className="plan-charts"),
            ],
            className="first-screen",
        ),
        PLAN.region(groups),
        html.Div(COMPARISON.status(), hidden=True),
    ]


def register(app: Dash) -> None:
    on_browser(app, "chooseGoal", Input("frontier-chart", "clickData"))


def _without_legend(figure: Figure) -> Figure:
    """The page's one legend serves both charts, and wraps better than Plotly's."""
    figure["layout"]["showlegend"] = False
    return figure


TAB = Tab("Best plan", layout, [PLAN, COMPARISON, FRONTIER], register)
