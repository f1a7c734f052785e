"""The best plan, and a user's own, held fixed while parameters turn out otherwise."""

from typing import Any

from dash import html

from mgsir.analysis.stress_tests import DEFAULT_SAMPLES, stress
from mgsir.report.stress_view import TORNADO_TITLE, stress_document
from mgsir.scenarios.links import Link
from mgsir.scenarios.plans import Plan
from mgsir.web import forms, sections
from mgsir.web.editor import Editor
from mgsir.web.fields import edit_button
from mgsir.web.tabs import Tab
from mgsir.web.views import Ask, View
from mgsir.web.widgets import card

HINT = (
    f"The plan is played out {DEFAULT_SAMPLES} times, with values spread evenly over these ranges "
    "and held within their bounds. A value for each group is scaled as a whole."
)
BANDS = "The dark band holds half of the samples, and the light one nine in ten."


def _tested(link: Link, ask: Ask, plan: Plan | None) -> list[Any]:
    name, title = ("own", "My plan") if plan else ("best", "The best plan")
    document = stress_document(ask(stress, link.scenario, link.vary, plan))
    captions = dict.fromkeys(document.figures, BANDS)
    captions[TORNADO_TITLE] = "One parameter at a time, at each end of its range."
    charts = sections.charts(f"stress-{name}", document.figures, captions)
    return [
        html.H2(title, className="plan-name"),
        sections.answer(f"stress-{name}", document.sentences),
        html.Div([*charts, *map(sections.table_card, document.tables)], className="columns"),
    ]


def draw_best(link: Link, ask: Ask) -> list[Any]:
    return _tested(link, ask, None)


def draw_own(link: Link, ask: Ask) -> list[Any]:
    return _tested(link, ask, link.lockdown) if link.lockdown else []


EDITOR = Editor("vary", forms.ranges_form, forms.read_ranges_form)
BEST = View("stressed-best", draw_best)
OWN = View("stressed-own", draw_own)


def layout() -> list[Any]:
    usual = edit_button("Back to ±20%", {"vary": None}, className="quiet corner")
    ranges = card(
        "What may turn out otherwise", usual, EDITOR.layout(), html.P(HINT, className="caption")
    )
    plans = [sections.slow_slot(OWN), sections.slow_slot(BEST)]
    return [ranges, html.Div(plans, className="columns stressed follows")]


TAB = Tab("Stress test", layout, [BEST, OWN], EDITOR.register)
