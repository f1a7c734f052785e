"""Scenario files and lockdown files, however they were saved."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mgsir.errors import InvalidInput
from mgsir.scenarios.documents import document_values
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import Plan, read_plan
from mgsir.scenarios.text import parse_json
from mgsir.tables.decoding import MAX_FILE_BYTES, check_size, decode
from mgsir.tables.lockdowns import read_lockdown_table
from mgsir.tables.reading import Reading
from mgsir.tables.workbooks import is_workbook


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's content, up to the size limit."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InvalidInput.at("file", f"{os.fspath(path)!r} can't be read: {reason}.") from None
    check_size(len(data), Reading("file", Path(path).name))
    return data


def read_scenario_file(data: bytes, filename: str) -> dict[str, Any]:
    """The parameters and view fields in a scenario file or a saved result, unchecked."""
    reading = Reading("scenario", filename)
    if is_workbook(data):
        raise reading.error("there is a workbook, but a scenario file is JSON.")
    return document_values(_parse(decode(data, reading), reading))


def read_lockdown_file(data: bytes, filename: str, scenario: Scenario) -> Plan:
    """The plan in a JSON file, a saved result or a table."""
    reading = Reading("lockdown", filename)
    text = "" if is_workbook(data) else decode(data, reading).lstrip()
    if not (text.startswith(("{", "[")) or filename.lower().endswith(".json")):
        return read_plan(
            read_lockdown_table(data, Reading("lockdown", filename), scenario), scenario
        )
    plan = _parse(text, reading)
    in_scenario_file = isinstance(plan, Mapping) and "lockdown" in plan and "edges" not in plan
    if in_scenario_file and set(plan) != set(scenario.groups):
        plan = plan["lockdown"]
    return read_plan(plan, scenario)


def _parse(text: str, reading: Reading) -> Any:
    try:
        return parse_json(text)
    except ValueError as error:
        raise reading.error(str(error)) from None
