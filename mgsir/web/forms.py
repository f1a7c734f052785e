"""A user's own plan, and a stress test's ranges, as tables to type in."""

from dataclasses import replace
from decimal import Decimal

from mgsir.analysis.stress_tests import NO_EFFECT, default_ranges
from mgsir.analysis.variation import varied
from mgsir.errors import InvalidInput
from mgsir.scenarios.links import Link
from mgsir.scenarios.parameters import PARAMETERS, SLIDERS, ByGroup, Scenario
from mgsir.scenarios.plans import Schedule, Trigger, read_plan
from mgsir.scenarios.ranges import Range, number_kind, read_range
from mgsir.scenarios.text import spell_number
from mgsir.web.editor import Box, Cell, Form, Rows

ENDS = {"relative": "× its value", "absolute": "as typed"}
VARIABLE = [
    name
    for name in dict.fromkeys(["r0", "fatality", "infectious_days", *SLIDERS, *PARAMETERS])
    if number_kind(name) and name not in (*NO_EFFECT, "share")
]


def plan_form(link: Link) -> Form:
    plan = read_plan(link.lockdown, link.scenario)
    groups = [Box(group, "%") for group in link.scenario.groups]
    if isinstance(plan, Trigger):
        loads = [Box("On at load", "%"), Box("Off at load", "%")]
        row = [_percent(x) for x in (plan.on_load, plan.off_load, *plan.level)]
        return Form("Rule", [*loads, *groups], [row])
    rows = [
        [spell_number(day), *map(_percent, levels)]
        for day, levels in zip(plan.edges, plan.levels, strict=False)
    ]
    return Form("Phase", [Box("From day"), *groups], rows, [None, *["0"] * len(groups)])


def read_plan_form(link: Link, rows: Rows) -> Link:
    read = _trigger if isinstance(link.lockdown, Trigger) else _schedule
    return replace(link, lockdown=read_plan(read(rows, link.scenario), link.scenario))


def _schedule(rows: Rows, scenario: Scenario) -> Schedule:
    days: list[float] = []
    levels = []
    for i in range(len(rows)):
        cell, phase = Cell(i, 0), f"Phase {i + 1}"
        day = cell.number(rows, f"{phase}'s first day")
        starts = f"{phase} starts on day {day:g}"
        if not days and day:
            fault = "which leaves a gap before it" if day > 0 else "before the epidemic does"
            raise cell.fault(f"{starts}, {fault}. Start on day 0, at 0% if you like.")
        if days and day <= days[-1]:
            raise cell.fault(f"{starts}, so it overlaps phase {i}. Start after day {days[-1]:g}.")
        if day >= scenario.vaccine_day:
            raise cell.fault(
                f"{starts}, but the vaccine ends the epidemic on day {scenario.vaccine_day:g}. "
                "Start earlier, or remove the phase."
            )
        days.append(day)
        levels.append(_levels(rows, Cell(i, 1), phase, scenario))
    return Schedule((*days, scenario.vaccine_day), tuple(levels))


def _trigger(rows: Rows, scenario: Scenario) -> Trigger:
    on, off = (Cell(0, x).number(rows, "The hospital load", in_percent=True) for x in (0, 1))
    if not 0 <= on <= 1:
        raise Cell(0, 0).fault("A hospital load lies between 0% and 100%.")
    if not 0 <= off <= on:
        raise Cell(0, 1).fault(
            f"The load that ends a lockdown must lie between 0% and the {_percent(on)}% "
            "that starts one."
        )
    return Trigger(on, off, _levels(rows, Cell(0, 2), "The rule", scenario))


def _levels(rows: Rows, first: Cell, owner: str, scenario: Scenario) -> ByGroup:
    levels = []
    for j, (group, most) in enumerate(zip(scenario.groups, scenario.max_lockdown, strict=True)):
        cell, what = Cell(first.row, first.column + j), f"{owner}'s lockdown of {group}"
        levels.append(cell.number(rows, what, in_percent=True))
        if not 0 <= levels[-1] <= most:
            reason = " The rest are essential workers." if most < min(levels[-1], 1) else ""
            raise cell.fault(f"{what} must lie between 0% and {_percent(most)}%.{reason}")
    return tuple(levels)


def _percent(share: float) -> str:
    return f"{Decimal(repr(float(share))).scaleb(2).normalize():f}"


def ranges_form(link: Link) -> Form:
    ranges = list(map(read_range, link.vary)) or default_ranges(link.scenario)
    names = [*VARIABLE, *(span.name for span in ranges)]
    parameters = Box("Parameter", options={name: PARAMETERS[name].label for name in names})
    rows = [
        [
            x.name,
            spell_number(x.low),
            spell_number(x.high),
            "relative" if x.relative else "absolute",
        ]
        for x in ranges
    ]
    boxes = [parameters, Box("From"), Box("To"), Box("Taken", options=ENDS)]
    return Form("Range", boxes, rows, [None, "0.8", "1.2", "relative"])


def read_ranges_form(link: Link, rows: Rows) -> Link:
    ranges: list[Range] = []
    for i, (name, *_, ends) in enumerate(rows):
        if name not in VARIABLE:
            raise Cell(i, 0).fault("This parameter doesn't change what a fixed plan does.")
        label, relative = PARAMETERS[name].label, ends == "relative"
        if name in [span.name for span in ranges]:
            raise Cell(i, 0).fault(f"{label} is varied twice.")
        if relative and getattr(link.scenario, name) in (None, 0, (0,) * len(link.scenario.groups)):
            raise Cell(i, 3).fault(f"{label} has no value to multiply. Take the ends as typed.")
        low, high = (Cell(i, x).number(rows, f"Range {i + 1}") for x in (1, 2))
        if low > high:
            raise Cell(i, 1).fault(f"{label}: the low end is above the high end.")
        span = Range(name, low, high, relative=relative)
        for column, end in ((1, low), (2, high)):
            try:
                varied(link.scenario, [(span, end)])
                read_range(str(replace(span, low=end, high=end)))
            except InvalidInput as error:
                reason = error.problems[0].message.partition(" To multiply")[0]
                raise Cell(i, column).fault(f"{label}: {reason}") from None
        ranges.append(span)
    return replace(link, vary=tuple(map(str, ranges)))
