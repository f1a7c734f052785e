"""A result in plain words: the action, the outcome against doing nothing, and what to beware of."""

from mgsir.analysis.announcements import LEVEL_STEP
from mgsir.analysis.plans import Verdict
from mgsir.analysis.stress_tests import Stress
from mgsir.fitting.restart import todays_measures
from mgsir.model.result import EarlierVaccine, Outcome, Result
from mgsir.report.actions import action as action
from mgsir.report.actions import locks_down as locks_down
from mgsir.report.assumptions import ROLLOUT
from mgsir.report.wording import (
    capital,
    cost,
    count,
    in_wages,
    lives,
    loss_share,
    points,
    share,
    toll,
    when,
    who,
)
from mgsir.scenarios.parameters import Scenario
from mgsir.solvers.checking import CAP_TOLERANCE

DISCLAIMER = "This is a model for comparing policies, not a forecast."
STRATEGY_NAMES = {
    "contained": "Contained",
    "herd-immunity": "Herd immunity",
    "wait-for-vaccine": "Waiting for the vaccine",
}
# A late vaccine or a longer follow-up is worth a warning when it raises deaths by more than this.
WORRYING_RISE = 0.1
# Differences below this share of a figure are within the solver's tolerance.
NOISE = 2e-3


def headline(
    result: Result, uniform: Result | None = None, no_lockdown: Result | None = None
) -> str:
    """The action, its outcome, and the best uniform plan's if that is given."""
    parts = [action(result)] if result.status == "optimal" else []
    parts += [outcome(result, no_lockdown), against_uniform(result, uniform) if uniform else ""]
    return " ".join(filter(None, parts))


def outcome(result: Result, no_lockdown: Outcome | Result | None = None) -> str:
    """Deaths and the economic loss, against those with no lockdown if they are given."""
    s, loss = result.scenario, result.economic_loss
    dying = _dying(s, result.deaths)
    loses = "is expected to lose" if s.vaccine_mean_days else "loses"
    if not locks_down(result):
        return f"With no lockdown, {dying} and the economy {loses} {cost(s, loss)}."
    if no_lockdown is None:
        return f"{capital(dying)}, and the economy {loses} {cost(s, loss)}."
    deaths, other = toll(s, no_lockdown.deaths), loss_share(no_lockdown.economic_loss)
    if loss < no_lockdown.economic_loss * (1 - NOISE):
        return (
            f"{capital(dying)} instead of {deaths}, and the economy {loses} less than with no "
            f"lockdown: {cost(s, loss)} instead of {other}."
        )
    return (
        f"{capital(dying)}, against {deaths} with no lockdown. "
        f"The economy {loses} {cost(s, loss)}, against {other}."
    )


def against_uniform(result: Result, uniform: Result | None) -> str:
    """What targeting gains. `uniform` is None if one lockdown for all can't meet the goal."""
    s = result.scenario
    if len(s.blocks) == 1 or not locks_down(result):
        return ""
    if uniform is None:
        return "One lockdown for all can't meet this goal."
    if not locks_down(uniform):
        return "One lockdown for all would not be worth its cost."
    loss, deaths = (
        gap(uniform.economic_loss, result.economic_loss),
        gap(uniform.deaths, result.deaths),
    )
    deaths *= toll(s, uniform.deaths) != toll(s, result.deaths)
    # A reader subtracts the two figures as they are printed.
    printed = float(f"{uniform.economic_loss:.3g}") - float(f"{result.economic_loss:.3g}")
    dearer = f"{loss_share(uniform.economic_loss)} of GDP, {points(printed or loss)} {_more(loss)}"
    if loss and deaths:
        return f"The best single lockdown for all would cost {dearer}, with {_dead(uniform)}."
    if loss:
        return f"For the same deaths, one lockdown for all would cost {dearer}."
    if deaths:
        return f"At the same cost, one lockdown for all would leave {_dead(uniform)}."
    return "One lockdown for all would do just as well."


def reliability(stress: Stress) -> str:
    """How often a plan meets its goal when the assumptions are off, and the range of deaths."""
    s, deaths = stress.scenario, stress.percentiles["deaths"]
    low, high = toll(s, deaths["p5"]), toll(s, deaths["p95"])
    spread = f"deaths stay at {low}" if low == high else f"deaths lie between {low} and {high}"
    if stress.share_missing_goal is None:
        return f"If the assumptions are off, {spread} in nine cases of ten."
    holds = 1 - stress.share_missing_goal
    often = f"{'only ' * (0 < holds < 0.8)}{chance(holds)} of cases"
    if holds in (0, 1):
        often = f"{'all' if holds else 'none of the'} {len(stress.samples):,} cases tested"
    return f"If the assumptions are off, this plan {aim(s)} in {often}. In nine of ten, {spread}."


def aim(scenario: Scenario) -> str:
    """The scenario's caps, as what a plan does that meets them."""
    s, kept = scenario, []
    if s.max_deaths is not None:
        kept.append(f"deaths under {toll(s, s.max_deaths)}")
    if s.max_loss is not None:
        kept.append(f"the loss under {share(s.max_loss)} of GDP")
    if s.max_load is not None:
        kept.append("hospitals within their limit")
    return f"keeps {' and '.join(kept)}"


