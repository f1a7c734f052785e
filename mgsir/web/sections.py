"""The parts of a report's document, as cards."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from mgsir.report.chart_style import Figure
from mgsir.report.tables import Table
from mgsir.web.views import View
from mgsir.web.widgets import card, chart, table


def answer(id: str, sentences: Sequence[str], notes: Sequence[str] = ()) -> html.Div:
    """The first sentence stands out."""
    lines = [html.P(sentences[0], className="lead"), *map(html.P, sentences[1:])]
    lines += [html.P(note, className="note") for note in notes]
    return html.Div(lines, id=id, className="card finding")


def charts(
    prefix: str, figures: Mapping[str, Figure], captions: Mapping[str, str] | None = None
) -> list[html.Div]:
    cards = [chart(title, x, caption=(captions or {}).get(title)) for title, x in figures.items()]
    for box, title in zip(cards, figures, strict=True):
        # An id keeps React from reusing one chart's buttons for another.
        box.id = "-".join([prefix, *filter(str.isalpha, title.lower().split())])  # type: ignore[attr-defined]
    return cards


def table_card(content: Table, *more: Any) -> html.Section:
    return card(content.title, table(content), *more)


def slow_slot(view: View, className: str = "stack") -> html.Div:
    """A slot whose progress is a bar, for work that takes seconds."""
    return html.Div(view.slot(className), className="slow")
