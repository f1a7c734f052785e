"""A result in plain words, for the page, the command line and the brief."""

import math
from collections.abc import Sequence

from mgsir.model.coefficients import yearly_output
from mgsir.model.result import NOTICEABLE_LOCKDOWN, EarlierVaccine, Result
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.text import percent

DISCLAIMER = "This is a model for comparing policies, not a forecast."
STRATEGY_NAMES = {
    "contained": "Contained",
    "herd-immunity": "Herd immunity",
    "wait-for-vaccine": "Waiting for the vaccine",
}
# A vaccine three months late is worth a warning when it raises deaths by more than this.
LATE_VACCINE_RISE = 0.1

_ADJECTIVES = ("young", "old", "elderly", "vulnerable")
_MOST_NAMES = 3
_SCALES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))


def share(value: float) -> str:
    """A share as 24.0%, 0.20% or 0.0123%."""
    if value == 0 or abs(value) < 1e-8:
        return percent(value)
    rounded = float(f"{100 * value:.3g}")
    decimals = max(0, 2 - math.floor(math.log10(abs(rounded))))
    text = f"{100 * value:,.{decimals}f}"
    return (text.removesuffix("0") if abs(rounded) < 1 else text) + "%"


def amount(value: float) -> str:
    """Three significant digits: 0.0123, 482,000 or 3.52 million."""
    rounded = float(f"{value:.3g}")
    for scale, word in _SCALES:
        if abs(rounded) >= scale:
            return f"{rounded / scale:,g}{word}"
    return f"{rounded:,g}"


def head_count(people: float) -> str:
    if 0 < people < 0.5:
        return "less than one person"
    return "1 person" if round(people) == 1 else f"{amount(round(people))} people"


def headline(result: Result, uniform: Result | None = None) -> str:
    """The answer, against the best uniform plan for the same goal if that is given."""
    s = result.scenario
    deaths, loss = _deaths(s, result.deaths), _loss(s, result.economic_loss)
    expected, an_expected = ("expected ", "an expected ") if s.vaccine_mean_days else ("", "")
    both = f"costs {an_expected}{loss} and leaves {expected}deaths at {deaths}"
    if result.status == "simulated":
        return f"{'This plan' if _locks_down(result) else 'No lockdown'} {both}."

    goal, value = s.goal
    means = _means(result)
    if goal == "chi":
        text = f"With a life valued at {value:,.10g} yearly wages, the best plan {both} {means}"
    elif not result.cap_binds:
        text = f"The {'cheapest' if goal == 'max_deaths' else 'safest'} plan {both} {means}"
    elif goal == "max_deaths":
        text = f"Holding {expected}deaths to {deaths} costs {an_expected}{loss} {means}"
    else:
        text = f"Holding the {expected}loss to {loss} leaves {expected}deaths at {deaths} {means}"

    if uniform is None or len(s.blocks) == 1 or not _locks_down(result):
        return f"{text}."
    if not (result.cap_binds and uniform.cap_binds):
        other = f"{share(uniform.economic_loss)} of GDP and deaths of {share(uniform.deaths)}"
    else:
        other = share(uniform.economic_loss if goal == "max_deaths" else uniform.deaths)
    return f"{text}, against {other} with one lockdown for all."


def strategy(result: Result) -> str:
    """How the epidemic ends under this plan."""
    if not any(map(any, result.infected.values())):
        return "Nobody is infected, so there is no epidemic to stop."
    if result.strategy == "contained":
        text = "from day 0, each case infects fewer than one other even without lockdown."
    elif result.strategy == "herd-immunity":
        text = "before the vaccine comes, enough people are immune for infections to fall unaided."
    elif _locks_down(result):
        text = "lockdown buys time until it comes, and herd immunity is never reached."
    else:
        text = "it comes before enough people are immune to stop the spread."
    return f"{STRATEGY_NAMES[result.strategy]}: {text}"