def chance(value: float) -> str:
    """A share of cases in whole percent, which never rounds to none or all."""
    return f"{value if value in (0, 1) else min(max(value, 0.01), 0.99):.0%}"


def strategy(result: Result) -> str:
    """How the epidemic ends under this plan."""
    if not any(map(any, result.infected.values())):
        return "Nobody is infected, so there is no epidemic to stop."
    if result.strategy == "contained":
        text = "from the start, each case infects fewer than one other even without lockdown."
    elif result.strategy == "herd-immunity" and result.scenario.immunity_days:
        text = "it is reached before the vaccine, but immunity wanes, so infections can return."
    elif result.strategy == "herd-immunity":
        text = "before the vaccine comes, enough people are immune for infections to fall unaided."
    elif locks_down(result):
        text = "lockdown buys time, and too few are immune to stop the spread before it comes."
    else:
        text = "it comes before enough people are immune to stop the spread."
    return f"{STRATEGY_NAMES[result.strategy]}: {text}"


def notes(result: Result) -> list[str]:
    """What a reader must know before relying on the headline."""
    return warnings(result) + remarks(result)


def remarks(result: Result) -> list[str]:
    """The notes that aren't warnings."""
    writers = (_slack, _careers, _random_vaccine, _no_rollout, _limits, _scheme)
    return [note for write in writers if (note := write(result))]


def warnings(result: Result) -> list[str]:
    """The notes that say why the real outcome may be worse."""
    writers = (_measures, _free_lockdown, _not_over, _late_vaccine)
    return [note for write in writers if (note := write(result))]


def _free_lockdown(result: Result) -> str:
    s = result.scenario
    free = [
        group
        for j, group in enumerate(s.groups)
        if not s.wage[j] * (1 - s.xi[j]) + s.wage[j] * s.scarring[j]
        and not (s.disutility[j] or s.indirect_deaths[j])
        and max(result.lockdown[group]) >= LEVEL_STEP / 2
    ]
    if not free:
        return ""
    return (
        f"Locking down {who(s, free)} costs nothing in this scenario: they lose no earnings, and "
        "lost schooling and hardship have no price. The plan's true cost is higher."
    )


def is_over(result: Result) -> bool:
    """Whether a longer follow-up would add little. The papers' vaccine always ends the epidemic."""
    return not _worrying(result, result.deaths_if_followed_longer or 0)


def _not_over(result: Result) -> str:
    s, longer = result.scenario, result.deaths_if_followed_longer
    if longer is None or is_over(result):
        return ""
    return (
        f"The epidemic isn't over on {when(s, s.horizon)}, when the count stops. Six more months "
        f"would take deaths from {toll(s, result.deaths)} to {toll(s, longer)}."
    )


def _late_vaccine(result: Result) -> str:
    s, late = result.scenario, result.deaths_if_vaccine_late
    if not _worrying(result, late):
        return ""
    rise = (
        f"A vaccine three months late would raise {_expected(s)}deaths from "
        f"{toll(s, result.deaths)} to {toll(s, late)}"
    )
    if s.doses_per_day is not None:
        return f"{rise}, unless the plan changed."
    kept = [group for group, x in result.lockdown.items() if x[-1] >= LEVEL_STEP / 2]
    if kept:
        return f"{rise}, even if the lockdown of {who(s, kept)} went on until then."
    return f"{rise}, as this plan has no lockdown by then."


def _measures(result: Result) -> str:
    s, level = result.scenario, todays_measures(result.scenario)
    if level is None:
        return "This plan replaces today's measures: where it has no lockdown, they are lifted."
    eased = [group for group, x in result.lockdown.items() if x[0] <= level - LEVEL_STEP / 2]
    if not eased:
        return ""
    lifted = all(result.lockdown[group][0] < LEVEL_STEP / 2 for group in eased)
    return (
        f"Deaths suggest that today's measures are like locking down {level:.0%} of people. This "
        f"plan starts by {'lifting' if lifted else 'easing'} them for {who(s, eased)}."
    )


def _slack(result: Result) -> str:
    s = result.scenario
    if result.cap_binds is not False:
        return ""
    if s.max_deaths is not None:
        return f"This is the cheapest plan of all, and it already {aim(s)}."
    return f"No plan saves more lives, although the goal allows a loss of {share(s.goal[1])}."


def _careers(result: Result) -> str:
    if result.career_loss <= result.economic_loss / 2:
        return ""
    return "Most of the economic loss is the lost careers of those who die."


def _random_vaccine(result: Result) -> str:
    s = result.scenario
    if not s.vaccine_mean_days:
        return ""
    return (
        f"The vaccine may come at any time. If it takes until {when(s, s.vaccine_day)}, "
        f"{lives(s, result.deaths_if_no_vaccine)} die."
    )


def _no_rollout(result: Result) -> str:
    s = result.scenario
    if s.doses_per_day is not None or not s.changes().keys() & set(ROLLOUT):
        return ""
    return (
        "This vaccine protects everyone at once. Uptake, efficacy, order and follow-up count only "
        "in a roll-out, which needs a number of doses a day."
    )


