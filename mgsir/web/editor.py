"""A small table of boxes that shows and writes one field of the link. See controls/editor.js.

Only a valid table reaches the link. A faulty one stays as it was typed, with a message.
"""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from dash import html

from mgsir.errors import InvalidInput
from mgsir.scenarios.links import Link
from mgsir.scenarios.text import quote
from mgsir.web.actions import Action, Reply, Request, link_fields
from mgsir.web.channels import Channel
from mgsir.web.views import View
from mgsir.web.widgets import attributes

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Box:
    """A column of text boxes, or of choices if it has `options`."""

    label: str
    unit: str = ""
    options: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Form:
    noun: str  # what one row is
    boxes: Sequence[Box]
    rows: Rows
    # A new row's texts. None in the first box stands for the next day or unused choice.
    new_row: Sequence[str | None] | None = None

    def spell(self) -> str:
        return json.dumps(asdict(self))


class Position(NamedTuple):
    row: int
    column: int

    def fault(self, message: str) -> InvalidInput:
        return InvalidInput.at(f"{self.row},{self.column}", message)

    def number(self, rows: Rows, what: str, *, in_percent: bool = False) -> float:
        """The browser has respelt what was typed. Decimal keeps 7% at exactly 0.07."""
        text = rows[self.row][self.column].strip()
        try:
            typed = Decimal(text)
            if math.isfinite(number := float(typed.scaleb(-2 * in_percent))):
                return number + 0.0
        except (ArithmeticError, ValueError):
            pass
        raise self.fault(f"{what} needs a number" + (f", not {quote(text)}." if text else "."))


class Editor:
    """`show` gives a link's form, and `read` the link with the typed rows in its `field`."""

    def __init__(
        self, field: str, show: Callable[[Link], Form], read: Callable[[Link, Rows], Link]
    ) -> None:
        self.field, self.show, self.read = field, show, read
        self.id = f"{field}-editor"
        self.action = Action(f"{field}-typed", self._check)
        self.view = View(
            f"{field}-form",
            lambda link, ask: [show(link).spell()],
            outputs=[(self.id, "data-rows")],
        )

    def layout(self) -> html.Div:
        marks = attributes(data_editor=self.action.name)
        table = self.view.region(id=self.id, className="editor", **marks)
        return html.Div([self.view.status("silent"), table, self.action.status()])

    def channels(self) -> list[Channel]:
        return self.view.channels() + self.action.channels()

    def _check(self, request: Request) -> Reply:
        link, rows = request.link, request.values.get("rows")
        if not _is_table(rows, len(self.show(link).boxes)):
            raise InvalidInput.at("rows", "The table no longer fits the scenario.")
        changed = self.read(link, request.values["rows"])
        return {"edit": link_fields(changed, self.field), "form": self.show(changed).spell()}


def _is_table(rows: Any, width: int) -> bool:
    return (
        isinstance(rows, list)
        and bool(rows)
        and all(isinstance(row, list) and len(row) == width for row in rows)
        and all(isinstance(text, str) for row in rows for text in row)
    )
