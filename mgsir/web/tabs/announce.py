"""The best plan with few phases, as a dated table, and what its simplicity costs."""

from typing import Any

from dash import html

from mgsir.analysis import plans
from mgsir.model.result import Result
from mgsir.report import figures, plan_views, sentences
from mgsir.scenarios.links import Link
from mgsir.scenarios.parameters import MAX_PHASES
from mgsir.web import sections
from mgsir.web.fields import edit_button, text_field
from mgsir.web.tabs import Tab
from mgsir.web.views import Ask, View
from mgsir.web.widgets import attributes, card, table

INVITATION = (
    "The best plan may change every week, which is hard to announce. "
    "Choose how many phases yours may have."
)


def draw(link: Link, ask: Ask) -> list[Any]:
    s = link.scenario
    weekly: Result = ask(plans.optimum, s.replace(phases=None))
    paths = {"Lockdown that may change every week": figures.lockdown_figure(weekly)}
    if s.phases is None:
        return [
            sections.answer("announced", [INVITATION, sentences.headline(weekly)]),
            *sections.charts("announce", paths),
        ]
    phased: Result = ask(plans.optimum, s)
    price = plan_views.simplicity_sentence(phased, weekly)
    paths = {"Lockdown as announced": figures.lockdown_figure(phased), **paths}
    phases = plan_views.phases_table(phased, link.start_date)
    # The note on the number of phases would only repeat the price.
    notes = sentences.notes(phased.model_copy(update={"scenario": weekly.scenario}))
    return [
        sections.answer("announced", [price, sentences.headline(phased)], notes),
        card("The plan to announce", table(phases), className="announcement"),
        html.Div(sections.charts("announce", paths), className="columns"),
        sections.table_card(plan_views.simplicity_table(phased, weekly)),
    ]


VIEW = View("announce", draw)


def layout() -> list[Any]:
    counts = [
        edit_button(str(count), {"phases": str(count)}, toggle=True, className="")
        for count in range(1, MAX_PHASES + 1)
    ]
    counts.append(edit_button("Weekly", {"phases": None}, toggle=True, className=""))
    named = attributes(aria_labelledby="phases-label")
    phases = [
        html.Span("Phases, at most", id="phases-label", className="label"),
        html.Div(counts, className="segments", role="group", **named),
        html.P(
            "Finding the dates takes a few seconds. The choice holds on every tab.",
            className="meaning",
        ),
    ]
    date = text_field(
        "start_date", "announce", "Date of day 0", "Optional. Turns days into dates.", "YYYY-MM-DD"
    )
    choices = html.Div([html.Div(phases, className="field"), date], className="card choices")
    return [choices, sections.slow_slot(VIEW)]


TAB = Tab("Announce", layout, [VIEW])
