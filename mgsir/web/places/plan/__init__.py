"""Plan: the answer and its three charts on the first screen, and more about it below."""

from typing import Any

from dash import html

from mgsir.web import export, sidebar
from mgsir.web.places import Place
from mgsir.web.places.plan import announcement, answer, details, frontiers, vaccination
from mgsir.web.places.plan.answer import PLAN, RELIABILITY, UNIFORM
from mgsir.web.widgets import attributes, chart, edit_button, shown_when


def layout() -> list[Any]:
    advice = [
        PLAN.region(id="headline", **attributes(aria_live="polite")),
        UNIFORM.region(id="against-uniform"),
        export.BRIEF.status(),
        html.Div(
            [
                export.brief_button(export.BRIEF, "quiet onward"),
                edit_button("Dated phases", {"tab": "announce"}, "quiet onward"),
            ],
            className="row next",
        ),
    ]
    doubts = [html.H2("How sure is this?"), RELIABILITY.region(id="reliability")]
    notes = [html.Div(id=part, disable_n_clicks=True) for part in ("caveats", "assumed")]
    card = [
        html.Div(advice, className="advice"),
        html.Div([*doubts, PLAN.region(notes, id="notes")], className="doubts"),
    ]
    paths = [
        chart("Who is locked down", id="lockdown-chart"),
        chart("Who is infectious", id="infections-chart"),
    ]
    hint = "The least loss for each number of deaths. Click a point to make it the goal."
    trade_off = chart("Deaths against economic loss", id="frontier-chart", caption=hint)
    first_screen = [
        html.Div([PLAN.status(), html.Div(card, className="card answer")], className="slot"),
        sidebar.way_in(),
        PLAN.region(paths, className="paths"),
        html.Div(
            [frontiers.VIEW.status(), frontiers.VIEW.region(trade_off)], className="slot trade-off"
        ),
    ]
    return [
        html.Div(first_screen, className="first-screen"),
        announcement.SECTION.fold(),
        shown_when("rollout", vaccination.SECTION.fold()),
        details.SECTION.fold(),
        UNIFORM.status("silent"),
        RELIABILITY.status("silent"),
    ]


PLACE = Place(
    "plan",
    "Plan",
    layout,
    [*answer.VIEWS, frontiers.VIEW, export.BRIEF],
    [announcement.SECTION, vaccination.SECTION, details.SECTION],
)
