"""A fixed plan under parameters that turn out otherwise."""

import numbers
import warnings
from typing import Any

import numpy as np

from mgsir.analysis.plans import optimum, without_goal
from mgsir.analysis.tasks import Answer, Runner, Task, answers
from mgsir.analysis.variation import Vary, read_ranges, varied
from mgsir.errors import InvalidInput, TooLarge
from mgsir.model.result import Outcome, Record, Report
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import Plan, read_plan
from mgsir.scenarios.ranges import Range, number_kind
from mgsir.scenarios.text import quote
from mgsir.solvers.checking import CAP_TOLERANCE

DEFAULT_SAMPLES = 256
MAX_SAMPLES = 4096
SAMPLES_PER_TASK = 32
CURVE_POINTS = 157
PERCENTILES = (5, 25, 50, 75, 95)
# These guide the planner or the display, so they can't change what a fixed plan does.
NO_EFFECT = (
    "max_deaths", "max_loss", "chi", "max_load", "max_lockdown", "exit_threshold", "phases",
    "start_day", "population", "gdp",
)  # fmt: skip


class Sample(Outcome):
    values: dict[str, float]  # a factor, where the range is relative
    peak_load: float
    misses_goal: bool | None


class Swing(Record):
    """The outcomes with one parameter at each end of its range and the others unchanged."""

    parameter: str
    range: str
    low: Outcome
    high: Outcome


class Stress(Report):
    vary: list[str]
    seed: int
    lockdown: dict[str, Any] | None  # the plan that was given; None is the optimum
    planned: Outcome
    planned_peak_load: float
    share_missing_goal: float | None  # None if there is no cap to miss
    # {"deaths" | "economic_loss" | "peak_load": {"p5": …, "p25", "p50", "p75", "p95"}}
    percentiles: dict[str, dict[str, float]]
    days: list[float]
    # {"infected" | "load" | "dead": {"planned" | "p5" | …: a value for each day}}
    bands: dict[str, dict[str, list[float]]]
    tornado: list[Swing]  # the widest swing in deaths first
    samples: list[Sample]


def default_ranges(scenario: Scenario) -> list[Range]:
    """r0, theta and fatality by ±20%, less where that would pass a bound."""
    ranges = []
    for name in ("r0", "theta", "fatality"):
        bounds, largest = number_kind(name), float(np.max(getattr(scenario, name)))
        assert bounds
        room = int(1000 * bounds.high / largest) / 1000 if 1.2 * largest > bounds.high else 1.2
        ranges.append(Range(name, 0.8, room, relative=True))
    return ranges


def stress(
    runner: Runner,
    scenario: Scenario,
    vary: Vary = (),
    plan: Plan | None = None,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
) -> Stress:
    """`plan` defaults to the scenario's optimum."""
    ranges = read_ranges(vary, scenario) or default_ranges(scenario)
    _check(scenario, ranges, samples, seed)
    given = plan and plan.to_dict(scenario.groups)
    if plan is None:
        best = optimum(runner, scenario)
        plan = read_plan({"edges": best.edges, "levels": best.lockdown}, scenario)

    drawn, count = _sobol(ranges, int(samples), int(seed)), len(ranges)
    ends = [
        [end if k == i else None for k in range(count)]
        for i, span in enumerate(ranges)
        for end in (span.low, span.high)
    ]
    rows = [[None] * count, *ends, *drawn]
    stride = int(np.ceil(scenario.vaccine_day / (CURVE_POINTS - 1)))
    days = [*np.arange(0.0, scenario.vaccine_day, stride).tolist(), scenario.vaccine_day]
    shared = {
        "lockdown": plan.to_dict(scenario.groups),
        "vary": list(map(str, ranges)),
        "days": days,
    }
    tasks = [
        Task("replay", without_goal(scenario), shared | {"samples": rows[i : i + SAMPLES_PER_TASK]})
        for i in range(0, len(rows), SAMPLES_PER_TASK)
    ]
    planned, *others = (run for answer in answers(runner, tasks) for run in answer["runs"])
    swung, runs = others[: len(ends)], others[len(ends) :]

    def spread(name: str) -> dict[str, object]:
        values = np.percentile([run[name] for run in runs], PERCENTILES, axis=0).tolist()
        return {f"p{p}": value for p, value in zip(PERCENTILES, values, strict=True)}

    misses = [_misses_goal(scenario, run) for run in runs]
    swings = [
        Swing(parameter=span.name, range=str(span), low=Outcome(**low), high=Outcome(**high))
        for span, low, high in zip(ranges, swung[::2], swung[1::2], strict=True)
    ]
    names = [span.name for span in ranges]
    return Stress.model_validate(
        {
            "scenario": scenario,
            "vary": shared["vary"],
            "seed": seed,
            "lockdown": given,
            "planned": planned,
            "planned_peak_load": planned["peak_load"],
            "share_missing_goal": None if None in misses else misses.count(True) / len(misses),
            "percentiles": {x: spread(x) for x in ("deaths", "economic_loss", "peak_load")},
            "days": days,
            "bands": {x: {"planned": planned[x]} | spread(x) for x in ("infected", "load", "dead")},
            "tornado": sorted(swings, key=lambda x: -abs(x.high.deaths - x.low.deaths)),
            "samples": [
                run | {"values": dict(zip(names, row, strict=True)), "misses_goal": missed}
                for run, row, missed in zip(runs, drawn, misses, strict=True)
            ],
        }
    )


def _check(scenario: Scenario, ranges: list[Range], samples: int, seed: int) -> None:
    for span in ranges:
        if span.name in NO_EFFECT:
            raise InvalidInput.at("vary", f"{span.name} doesn't change what a fixed plan does.")
        if span.count is not None:
            raise InvalidInput.at("vary", f"{span} has a count, which only a sweep takes.")
    for end in ("low", "high"):
        varied(scenario, [(span, getattr(span, end)) for span in ranges])
    if not isinstance(seed, numbers.Integral) or seed < 0:
        raise InvalidInput.at("seed", f"{quote(seed)} is not a whole number from 0 up.")
    whole = isinstance(samples, numbers.Integral)
    if not whole or not 2 <= samples <= MAX_SAMPLES:
        error = TooLarge if whole and samples > MAX_SAMPLES else InvalidInput
        raise error.at("samples", f"{quote(samples)} is not allowed. Allowed: 2 to {MAX_SAMPLES}.")


def _sobol(ranges: list[Range], samples: int, seed: int) -> list[list[float]]:
    # scipy.stats is slow to import and large, and nothing else needs it.
    from scipy.stats import qmc

    with warnings.catch_warnings():
        # Counts that aren't a power of 2 are slightly less even, which is the user's choice.
        warnings.simplefilter("ignore", UserWarning)
        unit = qmc.Sobol(len(ranges), rng=seed).random(samples)
    low, high = np.array([(span.low, span.high) for span in ranges]).T
    return (low + unit * (high - low)).tolist()


def _misses_goal(scenario: Scenario, run: Answer) -> bool | None:
    s = scenario
    caps = {"deaths": s.max_deaths, "economic_loss": s.max_loss, "peak_load": s.max_load}
    over = [run[name] > cap * (1 + CAP_TOLERANCE) for name, cap in caps.items() if cap is not None]
    return any(over) if over else None
