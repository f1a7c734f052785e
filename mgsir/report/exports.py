"""The documents that can be made of a link, each with all the solves that it needs."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from mgsir.analysis import plans
from mgsir.analysis.comparisons import comparison
from mgsir.analysis.delays import waiting
from mgsir.analysis.frontiers import Frontier, frontier
from mgsir.analysis.replication import replication
from mgsir.analysis.stress_tests import stress
from mgsir.analysis.tasks import Runner
from mgsir.errors import InfeasibleGoal, SolverFailure, TooLarge
from mgsir.report.comparison_view import comparison_document
from mgsir.report.document import Document
from mgsir.report.plan_views import plan_document, simplicity_sentence, verdict_sentence
from mgsir.report.stress_view import stress_document
from mgsir.report.views import replication_document
from mgsir.report.waiting_view import waiting_document
from mgsir.scenarios.links import Link, Pin
from mgsir.scenarios.parameters import Scenario

Builder = Callable[[Runner, Link], Document]

UNPINNED = "Now (not pinned)"
# With more groups, the fully targeted frontier would hold a file up for minutes.
MANY_GROUPS = 8
# A report does without a side solve that ends in one of these.
OPTIONAL = (InfeasibleGoal, SolverFailure, TooLarge)


def best_plan_report(runner: Runner, link: Link) -> Document:
    s, remarks, uniform, trade_off = link.scenario, [], None, None
    result = plans.optimum(runner, s)
    if s.phases is not None:
        remarks.append(simplicity_sentence(result, plans.optimum(runner, s.replace(phases=None))))
    with suppress(*OPTIONAL):
        uniform = plans.optimum(runner, s.replace(policy="uniform"))
    with suppress(*OPTIONAL):
        trade_off = _frontier(runner, s)
    return plan_document(
        result,
        link.start_date,
        uniform=uniform,
        frontier=trade_off,
        no_lockdown=plans.simulation(runner, s, None),
        remarks=remarks,
    )


def own_plan_report(runner: Runner, link: Link) -> Document:
    s, remarks, trade_off = link.scenario, [], None
    result = plans.simulation(runner, s, link.lockdown)
    with suppress(*OPTIONAL):
        remarks.append(verdict_sentence(s, plans.verdict(runner, _weekly(s), link.lockdown)))
        trade_off = _frontier(runner, s)
    document = plan_document(result, link.start_date, frontier=trade_off, remarks=remarks)
    # A result holds the weeks that an on/off rule led to, but the link should hold the rule.
    return replace(document, link=Link(s, link.lockdown, "my-plan", link.start_date))


def _best_plan_alone(runner: Runner, link: Link) -> Document:
    return plan_document(plans.optimum(runner, link.scenario), link.start_date)


def _own_plan_alone(runner: Runner, link: Link) -> Document:
    return plan_document(plans.simulation(runner, link.scenario, link.lockdown), link.start_date)


def compared(link: Link) -> tuple[Pin, ...]:
    """The pins, then the link's own scenario unless it is among them, all named apart."""
    pinned = link.scenario in [pin.scenario for pin in link.pins]
    named: dict[str, Scenario] = {}
    for pin in link.pins if pinned else (*link.pins, Pin(UNPINNED, link.scenario)):
        names = (f"{pin.name} ({n})" if n > 1 else pin.name for n in count(1))
        named[next(name for name in names if name not in named)] = pin.scenario
    return tuple(Pin(*entry) for entry in named.items())


def comparison_report(runner: Runner, link: Link) -> Document:
    pins, frontiers = compared(link), {}
    for pin in pins:
        with suppress(*OPTIONAL):
            own = frontier(runner, _weekly(pin.scenario), own_only=True)
            frontiers[pin.name] = next(iter(own.frontiers.values()))
    document = comparison_document(comparison(runner, pins), frontiers)
    return replace(document, link=Link(link.scenario, tab="compare", pins=link.pins))


def _frontier(runner: Runner, scenario: Scenario) -> Frontier:
    return frontier(runner, _weekly(scenario), own_only=len(scenario.groups) > MANY_GROUPS)


def _weekly(scenario: Scenario) -> Scenario:
    return scenario.replace(phases=None, solver="ipopt")


class Export(NamedTuple):
    title: str
    holds: str
    build: Builder
    # Enough for CSV and JSON, which needn't wait for frontiers.
    build_data: Builder | None = None

    def builder(self, suffix: str) -> Builder:
        return (suffix in (".csv", ".json") and self.build_data) or self.build


EXPORTS = {
    "best-plan": Export(
        "The best plan",
        "The answer, the plan, its curves and the frontiers.",
        best_plan_report,
        _best_plan_alone,
    ),
    "my-plan": Export(
        "My plan", "Its outcome, and how far it is from the best.", own_plan_report, _own_plan_alone
    ),
    "stress-test": Export(
        "Stress test of the best plan",
        "The spread of outcomes, and every sample.",
        lambda runner, link: stress_document(stress(runner, link.scenario, link.vary)),
    ),
    "my-plan-stress-test": Export(
        "Stress test of my plan",
        "The same ranges, with your plan held fixed.",
        lambda runner, x: stress_document(stress(runner, x.scenario, x.vary, x.lockdown)),
    ),
    "waiting": Export(
        "The cost of waiting",
        "The best plan's outcome for each week of delay.",
        lambda runner, link: waiting_document(waiting(runner, link.scenario)),
    ),
    "comparison": Export(
        "Comparison", "The pinned scenarios, and how they differ.", comparison_report
    ),
    "replication": Export(
        "Replication",
        "The papers' figures beside ours.",
        lambda runner, link: replication_document(replication(runner)),
    ),
}
