"""An action answers one gesture, such as a download. See assets/scripts/core/actions.js."""

import base64
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import html

from mgsir.errors import Busy, Error, InvalidInput, TooLarge
from mgsir.scenarios.links import Link, from_query, to_fields, to_query
from mgsir.web.address import message, read_link
from mgsir.web.channels import Ask, Channel, Response, Unfinished, not_yet, status_line
from mgsir.web.channels import Reply as Reply
from mgsir.web.widgets import attributes

# A scenario's JSON is read in the web process, so these files get less room than tables do.
MAX_UPLOAD_BYTES = 4 * 2**20


@dataclass(frozen=True)
class Request:
    values: dict[str, Any]  # the form's entries by name, the button's values, `link` and `server`
    ask: Ask

    @property
    def link(self) -> Link:
        try:
            return read_link(self.values.get("link"))
        except InvalidInput:
            raise InvalidInput.at("link", "First put right the fault named above.") from None

    def text(self, name: str) -> str:
        if not isinstance(value := self.values.get(name), str):
            raise InvalidInput.at(name, f"The request lacks its {name}.")
        return value

    def number(self, name: str) -> float | None:
        """None for an empty box."""
        value = self.values.get(name)
        if value is not None and type(value) not in (int, float):
            raise InvalidInput.at(name, "This needs a number.")
        return value

    def file(self, name: str = "file", most_bytes: int = MAX_UPLOAD_BYTES) -> tuple[bytes, str]:
        """The content and the name of a chosen file."""
        match self.values.get(name):
            case {"name": str(filename), "content": str(content)}:
                if len(content) > 4 * (most_bytes + 2) // 3:
                    raise TooLarge.at(name, f"The file is larger than {most_bytes // 2**20} MB.")
                try:
                    return base64.b64decode(content, validate=True), filename
                except ValueError:
                    raise InvalidInput.at(name, "The file was damaged on its way.") from None
        raise InvalidInput.at(name, "Choose a file first.")


@dataclass(frozen=True)
class Action:
    """`run(request)` gives a reply, whose keys the browser carries out.

    `edit` changes the link, `file` (from `download`) is saved, `message` goes to the status
    line, `show` becomes the children below it, and `next` ({action, values}) is run afterwards.
    Other keys go to the script that ran the action. An InvalidInput marks the entries it names.
    """

    name: str
    run: Callable[[Request], Reply]

    def status(self) -> html.Div:
        """Shows progress, errors and `show`. The action needs it."""
        line = status_line(self.name, data_action=self.name)
        shown = html.Div(id=f"{self.name}-content", className="stack", disable_n_clicks=True)
        return html.Div([line, shown], className="action")

    def form(self, *children: Any, className: str = "form") -> html.Div:
        """A button inside it sends its entries (`fields.entry`), and Enter presses the first."""
        return html.Div(list(children), className=className, **attributes(data_form=self.name))

    def button(
        self, label: str, className: str = "button", *, name: str = "", **values: Any
    ) -> html.Button:
        """Sends `values`. `name` is for screen readers, where the label alone says too little."""
        marks = attributes(data_run={"action": self.name, "values": values})
        marks |= attributes(aria_label=name) if name else {}
        return html.Button(label, className=className, type="button", **marks)

    def file_button(
        self, label: str, accept: str, most_bytes: int = MAX_UPLOAD_BYTES
    ) -> html.Button:
        """Asks for a file, and sends it as `file`."""
        run = {"action": self.name, "values": {}, "accept": accept, "mostBytes": most_bytes}
        return html.Button(label, className="button", type="button", **attributes(data_run=run))

    def channels(self) -> list[Channel]:
        return [Channel(self.name, [(f"{self.name}-content", "children")], self.respond)]

    def respond(self, request: dict[str, Any], session: str) -> Response:
        try:
            reply = {"status": "done"} | self.run(Request(request, Ask(session)))
        except (Unfinished, Busy) as reason:
            return not_yet(reason)
        except InvalidInput as error:
            reply = {"status": "failed", "message": message(error), "fields": error.fields}
        except Error as error:
            reply = {"status": "failed", "message": str(error)}
        return [reply.pop("show", None)], reply


def download(name: str, content: bytes) -> Reply:
    file = {"name": name, "content": base64.b64encode(content).decode()}
    return {"file": file, "message": f"Saved {name}."}


def link_fields(link: Link, *names: str) -> dict[str, list[str]]:
    """The link's fields, or those named, as an edit. Refuses a link too long to open again."""
    try:
        from_query(to_query(link))
    except TooLarge:
        raise TooLarge.at("link", "This is more than a link can hold.") from None
    fields: dict[str, list[str]] = {name: [] for name in names}
    for name, text in to_fields(link):
        if name in names or not names:
            fields.setdefault(name, []).append(text)
    return fields
