"""A self-contained HTML brief that prints on two pages."""

from importlib import resources

import jinja2
from plotly.offline import get_plotlyjs

from mgsir.report.document import Document
from mgsir.report.sentences import DISCLAIMER
from mgsir.scenarios.parameters import PARAMETERS, Scenario
from mgsir.scenarios.presets import PAPERS, PRESETS

# Always listed. Any other parameter is listed where it differs from its default.
KEY_ASSUMPTIONS = (
    "groups", "vulnerable", "share", "wage", "fatality", "max_lockdown", "r0", "infectious_days",
    "infected0", "theta", "eta", "rho", "alpha", "xi", "overload", "vaccine_day", "policy",
)  # fmt: skip
LONGEST_VALUE = 90


def brief(document: Document, address: str | None) -> str:
    source = resources.files(__package__).joinpath("brief.html").read_text(encoding="utf-8")
    scenario = document.link.scenario if document.link else None
    return jinja2.Template(source, autoescape=True, trim_blocks=True).render(
        document=document,
        address=address,
        preset=scenario and PRESETS[scenario.preset],
        assumptions=_assumptions(scenario) if scenario else [],
        crowded=bool(scenario and len(scenario.groups) > 8),
        papers=PAPERS.values(),
        disclaimer=DISCLAIMER,
        plotly=get_plotlyjs() if document.figures else "",
    )


def _assumptions(scenario: Scenario) -> list[tuple[str, str]]:
    default, listed = Scenario(), []
    for name, parameter in PARAMETERS.items():
        value, spell = getattr(scenario, name), parameter.kind.spell
        differs = spell(value) != spell(getattr(default, name)) and value is not None
        if differs or name in (*KEY_ASSUMPTIONS, scenario.goal[0]):
            text = f"{value:,.6g}" if isinstance(value, float) else spell(value).replace(",", ", ")
            if name == "population":
                text = f"{value:,.0f}"
            text = text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}… (see the link)"
            listed.append((f"{parameter.label} {parameter.symbol}".strip(), text))
    return listed
