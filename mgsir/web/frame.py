"""What surrounds every tab: the header, the controls, the tab bar and the link's faults."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, dcc, html
from dash.exceptions import PreventUpdate

from mgsir.report.chart_style import FONT
from mgsir.report.sentences import DISCLAIMER
from mgsir.scenarios.links import LINK_VERSION, VIEW_FIELDS
from mgsir.scenarios.parameters import PARAMETERS, Scenario
from mgsir.scenarios.presets import DEFAULT_PRESET, PRESETS
from mgsir.web import controls
from mgsir.web.fields import edit_button
from mgsir.web.tabs import all_tabs
from mgsir.web.views import View, leave_page, on_browser
from mgsir.web.widgets import attributes

TEAL = [
    "#e9f5f4", "#d2e9e7", "#a9d4d0", "#7dbdb8", "#52a59f",
    "#2a8884", "#0b6b6b", "#095a5a", "#074949", "#053838",
]  # fmt: skip
THEME = {"fontFamily": FONT, "primaryColor": "teal", "colors": {"teal": TEAL}, "defaultRadius": 6}

# Checks the link on tabs that have no urgent view to do so.
LINK_VIEW = View("address", lambda link, ask: None)


def layout(title: str) -> dmc.MantineProvider:
    tabs = [
        edit_button(tab.title, {"tab": name}, className="tab-button")
        for name, tab in all_tabs().items()
    ]
    main = html.Main(
        [
            html.Nav(tabs, className="tab-bar", **attributes(aria_label="Views")),
            html.Div(id="problems", role="alert"),
            LINK_VIEW.slot(),
            html.Div(id="panel", tabIndex=-1),
        ]
    )
    stores = [dcc.Store(id=name) for name in ("link", "edits", "open-tab")]
    page = html.Div(
        [_header(title), controls.layout(), main, controls.sheet_button(), *stores],
        id="page",
        **attributes(data_settings=_settings()),
    )
    return dmc.MantineProvider(page, theme=THEME, forceColorScheme="light")


def register(app: Dash) -> None:
    tabs = all_tabs()
    controls.register(app)
    app.server.post("/_leave/<page>")(leave_page)
    LINK_VIEW.register(app)
    for tab in tabs.values():
        for view in tab.views:
            view.register(app)
        if tab.register:
            tab.register(app)

    on_browser(app, "readControls", Input({"field": ALL, "control": ALL, "place": ALL}, "value"))
    on_browser(app, "applyEdits", Input("edits", "data"))

    @app.callback(Output("panel", "children"), Input("open-tab", "data"), prevent_initial_call=True)
    def open_tab(request: Any) -> html.Div:
        match request:
            case {"name": str(name), "ticket": int(ticket)} if name in tabs:
                marks = attributes(data_tab=name)
                tab = html.Div(tabs[name].layout(), id=f"tab-{name}", className="stack", **marks)
                # A new id makes React build the tab afresh, even if it is the last one again.
                return html.Div(tab, id=f"opening-{ticket}")
        raise PreventUpdate


def _header(title: str) -> html.Header:
    skip = html.Button("Skip to the answer", className="skip", **attributes(data_action="skip"))
    copy = html.Button(
        "Copy link", id="copy-link", **attributes(data_action="copy", aria_live="polite")
    )
    return html.Header([skip, html.H1(title), html.P(DISCLAIMER, id="disclaimer"), copy])


def _settings() -> dict[str, Any]:
    """What the browser needs to show a link's fields without asking."""
    presets = {
        name: {key: p.kind.spell(getattr(scenario, key)) for key, p in PARAMETERS.items()}
        for name in PRESETS
        for scenario in [Scenario(preset=name)]
    }
    return {
        "version": LINK_VERSION,
        "presets": presets,
        "defaultPreset": DEFAULT_PRESET,
        "tabs": list(all_tabs()),
        "viewFields": VIEW_FIELDS,
    }
