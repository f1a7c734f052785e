"""The side panel: the main controls, and every other parameter in folded sections."""

from typing import Any

from dash import MATCH, Dash, Input, Output, ctx, html
from dash.exceptions import PreventUpdate

from mgsir.scenarios.declaration import Section
from mgsir.scenarios.parameters import PARAMETERS, PER_GROUP, SLIDERS
from mgsir.scenarios.presets import PRESETS
from mgsir.web import fields
from mgsir.web.widgets import attributes

POLICIES = {"uniform": "Uniform", "semi": "Semi-targeted", "full": "Fully targeted"}
GOALS = {"max_deaths": "Hold deaths to", "max_loss": "Hold the loss to", "chi": "Value a life at"}
FOLDED = {
    section.value: [n for n, p in PARAMETERS.items() if p.section == section and not p.slider]
    for section in Section
    if section != Section.GOAL
}


def layout() -> html.Aside:
    presets = {name: preset.title for name, preset in PRESETS.items()}
    reset = html.Button("Reset", id="reset", className="quiet", **attributes(data_action="reset"))
    return html.Aside(
        [
            html.Div([html.H2("Scenario"), reset], className="panel-head"),
            fields.choice_field("preset", "main", "Preset", presets),
            _policy(),
            fields.goal_field(GOALS),
            html.Div([fields.slider_field(name) for name in SLIDERS], className="sliders"),
            html.H2("More parameters"),
            *map(_folded, FOLDED),
        ],
        id="controls",
        className="controls",
        **attributes(aria_label="Scenario"),
    )


def sheet_button() -> html.Button:
    """On a phone, lifts the controls over the lower half, so that the charts stay in sight."""
    marks = attributes(data_action="sheet", aria_expanded=False, aria_controls="controls")
    return html.Button("Scenario", id="sheet-button", className="button primary", **marks)


def register(app: Dash) -> None:
    @app.callback(
        Output({"section": MATCH, "part": "body"}, "children"),
        Input({"section": MATCH, "part": "head"}, "n_clicks"),
        prevent_initial_call=True,
    )
    def unfold(clicks: Any) -> list[Any]:
        section = str((ctx.triggered_id or {}).get("section"))
        if not clicks or section not in FOLDED:
            raise PreventUpdate
        boxes = [fields.text_field(name, "folded") for name in FOLDED[section]]
        return [fields.meaning("per-group"), *boxes] if {*FOLDED[section]} & {*PER_GROUP} else boxes


def _policy() -> html.Div:
    buttons = [
        fields.edit_button(label, {"policy": policy}, toggle=True, className="")
        for policy, label in POLICIES.items()
    ]
    named = attributes(aria_labelledby="policy-label")
    return html.Div(
        [
            html.Span("Policy type", id="policy-label", className="label"),
            html.Div(buttons, className="segments", role="group", **named),
            fields.meaning("policy"),
            html.P(className="field-error", role="alert"),
        ],
        className="field",
        **attributes(data_field="policy"),
    )


def _folded(section: str) -> html.Details:
    summary = html.Summary(
        section, id={"section": section, "part": "head"}, **attributes(data_fields=FOLDED[section])
    )
    return html.Details(
        [summary, html.Div(id={"section": section, "part": "body"})], className="folded"
    )
