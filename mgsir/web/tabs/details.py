"""The papers' views of the best plan."""

from typing import Any

from dash import html

from mgsir.analysis import plans
from mgsir.model.result import Result
from mgsir.report import detail_figures, sentences
from mgsir.report.tables import groups_table, outcomes_table
from mgsir.scenarios.links import Link
from mgsir.web.tabs import Tab
from mgsir.web.views import Ask, View
from mgsir.web.widgets import card, chart, table

# Each chart's id, title, caption and figure.
CHARTS = (
    (
        "reproduction-chart",
        "Reproduction number",
        "People that each case infects under this plan. Below 1, infections fall.",
        detail_figures.reproduction_figure,
    ),
    (
        "susceptible-chart",
        "Still susceptible",
        "The share of each group that can still be infected.",
        detail_figures.susceptible_figure,
    ),
    (
        "load-chart",
        "Hospital load",
        "A weighted share of people who are infectious. Set a cap under Hospitals.",
        detail_figures.load_figure,
    ),
    (
        "herd-chart",
        "The path to herd immunity",
        "In the shaded region infections fall without lockdown. It is drawn for equal shares "
        "within each side.",
        detail_figures.herd_figure,
    ),
    (
        "loss-chart",
        "Where the loss comes from",
        "Output lost to lockdown and illness, careers cut short by death, and side costs.",
        detail_figures.loss_figure,
    ),
)


def draw_details(link: Link, ask: Ask) -> list[Any]:
    result: Result = ask(plans.optimum, link.scenario)
    return [
        sentences.headline(result),
        sentences.value_of_life(result),
        [table(outcomes_table(result))],
        [table(groups_table(result))],
        *(draw(result) for *_, draw in CHARTS),
    ]


def draw_earlier_vaccine(link: Link, ask: Ask) -> str:
    return sentences.earlier_vaccine(link.scenario, ask(plans.earlier_vaccine, link.scenario))


DETAILS = View(
    "details",
    draw_details,
    outputs=[
        ("details-headline", "children"),
        ("value-of-life", "children"),
        ("details-outcomes", "children"),
        ("details-groups", "children"),
        *((name, "figure") for name, *_ in CHARTS),
    ],
    urgent=True,
)
EARLIER_VACCINE = View("earlier-vaccine", draw_earlier_vaccine)


def layout() -> list[Any]:
    headline = DETAILS.region(id="details-headline", className="card lead")
    life = card("The value of a life", DETAILS.region(id="value-of-life"))
    vaccine = card("A vaccine one month earlier", EARLIER_VACCINE.slot())
    charts = [chart(title, id=name, caption=caption) for name, title, caption, _ in CHARTS]
    outcomes = card("Outcomes", html.Div(id="details-outcomes"))
    return [
        html.Div([DETAILS.status(), headline], className="slot"),
        html.Div([life, vaccine], className="columns"),
        DETAILS.region([*charts, outcomes], className="columns"),
        DETAILS.region(card("Outcomes by group", html.Div(id="details-groups"))),
    ]


TAB = Tab("Details", layout, [DETAILS, EARLIER_VACCINE])
