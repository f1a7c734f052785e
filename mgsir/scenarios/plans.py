"""Lockdown plans that a user gives, to be simulated."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from mgsir.errors import InvalidInput
from mgsir.scenarios.kinds import Number
from mgsir.scenarios.parameters import MAX_HORIZON, SHARE, SHARES, ByGroup, Scenario
from mgsir.scenarios.text import parse_json, quote, spell_json


@dataclass(frozen=True)
class Schedule:
    """K periods between K + 1 `edges`; `levels[k][j]` is group j's lockdown in period k."""

    edges: tuple[float, ...]
    levels: tuple[ByGroup, ...]

    def to_dict(self, groups: tuple[str, ...]) -> dict[str, Any]:
        by_group = map(list, zip(*self.levels, strict=True))
        return {"edges": list(self.edges), "levels": dict(zip(groups, by_group, strict=True))}


@dataclass(frozen=True)
class Trigger:
    """Checked weekly: on once hospital load reaches `on_load`, off once it is at `off_load`."""

    on_load: float
    off_load: float
    level: ByGroup

    def to_dict(self, groups: tuple[str, ...]) -> dict[str, Any]:
        return {"on_load": self.on_load, "off_load": self.off_load, "level": list(self.level)}


Plan = Schedule | Trigger


def read_plan(lockdown: Any, scenario: Scenario) -> Plan:
    """Check a lockdown in any of its public forms against a scenario. None is no lockdown."""
    try:
        if isinstance(lockdown, Plan):
            lockdown = lockdown.to_dict(scenario.groups)
        if isinstance(lockdown, str) and lockdown.lstrip().startswith("{"):
            lockdown = parse_json(lockdown)
        if not isinstance(lockdown, Mapping):
            unset = lockdown is None or (isinstance(lockdown, str) and lockdown == "none")
            levels = _levels(0 if unset else lockdown, scenario)
            return Schedule((0.0, scenario.vaccine_day), (levels,))
        return _from_mapping(lockdown, scenario)
    except ValueError as error:
        raise InvalidInput.at("lockdown", str(error)) from None


def spell_plan(plan: Plan, scenario: Scenario) -> str:
    if isinstance(plan, Schedule) and len(plan.levels) == 1:
        return SHARES.spell(plan.levels[0])
    return spell_json(plan.to_dict(scenario.groups))


def _from_mapping(lockdown: Mapping[str, Any], scenario: Scenario) -> Plan:
    if set(lockdown) == {"on_load", "off_load", "level"}:
        on, off = SHARE.check(lockdown["on_load"]), SHARE.check(lockdown["off_load"])
        if off > on:
            raise ValueError(f"off_load ({off:g}) must not be above on_load ({on:g}).")
        return Trigger(on, off, _levels(lockdown["level"], scenario))
    if set(lockdown) == {"edges", "levels"}:
        return _schedule(lockdown["edges"], lockdown["levels"], scenario)
    if "edges" in lockdown and "lockdown" in lockdown:
        return _schedule(lockdown["edges"], lockdown["lockdown"], scenario)
    if set(lockdown) == set(scenario.groups):
        return read_plan([lockdown[group] for group in scenario.groups], scenario)
    raise ValueError(
        f"{quote(list(lockdown))} are not the parts of a plan. "
        "Give edges and levels, or on_load, off_load and level."
    )


def _schedule(edges: Any, levels: Any, scenario: Scenario) -> Schedule:
    days = tuple(Number(0, 10 * MAX_HORIZON).check(day) for day in _sequence(edges, "edges"))
    _check_edges(days, scenario.vaccine_day)
    if not isinstance(levels, Mapping) or set(levels) != set(scenario.groups):
        given = quote(list(levels) if isinstance(levels, Mapping) else levels)
        raise ValueError(f"levels must name each of {', '.join(scenario.groups)}, not {given}.")
    columns = [_sequence(levels[group], f"the levels of {group}") for group in scenario.groups]
    for group, column in zip(scenario.groups, columns, strict=True):
        if len(column) != len(days) - 1:
            raise ValueError(f"{group} has {len(column)} levels for {len(days) - 1} phases.")
    rows = []
    for day, row in zip(days, zip(*columns, strict=True), strict=False):
        try:
            rows.append(_levels(row, scenario))
        except ValueError as error:
            raise ValueError(f"from day {day:g}, {error}") from None
    return Schedule(days, tuple(rows))


def _check_edges(days: tuple[float, ...], vaccine_day: float) -> None:
    if not 2 <= len(days) <= MAX_HORIZON + 1:
        raise ValueError(f"edges must list 2 to {MAX_HORIZON + 1:,} days, not {len(days):,}.")
    if days[0] != 0:
        raise ValueError(f"the plan leaves a gap from day 0 to day {days[0]:g}. Start on day 0.")
    for day in days[:-1]:
        if day >= vaccine_day:
            raise ValueError(
                f"the phase from day {day:g} is past the vaccine on day {vaccine_day:g}."
            )
    for earlier, later in pairwise(days):
        if later <= earlier:
            raise ValueError(
                f"phases overlap: day {later:g} follows day {earlier:g}. "
                "Each phase must start after the one before."
            )
    if days[-1] != vaccine_day:
        fault = "passes" if days[-1] > vaccine_day else "leaves a gap before"
        raise ValueError(
            f"the plan ends on day {days[-1]:g}, so it {fault} the vaccine on day {vaccine_day:g}."
        )


def _sequence(value: Any, name: str) -> list[Any]:
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        raise ValueError(f"{name} must be a list, not {quote(value)}.")
    return list(value)


def _levels(value: Any, scenario: Scenario) -> ByGroup:
    levels: ByGroup = SHARES.read(value, scenario.groups)
    for group, level, most in zip(scenario.groups, levels, scenario.max_lockdown, strict=True):
        if level > most:
            raise ValueError(
                f"{level:g} for {group} is above the strictest possible lockdown, {most:g} "
                "(max_lockdown)."
            )
    return levels
