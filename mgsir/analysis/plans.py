"""One plan: the optimum, a given plan's outcome, and what either could gain."""

from mgsir.analysis.tasks import Runner, Task, answers, unwrap
from mgsir.errors import InfeasibleGoal
from mgsir.model.result import EarlierVaccine, Outcome, Record, Result
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import Plan, read_plan

EARLIER_BY_DAYS = 30


class Verdict(Record):
    """How far a given plan is from the best of the scenario's policy type.

    A saving is None if no such plan does as well on the other count, and can be negative: a
    given plan needn't keep to the policy type or to the planner's limits.
    """

    plan: Outcome
    loss_saved: float | None  # at the same deaths
    deaths_saved: float | None  # at the same loss


def optimum(runner: Runner, scenario: Scenario) -> Result:
    (answer,) = answers(runner, [Task("solve", scenario)])
    return Result(scenario=scenario, **answer)


def simulation(runner: Runner, scenario: Scenario, plan: Plan | None) -> Result:
    lockdown = read_plan(plan, scenario).to_dict(scenario.groups)
    (answer,) = answers(runner, [Task("simulate", without_goal(scenario), lockdown)])
    return Result(scenario=scenario, **answer)


def earlier_vaccine(runner: Runner, scenario: Scenario) -> EarlierVaccine | None:
    """None if the vaccine is less than a month away, or the goal then can't be met."""
    name = "vaccine_day" if scenario.vaccine_mean_days is None else "vaccine_mean_days"
    days = getattr(scenario, name) - EARLIER_BY_DAYS
    if days < 1:
        return None
    tasks = [Task("solve", scenario), Task("summary", scenario.replace(**{name: days}))]
    now, sooner = runner.run(tasks)
    if isinstance(sooner, InfeasibleGoal):
        return None
    now, sooner = unwrap(now), unwrap(sooner)
    return EarlierVaccine(
        loss_saved=now["economic_loss"] - sooner["economic_loss"],
        deaths_saved=now["deaths"] - sooner["deaths"],
    )


def verdict(runner: Runner, scenario: Scenario, plan: Plan | None) -> Verdict:
    own, weekly = simulation(runner, scenario, plan), scenario.replace(phases=None)
    goals = [{"max_deaths": own.deaths}, {"max_loss": min(own.economic_loss, 1000)}]
    rivals = runner.run([Task("summary", weekly.replace(**goal)) for goal in goals])
    loss_saved, deaths_saved = (
        None if isinstance(rival, InfeasibleGoal) else getattr(own, name) - unwrap(rival)[name]
        for rival, name in zip(rivals, ("economic_loss", "deaths"), strict=True)
    )
    outcome = Outcome(deaths=own.deaths, economic_loss=own.economic_loss)
    return Verdict(plan=outcome, loss_saved=loss_saved, deaths_saved=deaths_saved)


def without_goal(scenario: Scenario) -> Scenario:
    """The same goal and policy type for all, so that work which ignores them has one key."""
    neutral = {"max_deaths": None, "max_loss": None, "chi": 0.0, "policy": "uniform"}
    return scenario.model_copy(update=neutral)
