"""What each week of delay costs, and from when the goal can't be met."""

from typing import Any

from dash import html

from mgsir.analysis import delays, plans
from mgsir.errors import InfeasibleGoal
from mgsir.model.simulation import WEEK
from mgsir.report import figures, sentences
from mgsir.report.waiting_view import waiting_document
from mgsir.scenarios.links import Link
from mgsir.web import sections
from mgsir.web.fields import edit_button, text_field
from mgsir.web.tabs import Tab
from mgsir.web.views import Ask, View
from mgsir.web.widgets import attributes, card

WEEKS = {"None": 0, "1 week": 1, "2 weeks": 2, "4 weeks": 4, "8 weeks": 8}


def draw_delays(link: Link, ask: Ask) -> list[Any]:
    document = waiting_document(ask(delays.waiting, link.scenario.replace(start_day=0)))
    return [
        sections.answer("delay-finding", document.sentences),
        html.Div(sections.charts("waiting", document.figures), className="columns"),
        *map(sections.table_card, document.tables),
    ]


def draw_start(link: Link, ask: Ask) -> list[Any]:
    day = link.scenario.start_day
    start = f"With no lockdown before day {day:g}" if day else "With no delay"
    try:
        result = ask(plans.optimum, link.scenario)
    except InfeasibleGoal as error:
        # Here that is an answer, not a fault.
        return [sections.answer("late-start", [f"{start}, the goal can't be met.", str(error)])]
    paths = {
        "Lockdown after the delay": figures.lockdown_figure(result),
        "Infections after the delay": figures.infections_figure(result),
    }
    return [
        html.Div(
            [html.Strong(f"{start}: "), sentences.headline(result)],
            id="late-start",
            className="card",
        ),
        html.Div(sections.charts("start", paths), className="columns"),
    ]


DELAYS = View("delays", draw_delays)
START = View("late-start", draw_start)


def layout() -> list[Any]:
    buttons = [
        edit_button(label, {"start_day": str(WEEK * weeks)}, toggle=True, className="")
        for label, weeks in WEEKS.items()
    ]
    named = attributes(aria_labelledby="delay-label")
    delay = [
        html.Span("Delay", id="delay-label", className="label"),
        html.Div(buttons, className="segments", role="group", **named),
        html.P("The choice holds on every tab.", className="meaning"),
    ]
    choices = [html.Div(delay, className="field"), text_field("start_day", "waiting")]
    return [
        sections.slow_slot(DELAYS),
        card("Try a late start", html.Div(choices, className="choices")),
        START.slot(),
    ]


TAB = Tab("Waiting", layout, [START, DELAYS])
