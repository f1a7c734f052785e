"""The user's own groups and contacts, typed in or read from files.

The editors have up to 800 cells and must work while the link is faulty, so the browser builds them
from the link's text: see assets/tab-population.js.
"""

from typing import Any

from dash import Dash, Input, Output, dcc, html
from dash.exceptions import PreventUpdate

from mgsir.analysis import plans
from mgsir.errors import InvalidInput
from mgsir.report import sentences
from mgsir.scenarios.kinds import MAX_GROUPS, MAX_NAME_LENGTH, Number
from mgsir.scenarios.links import Link
from mgsir.scenarios.parameters import PARAMETERS, PER_GROUP
from mgsir.scenarios.validation import SHARE_TOLERANCE
from mgsir.tables.cuts import DEFAULT_CUTS
from mgsir.tables.decoding import MAX_FILE_BYTES
from mgsir.tables.groups import groups_template
from mgsir.web.address import read_link
from mgsir.web.fields import LINK, edit_button, text_field
from mgsir.web.tabs import Tab
from mgsir.web.tabs.population.preview import MAIN_COLUMNS, answer
from mgsir.web.tabs.population.size import is_slow, size_advice
from mgsir.web.views import Ask, View, on_browser
from mgsir.web.widgets import attributes, card

FILES = {
    "population": (
        "Population by age",
        "Single years or bands, by sex or in total, as your statistics office publishes it.",
    ),
    "contacts": (
        "Contact matrix",
        "Optional. Daily contacts between ages from a survey, square or in long format.",
    ),
    "groups": (
        "Table of groups",
        "Instead of ages: any groups, such as sectors or illnesses, in the template's form.",
    ),
}


def draw_plan(link: Link, ask: Ask) -> list[Any]:
    if advice := size_advice(link.scenario):
        return [html.P(advice, className="note")]
    if is_slow(link.scenario):
        text = "A plan of this size can take a minute, so it isn't worked out after each edit."
    else:
        text = sentences.headline(ask(plans.optimum, link.scenario))
    return [
        html.P(text, id="population-headline"),
        edit_button("See the plan", {"tab": "plan"}, className="button primary"),
    ]


PLAN = View("population-plan", draw_plan)


def layout() -> list[Any]:
    plan = card(
        "The best plan for these groups",
        html.P("There is none until the faults shown below are put right.", className="waiting"),
        PLAN.slot("population-plan"),
    )
    return [_files(), html.Div(plan, id="population-answer", tabIndex=-1), _groups(), _contacts()]


def register(app: Dash) -> None:
    request, reply = Input("import-request", "data"), Input("import-reply", "data")
    app.callback(Output("import-reply", "data"), request, prevent_initial_call=True)(answer)
    on_browser(app, "receivePreview", reply)

    @app.callback(
        Output("template-file", "data"),
        Input("download-template", "n_clicks"),
        LINK,
        prevent_initial_call=True,
    )
    def download_template(clicks: Any, link: Any) -> dict[str, str]:
        try:
            text = groups_template(read_link(link).scenario)
        except InvalidInput:
            # The button is disabled while the link is faulty.
            raise PreventUpdate from None
        # Without the byte-order mark, Excel reads the names in a legacy code page.
        return {"content": f"\ufeff{text}", "filename": "groups.csv", "type": "text/csv"}


def _files() -> html.Section:
    template = html.Button("Download the template", id="download-template", className="quiet")
    tiles = [
        html.Div(
            [
                html.H3(title, id=f"{role}-title"),
                html.P(caption, className="caption"),
                html.Div(className="file-tools"),
                *([template] if role == "groups" else []),
            ],
            className="file-tile",
            role="group",
            **attributes(data_file=role, aria_labelledby=f"{role}-title"),
        )
        for role, (title, caption) in FILES.items()
    ]
    return card(
        "Start from the files that you have",
        html.P(
            f"CSV, TSV or XLSX, up to {MAX_FILE_BYTES // 2**20} MB each, with no cleaning. "
            "You see what was read before anything changes, and no file is stored.",
            className="caption",
        ),
        html.Div(tiles, className="file-tiles"),
        html.Div(id="import-status", role="status"),
        html.Div(id="import-preview"),
        dcc.Store(id="import-request"),
        dcc.Store(id="import-reply"),
        dcc.Download(id="template-file"),
    )


def _groups() -> html.Section:
    return card(
        "Groups",
        html.P(
            "They needn't be ages. Values are fractions, so 0.06 is 6%. Enter or Tab sets a value, "
            "and the browser's Back button undoes it.",
            className="caption",
        ),
        html.Div(id="group-editor", className="editor", **attributes(data_rules=_rules())),
        text_field("population", "population", "People in all the groups", "Only for head counts."),
    )


def _contacts() -> html.Section:
    return card(
        "Contacts between groups",
        html.P(
            "How often one person of a row's group meets one given person of a column's group. "
            "Only the ratios matter, since the reproduction number sets the scale.",
            className="caption",
        ),
        html.Div(id="contact-editor", className="editor"),
    )


def _rules() -> dict[str, Any]:
    """What the browser needs to build the editors and to point at a faulty cell."""
    names = [*MAIN_COLUMNS, *(name for name in PER_GROUP if name not in MAIN_COLUMNS)]
    kinds: dict[str, Any] = {name: PARAMETERS[name].kind for name in [*names, "contacts"]}
    columns = [
        {
            "name": name,
            "label": PARAMETERS[name].label,
            "help": PARAMETERS[name].help,
            "main": name in MAIN_COLUMNS,
            **_bounds(kinds[name].each),
        }
        for name in names
    ]
    return {
        "columns": columns,
        "contacts": _bounds(kinds["contacts"].kind.each),
        "cuts": ", ".join(map(str, DEFAULT_CUTS)),
        "maxGroups": MAX_GROUPS,
        "maxNameLength": MAX_NAME_LENGTH,
        "maxFileBytes": MAX_FILE_BYTES,
        "shareTolerance": SHARE_TOLERANCE,
    }


def _bounds(number: Number) -> dict[str, Any]:
    return {"low": number.low, "high": number.high, "allowed": number.allowed()}


TAB = Tab("Your population", layout, [PLAN], register)
