from functools import cache

import pytest

from mgsir.model.result import EarlierVaccine, to_result
from mgsir.model.simulation import simulate
from mgsir.report import sentences
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import read_plan


@cache
def simulated(level, **changes):
    scenario = Scenario(**changes)
    return to_result(scenario, simulate(scenario, read_plan(level, scenario)), status="simulated")


def optimum(deaths=0.002, loss=0.25, binds=True, wages=None, **parameters):
    """A result with round figures, since only its wording is under test."""
    figures = {"deaths": deaths, "deaths_if_vaccine_late": deaths, "economic_loss": loss}
    verdict = {"status": "optimal", "cap_binds": binds, "value_of_life": wages}
    return simulated(0.5).model_copy(
        update=figures | verdict | {"scenario": Scenario(**parameters)}
    )


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.002, "0.20%"), (0.24, "24.0%"), (0.000123, "0.0123%"), (0.0099999, "1.00%"), (0, "0%"),
     (0.0019999, "0.20%"), (1.5, "150%"), (12.345, "1,234%")],
)  # fmt: skip
def test_shares_keep_two_or_three_digits(value, text):
    assert sentences.share(value) == text


def test_a_cap_on_deaths_compares_losses():
    assert sentences.headline(optimum(), optimum(loss=0.4)) == (
        "Holding deaths to 0.20% of adults (482,000 people) costs 25.0% of a year's GDP with a "
        "separate plan for the old, against 40.0% with one lockdown for all."
    )


def test_a_cap_on_the_loss_compares_deaths_and_shows_money_but_no_unknown_head_count():
    result = optimum(max_loss=0.25, policy="full", population=None, gdp=2e13)
    assert sentences.headline(result, optimum(deaths=0.005)) == (
        "Holding the loss to 25.0% of a year's GDP (5 trillion) leaves deaths at 0.20% of the "
        "population with a separate plan for each group, against 0.50% with one lockdown for all."
    )


def test_a_value_of_a_life_compares_both_and_a_random_vaccine_makes_them_expected():
    result = optimum(binds=None, chi=200, vaccine_mean_days=300)
    text = sentences.headline(result, optimum(0.003, 0.3, None))
    assert "200 yearly wages, the best plan costs an expected 25.0%" in text
    assert "expected deaths at 0.20%" in text
    assert "against 30.0% of GDP and deaths of 0.30%" in text


def test_a_cap_that_does_not_bind_is_not_said_to_be_held():
    result = optimum(binds=False, max_deaths=0.05)
    assert sentences.headline(result).startswith("The cheapest plan costs 25.0%")
    assert "5.00% on deaths doesn't bind" in sentences.notes(result)[0]


@pytest.mark.parametrize(
    ("parameters", "ending"),
    [
        ({"vulnerable": "none"}, "with one lockdown for all."),
        ({"groups": "a,b,65+", "vulnerable": "65+"}, "with a separate plan for the group 65+."),
        ({"vulnerable": "middle,old"}, "with a separate plan for the groups middle and old."),
        ({"policy": "young,old/middle"}, "with separate plans for 2 sets of groups."),
    ],
)
def test_the_policy_is_described_by_who_shares_a_lockdown(parameters, ending):
    assert sentences.headline(optimum(**parameters)).endswith(ending)


def test_a_simulated_plan_claims_no_goal():
    assert sentences.headline(simulated(0)) == (
        "No lockdown costs 5.51% of a year's GDP and leaves deaths at 1.46% of adults "
        "(3.52 million people)."
    )
    assert sentences.headline(simulated(0.5)).startswith("This plan costs")
    assert sentences.strategy(simulated(0)).startswith("Herd immunity: ")


@pytest.mark.parametrize(("late", "warnings"), [(0.00219, 0), (0.00221, 1)])
def test_a_late_vaccine_is_a_warning_above_a_tenth(late, warnings):
    result = optimum().model_copy(update={"deaths_if_vaccine_late": late})
    assert len(sentences.notes(result)) == warnings


def test_a_life_is_priced_in_money_at_the_full_time_wage():
    # Everyone earns 50,000 a year.
    result = optimum(wages=60, wage=2, population=1e6, gdp=1e11)
    assert "60 yearly wages (3 million in money)" in sentences.value_of_life(result)


def test_an_earlier_vaccine_is_not_credited_with_the_caps_rounding():
    text = sentences.earlier_vaccine(Scenario(), EarlierVaccine(loss_saved=0.01, deaths_saved=1e-7))
    assert text.endswith("would lower the loss by 1.00% of a year's GDP.")


def test_no_infections_have_no_strategy():
    assert sentences.strategy(simulated(0, infected0=0)).startswith("Nobody is infected")
