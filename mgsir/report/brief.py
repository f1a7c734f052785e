"""A self-contained HTML brief that prints on two pages."""

from importlib import resources
from typing import Any

import jinja2
from plotly.offline import get_plotlyjs

from mgsir.model.result import Result
from mgsir.report.chart_style import GROUP_COLOURS, plain
from mgsir.report.document import Document
from mgsir.report.sentences import DISCLAIMER
from mgsir.scenarios.parameters import PARAMETERS, Scenario
from mgsir.scenarios.presets import PAPERS, PRESETS

# Always listed. Any other parameter is listed where it differs from its default.
KEY_ASSUMPTIONS = (
    "groups", "vulnerable", "share", "wage", "fatality", "max_lockdown", "r0", "infectious_days",
    "infected0", "theta", "eta", "rho", "alpha", "xi", "overload", "vaccine_day", "policy",
)  # fmt: skip
LONGEST_VALUE = 240
MOST_IN_LEGEND = 3


def brief(document: Document, address: str | None) -> str:
    source = resources.files(__package__).joinpath("brief.html").read_text(encoding="utf-8")
    scenario = document.link.scenario if document.link else None
    # Many groups don't fit in a chart's legend, and on paper it can't scroll.
    groups = scenario.groups if scenario else ()
    by_group = isinstance(document.record, Result) and len(groups) > MOST_IN_LEGEND
    figures = [
        x | {"layout": x["layout"] | {"showlegend": False}}
        if by_group and [trace["name"] for trace in x["data"]] == list(map(plain, groups))
        else x
        for x in document.figures.values()
    ]
    return jinja2.Template(source, autoescape=True, trim_blocks=True).render(
        document=document,
        address=address,
        figures=figures,
        keys=zip(groups, GROUP_COLOURS, strict=False) if by_group else (),
        preset=scenario and PRESETS[scenario.preset],
        assumptions=_assumptions(scenario) if scenario else [],
        crowded=bool(scenario and len(scenario.groups) > 8),
        papers=PAPERS.values(),
        disclaimer=DISCLAIMER,
        plotly=get_plotlyjs() if document.figures else "",
    )


def _assumptions(scenario: Scenario) -> list[tuple[str, str]]:
    default, listed = Scenario(), []
    always = {*KEY_ASSUMPTIONS, *scenario.changes(), scenario.goal[0]}
    for name, parameter in PARAMETERS.items():
        value, spell = getattr(scenario, name), parameter.kind.spell
        if name in always or (value is not None and spell(value) != spell(getattr(default, name))):
            text = _readable(value)
            text = text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}… (see the link)"
            listed.append((f"{parameter.label} {parameter.symbol}".strip(), text))
    return listed


def _readable(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 1e4 else f"{value:.5g}"
    if not isinstance(value, tuple):
        return "none" if value is None else str(value)
    if value and isinstance(value[0], tuple):
        return " / ".join(map(_readable, value))
    return ", ".join(map(_readable, value[:1] if len(set(value)) == 1 else value)) or "none"
