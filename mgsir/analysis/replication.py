"""The papers' figures beside the ones that mgsir computes for the same scenarios."""

import json
from importlib import resources
from typing import Any, Literal

from mgsir.analysis.tasks import Runner, Task, answers
from mgsir.model.result import Record
from mgsir.scenarios.documents import FORMAT
from mgsir.scenarios.links import Link, to_query
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import read_plan

REPRODUCED_WITHIN = 0.04

Status = Literal["reproduced", "not-reproduced", "no-published-figure", "quoted"]


class Case(Record):
    id: str
    source: str
    figure: str  # the field of a result that is compared
    published: float | None
    weekly_euler: float | None  # None where the paper uses another scheme
    accurate: float
    difference: float | None  # ours by the paper's scheme, relative to the published figure
    status: Status
    note: str | None
    link: str


class Replication(Record):
    format: int = FORMAT
    cases: list[Case]


def replication(runner: Runner) -> Replication:
    cases = json.loads(resources.files(__package__).joinpath("published.json").read_bytes())
    tasks = [_tasks(case) for case in cases]
    found = iter(answers(runner, [task for schemes in tasks for task in schemes]))
    return Replication(
        cases=[
            _row(case, schemes[0], *(next(found)[case["figure"]] for _ in schemes))
            for case, schemes in zip(cases, tasks, strict=True)
        ]
    )


def _tasks(case: dict[str, Any]) -> list[Task]:
    """The accurate task, then the weekly-Euler one if that is the paper's scheme."""
    scenario = Scenario(**case["scenario"])
    if "method" in case:
        return [Task("simulate" if case["method"] == "no-lockdown" else "summary", scenario)]
    return [Task("summary", scenario), Task("summary", scenario.replace(scheme="weekly-euler"))]


def _row(case: dict[str, Any], task: Task, accurate: float, euler: float | None = None) -> Case:
    published = case["published"]
    difference = None if published is None else (euler or accurate) / published - 1
    status: Status = "no-published-figure"
    if case.get("method") == "quoted":
        status = "quoted"
    elif difference is not None:
        status = "reproduced" if abs(difference) <= REPRODUCED_WITHIN else "not-reproduced"
    link = Link(task.scenario)
    if task.kind == "simulate":
        link = Link(task.scenario, lockdown=read_plan(0, task.scenario), tab="my-plan")
    return Case(
        **{name: case[name] for name in ("id", "source", "figure", "published")},
        note=case.get("note"),
        weekly_euler=euler,
        accurate=accurate,
        difference=difference,
        status=status,
        link=f"/?{to_query(link)}",
    )
