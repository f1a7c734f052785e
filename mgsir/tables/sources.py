"""A SOURCE, as the command line and Python take it: a preset's name, a file or a link."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mgsir.errors import InvalidInput
from mgsir.scenarios.documents import document_values
from mgsir.scenarios.links import Link, from_fields, from_values, split_fields
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import Plan, read_plan
from mgsir.scenarios.presets import PRESETS
from mgsir.scenarios.text import quote, suggestion
from mgsir.scenarios.validation import overlay
from mgsir.tables.files import read_bytes, read_lockdown_file, read_scenario_file

Source = str | os.PathLike[str] | Scenario | Mapping[str, Any]


def read_source(source: Source, changes: Mapping[str, Any]) -> Link:
    """Changes are applied before the check, so that they can mend a faulty source."""
    values: Mapping[str, Any]
    if isinstance(source, Scenario):
        values = {"preset": source.preset, **source.changes()}
    elif isinstance(source, Mapping):
        values = document_values(source)
    elif not isinstance(source, str | os.PathLike):
        raise InvalidInput.at("source", f"{quote(source)} is not a preset, a file or a link.")
    elif source in PRESETS:
        values = {"preset": source}
    elif isinstance(source, str) and is_link(source):
        return from_fields(split_fields(source), changes)
    elif names_a_file(source):
        values = read_scenario_file(read_bytes(Path(source)), Path(source).name)
    else:
        raise InvalidInput.at(
            "preset",
            f"{quote(source)} is not a preset, a file or a link. "
            f"The presets are {', '.join(PRESETS)}.{suggestion(source, PRESETS)}",
        )
    return from_values(overlay(values, changes))


def read_lockdown(lockdown: Any, scenario: Scenario) -> Plan:
    """A plan in any of its forms, or the file that holds one."""
    if isinstance(lockdown, str | os.PathLike) and names_a_file(lockdown):
        return read_lockdown_file(read_bytes(Path(lockdown)), Path(lockdown).name, scenario)
    return read_plan(lockdown, scenario)


def is_link(text: str) -> bool:
    marked = "?" in text or "://" in text or ("=" in text and "&" in text)
    return marked and not os.path.isfile(text)  # noqa: PTH113


def names_a_file(text: str | os.PathLike[str]) -> bool:
    """Also a missing one, so that the message can say that it is missing."""
    # Unlike Path, os.path takes text of any length.
    if not isinstance(text, str) or os.path.isfile(text):  # noqa: PTH113
        return True
    return text.lower().endswith((".json", ".csv", ".tsv", ".txt", ".xlsx"))
