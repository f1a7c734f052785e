"""Controls that each show and write one field of the link. See assets/controls.js."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import State, html, set_props

from mgsir.scenarios.kinds import Choice, Unsettable
from mgsir.scenarios.links import VIEW_FIELDS
from mgsir.scenarios.parameters import PARAMETERS, PER_GROUP, SLIDERS
from mgsir.scenarios.ranges import number_kind
from mgsir.web.widgets import attributes

# For a callback of its own: `address.read_link` turns this state into a Link.
LINK = State("link", "data")

# A field's new text, several texts for `pin` and `vary`, or None to remove the field.
Changes = Mapping[str, str | Sequence[str] | None]


def edit(changes: Changes) -> None:
    """Change the link from within a callback. `preset` first clears the scenario's fields."""
    set_props("edits", {"data": dict(changes)})


def edit_button(
    label: Any, changes: Changes, *, toggle: bool = False, className: str = "button"
) -> html.Button:
    """A `toggle` shows as pressed while the link has these values."""
    marks = attributes(data_edit=changes, **{"aria_pressed": False} if toggle else {})
    return html.Button(label, className=className, type="button", **marks)


def text_field(
    name: str, place: str, label: Any = None, help: str | None = None, placeholder: str = ""
) -> html.Div:
    """A parameter or a view field, with its error. `place` tells its controls apart."""
    if parameter := PARAMETERS.get(name):
        label, help = label or _title(name), parameter.help if help is None else help
        if isinstance(parameter.kind, Choice):
            return choice_field(name, place, label, {x: x for x in parameter.kind.options}, help)
    box = dmc.TextInput(
        id=_id(name, "text", place), label=label, placeholder=placeholder, **_TEXT_BOX
    )
    # What an emptied box stands for.
    marks = {"data_empty": "remove"} if name in VIEW_FIELDS else {}
    if parameter and isinstance(parameter.kind, Unsettable):
        marks = {"data_empty": "none"}
    # In a list, a comma parts the groups. Elsewhere it is a decimal comma.
    if parameter and number_kind(name) and name not in PER_GROUP:
        marks["data_number"] = "true"
    return _field(name, [_control(box, **marks), *_notes(help)])


def choice_field(
    name: str, place: str, label: Any, options: Mapping[str, str], help: str | None = None
) -> html.Div:
    return _field(name, [_select(_id(name, "choice", place), label, options), *_notes(help)])


def slider_field(name: str) -> html.Div:
    parameter, slider = PARAMETERS[name], SLIDERS[name]
    label = f"{parameter.label} ({parameter.symbol})"
    named = attributes(aria_label=f"{label}, typed")
    box = dmc.TextInput(id=_id(name, "text", "main"), **_TEXT_BOX, **named)
    track = dmc.Slider(
        id=_id(name, "slider", "main"),
        min=slider.low,
        max=slider.high,
        step=slider.step,
        value=slider.low,
        updatemode="drag",
        label=None,
        thumbLabel=label,
        size="sm",
        thumbSize=16,
    )
    parts = [
        html.Span(_title(name), className="label", title=parameter.help),
        _control(box, data_number=True),
        _control(track, data_range=[slider.low, slider.high]),
    ]
    return _field(name, [*parts, meaning(name), *_notes()], "slider-field")


def goal_field(goals: Mapping[str, str]) -> html.Div:
    kind = _select(_id("goal", "goalKind", "main"), "Goal", goals)
    named = attributes(aria_label="The goal's value")
    box = dmc.TextInput(id=_id("goal", "goalValue", "main"), **_TEXT_BOX, **named)
    return _field("goal", [kind, _control(box), meaning("goal"), *_notes()], "goal-field")


def meaning(name: str) -> html.P:
    return html.P(className="meaning", **attributes(data_meaning=name))


_TEXT_BOX: dict[str, Any] = {"value": "", "size": "xs", "spellCheck": False, "autoComplete": "off"}


def _title(name: str) -> list[Any]:
    parameter = PARAMETERS[name]
    symbol = [" ", html.Span(parameter.symbol, className="symbol")] if parameter.symbol else []
    listed = name in PER_GROUP and name not in SLIDERS
    return [parameter.label, *symbol, *([html.Small(" per group")] if listed else [])]


def _id(name: str, control: str, place: str) -> dict[str, str]:
    return {"field": name, "control": control, "place": place}


def _select(id: dict[str, str], label: Any, options: Mapping[str, str]) -> html.Div:
    data = [{"value": value, "label": text} for value, text in options.items()]
    inline = {"withinPortal": False, "keepMounted": False}
    return _control(
        dmc.Select(
            id=id, label=label, data=data, size="xs", allowDeselect=False, comboboxProps=inline
        )
    )


def _control(component: Any, **marks: Any) -> html.Div:
    marked = attributes(data_control=component.id, **marks)
    return html.Div(component, className=f"control-{component.id['control']}", **marked)


def _notes(help: str | None = None) -> list[html.P]:
    error = html.P(className="field-error", role="alert")
    return [error, html.P(help, className="meaning")] if help else [error]


def _field(name: str, children: list[Any], className: str = "") -> html.Div:
    return html.Div(children, className=f"field {className}", **attributes(data_field=name))
