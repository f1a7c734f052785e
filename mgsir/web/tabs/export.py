"""Files to take away, the Python that reproduces them, and opening them again."""

import base64
import re
from collections.abc import Iterable
from typing import Any

from dash import Dash, html

from mgsir.errors import InvalidInput
from mgsir.report import files
from mgsir.report.exports import EXPORTS, compared
from mgsir.report.snippet import python_snippet
from mgsir.scenarios.links import Link
from mgsir.web.errands import Errand, Reply, Request, link_fields
from mgsir.web.saved import saved_link
from mgsir.web.tabs import Tab
from mgsir.web.views import Ask, View
from mgsir.web.widgets import attributes, card

FORMATS = {".html": "Brief", ".xlsx": "XLSX", ".csv": "CSV", ".json": "JSON"}
LEGEND = (
    "A brief opens in any browser, also offline, and prints on two pages. XLSX has "
    "every table and the parameters, CSV the main table, and JSON everything. In CSV and JSON, "
    "0.25 means 25%. Each chart has its own PNG, SVG and CSV buttons."
)


def download(request: Request) -> Reply:
    name, suffix, server = map(request.text, ("export", "suffix", "server"))
    if name not in EXPORTS or suffix not in FORMATS or not re.match("https?://", server):
        raise InvalidInput.at("export", "There is no such file.")
    content = files.render(request.ask(EXPORTS[name].builder(suffix), request.link), suffix, server)
    file = {"name": f"mgsir-{name}{suffix}", "content": base64.b64encode(content).decode()}
    return {"file": file, "say": f"Saved {file['name']}."}


def open_file(request: Request) -> Reply:
    return {"edit": {"tab": "plan"} | link_fields(saved_link(*request.file()))}


def download_buttons(errand: Errand, name: str, suffixes: Iterable[str] = FORMATS) -> html.Div:
    buttons = [
        errand.button(
            FORMATS[suffix],
            "button primary" if (name, suffix) == ("best-plan", ".html") else "button",
            data_values={"export": name, "suffix": suffix},
            aria_label=f"{EXPORTS[name].title}: {FORMATS[suffix]}",
        )
        for suffix in suffixes
    ]
    return html.Div(buttons, className="row")


def draw(link: Link, ask: Ask) -> list[Any]:
    lacking = dict.fromkeys(("my-plan", "my-plan-stress-test"), link.lockdown is None)
    lacking["comparison"] = len(compared(link)) < 2
    return [python_snippet(link), *(lacking.get(name, False) for name in OFFERS)]


OFFERS = ("best-plan", "my-plan", "stress-test", "my-plan-stress-test", "waiting", "comparison")
DOWNLOAD = Errand("download", download)
OPEN = Errand("scenario-file", open_file)
VIEW = View(
    "export",
    draw,
    outputs=[("snippet", "children"), *((f"offer-{name}", "hidden") for name in OFFERS)],
    urgent=True,
)


def layout() -> list[Any]:
    offers = [
        html.Div(
            [
                html.Div(
                    [
                        html.Strong(EXPORTS[name].title),
                        html.P(EXPORTS[name].holds, className="caption"),
                    ]
                ),
                download_buttons(DOWNLOAD, name),
            ],
            id=f"offer-{name}",
            className="offer",
            hidden=name != OFFERS[0],
        )
        for name in OFFERS
    ]
    copy = html.Button("Copy", className="quiet corner", **attributes(data_copy="snippet"))
    code = html.Pre(id="snippet")
    reopening = card(
        "Open a saved file",
        html.P("Any JSON file from this tab, or a scenario file, replaces the scenario on show."),
        OPEN.file_button("Choose a JSON file…", ".json"),
        OPEN.status(),
    )
    return [
        card(
            "Take it away", html.Div(offers), DOWNLOAD.status(), html.P(LEGEND, className="caption")
        ),
        html.Div(
            [card("The same in Python", copy, VIEW.region(code)), reopening], className="columns"
        ),
        html.Div(VIEW.status(), hidden=True),
    ]


def register(app: Dash) -> None:
    DOWNLOAD.register(app)
    OPEN.register(app)


TAB = Tab("Export", layout, [VIEW], register)