def notes(result: Result) -> list[str]:
    """What a reader must know before relying on the headline."""
    s, found = result.scenario, []
    expected = "expected " if s.vaccine_mean_days else ""
    goal, cap = s.goal
    if result.cap_binds is False and goal == "max_deaths":
        found.append(
            f"The cap of {share(cap)} on deaths doesn't bind: the cheapest plan stays below it."
        )
    elif result.cap_binds is False:
        found.append(
            f"The cap of {share(cap)} on the loss doesn't bind: spending more saves no more lives."
        )
    if result.deaths_if_vaccine_late > (1 + LATE_VACCINE_RISE) * result.deaths + 1e-15:
        found.append(
            f"A vaccine three months late would raise {expected}deaths from "
            f"{share(result.deaths)} to {share(result.deaths_if_vaccine_late)}, "
            "if the last week's lockdown were kept."
        )
    if s.vaccine_mean_days:
        found.append(
            f"The vaccine may come at any time. If it takes until day {s.vaccine_day:g}, "
            f"deaths are {share(result.deaths_if_no_vaccine)}."
        )
    if s.max_load is not None and result.status == "simulated" and result.peak_load > s.max_load:
        found.append(
            f"Hospital load peaks at {share(result.peak_load)}, "
            f"above its cap of {share(s.max_load)}."
        )
    if result.status == "optimal" and s.phases is not None:
        periods = "one phase" if s.phases == 1 else f"{s.phases} phases"
        found.append(f"This plan is limited to {periods}. A weekly plan may do better.")
    if result.status == "optimal" and s.start_day:
        found.append(f"No lockdown is allowed before day {s.start_day:g}.")
    if s.scheme == "weekly-euler":
        found.append("The papers' weekly Euler step is less accurate than the default scheme.")
    return found


def value_of_life(result: Result) -> str:
    """What the frontier's slope at this plan says that a life is worth."""
    s, wages = result.scenario, result.value_of_life
    if wages is None:
        return "The frontier ends or has a step at this plan, so it implies no one value of a life."
    if wages == 0:
        return "This is the cheapest plan: it values a life at its lost output and no more."
    money = ""
    if s.gdp and s.population:
        money = f" ({amount(wages * s.gdp / (s.population * yearly_output(s)))} in money)"
    return (
        f"Saving one more life would cost {amount(wages)} yearly wages{money}. "
        "Choosing this plan values a life at that much, beyond its lost output."
    )


def earlier_vaccine(scenario: Scenario, gain: EarlierVaccine | None) -> str:
    """What the same goal gains from a vaccine one month earlier."""
    if gain is None:
        return "There is no plan with a vaccine one month earlier to compare with."
    expected = "expected " if scenario.vaccine_mean_days else ""
    goal, cap = scenario.goal
    # The capped quantity differs only by the cap's tolerance.
    noise = {goal: 2e-3 * cap}
    effects = [
        f"{'lower' if saved > 0 else 'raise'} {what} by {spell(scenario, abs(saved))}"
        for what, saved, spell, floor in (
            (f"the {expected}loss", gain.loss_saved, _loss, noise.get("max_loss", 1e-7)),
            (f"{expected}deaths", gain.deaths_saved, _deaths, noise.get("max_deaths", 1e-10)),
        )
        if abs(saved) > floor
    ]
    change = " and ".join(effects) or "change next to nothing"
    return f"With the same goal, a vaccine one month earlier would {change}."


def everyone(scenario: Scenario) -> str:
    """The presets model adults; a user's own population may include children."""
    own = {"groups", "share", "population"} & scenario.changes().keys()
    return "the population" if own else "adults"


def _deaths(scenario: Scenario, deaths: float) -> str:
    people = f" ({head_count(deaths * scenario.population)})" if scenario.population else ""
    return f"{share(deaths)} of {everyone(scenario)}{people}"


def _loss(scenario: Scenario, loss: float) -> str:
    money = f" ({amount(loss * scenario.gdp)})" if scenario.gdp else ""
    return f"{share(loss)} of a year's GDP{money}"


def _locks_down(result: Result) -> bool:
    return max(map(max, result.lockdown.values())) >= NOTICEABLE_LOCKDOWN


def _means(result: Result) -> str:
    s = result.scenario
    if not _locks_down(result):
        return "with next to no lockdown"
    if len(s.blocks) == 1:
        return "with one lockdown for all"
    if s.policy == "semi":
        return f"with a separate plan for {_names(s.vulnerable)}"
    if len(s.blocks) == len(s.groups):
        return "with a separate plan for each group"
    return f"with separate plans for {len(s.blocks)} sets of groups"


def _names(groups: Sequence[str]) -> str:
    if len(groups) > _MOST_NAMES:
        return f"the {len(groups)} vulnerable groups"
    if len(groups) > 1:
        return f"the groups {', '.join(groups[:-1])} and {groups[-1]}"
    return f"the {groups[0]}" if groups[0] in _ADJECTIVES else f"the group {groups[0]}"