def _limits(result: Result) -> str:
    s, found = result.scenario, []
    if result.status == "simulated":
        if s.max_load is not None and result.peak_load > s.max_load * (1 + CAP_TOLERANCE):
            peak, limit = share(result.peak_load), share(s.max_load)
            found.append(f"Hospital load peaks at {peak}, above its limit of {limit}.")
        return " ".join(found)
    if s.phases is not None:
        found.append(f"This plan is limited to {count(s.phases, 'phase')}.")
    if s.start_day:
        found.append(f"No lockdown is allowed before {when(s, s.start_day)}.")
    return " ".join(found)


def _scheme(result: Result) -> str:
    if result.scenario.scheme == "accurate":
        return ""
    return "These figures take one step a week, as the papers do, which is less accurate."


def goal_sentence(result: Result) -> str:
    """Whether a given plan keeps to the scenario's cap, if it has one."""
    s = result.scenario
    goal, cap = s.goal
    if goal == "chi":
        return ""
    value = result.deaths if goal == "max_deaths" else result.economic_loss
    what = f"deaths to {toll(s, cap)}" if goal == "max_deaths" else f"the loss to {share(cap)}"
    verb = "misses" if value > cap * (1 + CAP_TOLERANCE) else "meets"
    return f"That {verb} the goal of holding {what}."


def verdict_sentence(scenario: Scenario, verdict: Verdict) -> str:
    """How much better than a given plan the best ones do."""
    loss, deaths, plan, gains = verdict.loss_saved, verdict.deaths_saved, verdict.plan, []
    if loss is not None and loss > NOISE * plan.economic_loss:
        gains.append(f"the same deaths could cost {points(loss)} of GDP less")
    if deaths is not None and deaths > NOISE * plan.deaths:
        gains.append(f"the same cost could save another {lives(scenario, deaths)}")
    if gains:
        return f"{capital('; '.join(gains))}."
    if loss is None or loss < -NOISE * plan.economic_loss:
        return (
            "No optimal plan here does as well: yours goes beyond the policy type, or breaks a "
            "limit that they keep to."
        )
    return "This plan is on the frontier: none of this policy type does better on both counts."


def value_of_life(result: Result) -> str:
    """What the frontier's slope at this plan says that a life is worth."""
    s, wages = result.scenario, result.value_of_life
    if wages is None:
        return "The frontier ends or has a step at this plan, so it implies no one value of a life."
    if wages == 0:
        return "This is the cheapest plan: it values a life at its lost output and no more."
    return (
        f"Saving one more life would cost {in_wages(s, wages)}. "
        "Choosing this plan values a life at that much, beyond its lost output."
    )


def earlier_vaccine(scenario: Scenario, gain: EarlierVaccine | None) -> str:
    """What the same goal gains from a vaccine one month earlier."""
    if gain is None:
        return "There is no plan with a vaccine one month earlier to compare with."
    # The capped quantity differs only by the cap's tolerance.
    loss = gain.loss_saved * (abs(gain.loss_saved) > NOISE * (scenario.max_loss or 0) + 1e-7)
    deaths = gain.deaths_saved * (
        abs(gain.deaths_saved) > NOISE * (scenario.max_deaths or 0) + 1e-10
    )
    change = effects(scenario, -loss, -deaths)
    return f"With the same goal, a vaccine one month earlier would {change}."


def effects(scenario: Scenario, loss: float, deaths: float) -> str:
    """Changes in the loss and in deaths, to follow "would"."""
    changes = [
        f"{'raise' if change > 0 else 'lower'} {what} by {size}"
        for what, change, size in (
            (f"{_expected(scenario)}deaths", deaths, lives(scenario, abs(deaths))),
            (f"the {_expected(scenario)}loss", loss, f"{points(loss)} of GDP"),
        )
        if change
    ]
    return (" but " if loss * deaths < 0 else " and ").join(changes) or "change next to nothing"


def gap(value: float, base: float) -> float:
    """`value` less `base`, or 0 if they differ as little as two plans on the same cap do."""
    return value - base if abs(value - base) > NOISE / 2 * base + 1e-12 else 0.0


def _worrying(result: Result, deaths: float) -> bool:
    """Whether `deaths` is a tenth, and at least one person, above the result's."""
    rise = deaths - result.deaths
    return rise > max(WORRYING_RISE * result.deaths, 1 / (result.scenario.population or 1e9))


def _dying(scenario: Scenario, deaths: float) -> str:
    people = lives(scenario, deaths)
    single = people.endswith(("person", "nobody"))
    verb = ("dies", "is expected to die") if single else ("die", "are expected to die")
    since = " from now on" * any(scenario.dead0)
    about = "about " * (people[0].isdigit() and deaths > 0)
    return f"{about}{people} {verb[bool(scenario.vaccine_mean_days)]}{since}"


def _dead(result: Result) -> str:
    return f"{lives(result.scenario, result.deaths)} dead"


def _more(difference: float) -> str:
    return "more" if difference > 0 else "less"


def _expected(scenario: Scenario) -> str:
    return "expected " if scenario.vaccine_mean_days else ""
