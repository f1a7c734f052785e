"""Plans to start from, and keeping a plan in step with a scenario that changes."""

from contextlib import suppress
from typing import Any

from mgsir.errors import InvalidInput
from mgsir.scenarios.parameters import MAX_HORIZON, SHARES, ByGroup, Scenario
from mgsir.scenarios.plans import Plan, Schedule, Trigger, read_plan
from mgsir.scenarios.text import parse_json

MONTH = 30.0
CONSTANT_LEVEL = 0.4
ON_LOAD, OFF_LOAD = 0.03, 0.01


def templates(scenario: Scenario) -> dict[str, Plan]:
    """Familiar plans, by name, within the scenario's limits."""
    strictest, end = scenario.max_lockdown, scenario.vaccine_day
    free = (0.0,) * len(strictest)
    shielded = tuple(
        most if group in scenario.vulnerable else 0.0
        for group, most in zip(scenario.groups, strictest, strict=True)
    )
    constant = tuple(min(CONSTANT_LEVEL, most) for most in strictest)
    return {
        "No lockdown": Schedule((0.0, end), (free,)),
        "A constant level": Schedule((0.0, end), (constant,)),
        "One month, then release": _until(end, [0.0, MONTH], [strictest, free]),
        "Shield the vulnerable": Schedule((0.0, end), (shielded,)),
        "On and off with hospital load": Trigger(ON_LOAD, OFF_LOAD, strictest),
    }


def fit_plan(text: str, scenario: Scenario) -> Plan:
    """A plan that was spelt for another vaccine day, other groups or other limits.

    The last phase follows the vaccine day, and levels are held to the strictest possible. Renamed
    groups keep their levels, and new ones have none. Any other fault raises InvalidInput.
    """
    with suppress(InvalidInput):
        return read_plan(text, scenario)
    with suppress(ValueError, TypeError, InvalidInput):
        return read_plan(_fit(text, scenario), scenario)
    return read_plan(text, scenario)


def _fit(text: str, scenario: Scenario) -> Plan:
    given: Any = parse_json(text) if text.lstrip().startswith("{") else text
    match given:
        case {"edges": [*starts, _], "levels": dict(levels)} if len(starts) <= MAX_HORIZON:
            rows = [
                _fit_levels(row, levels, scenario) for row in zip(*levels.values(), strict=True)
            ]
            return _until(scenario.vaccine_day, starts, rows)
        case {"on_load": on, "off_load": off, "level": level}:
            return Trigger(on, off, _fit_levels(level, {}, scenario))
        case level:
            return Schedule((0.0, scenario.vaccine_day), (_fit_levels(level, {}, scenario),))


def _fit_levels(given: Any, names: dict[str, Any], scenario: Scenario) -> ByGroup:
    levels, groups = SHARES.read(given, None), scenario.groups
    if len(set(levels)) == 1:
        levels = levels[:1] * len(groups)
    elif names and (len(names) != len(groups) or set(names) == set(groups)):
        by_name = dict(zip(names, levels, strict=True))
        levels = [by_name.get(group, 0.0) for group in groups]
    padded = [*levels, *[0.0] * len(groups)]
    return tuple(map(min, padded, scenario.max_lockdown))


def _until(end: float, starts: list[float], levels: list[ByGroup]) -> Schedule:
    kept = [(day, row) for day, row in zip(starts, levels, strict=True) if day < end]
    return Schedule((*(day for day, _ in kept), end), tuple(row for _, row in kept))
