import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, minimize

import mgsir
from mgsir.model.simulation import simulate_levels
from tests import plain_model


def test_more_phases_never_cost_more_and_all_meet_the_cap():
    scenario = mgsir.scenario(vaccine_day=280)
    results = [mgsir.solve(scenario.replace(phases=k)) for k in (1, 2, 3, 4, 5, 6, None)]
    losses = [result.economic_loss for result in results]
    assert losses == sorted(losses, reverse=True)
    for phases, result in enumerate(results[:-1], 1):
        assert len(result.edges) <= phases + 1
        assert all(day % 7 == 0 for day in result.edges)
        assert result.deaths <= 0.002 * 1.001


def test_one_uniform_phase_is_the_level_that_just_meets_the_cap():
    scenario = mgsir.scenario(policy="uniform", phases=1)
    level = brentq(
        lambda x: plain_model.play(scenario, [0, 546], [[x] * 3]).deaths - 0.002, 0.2, 0.7
    )
    assert mgsir.solve(scenario).lockdown["old"] == approx([level], rel=2e-4)


@pytest.mark.parametrize("policy", ["uniform", "semi"])
def test_two_phases_match_trying_every_change_week(policy):
    scenario = mgsir.scenario(policy=policy, phases=2, vaccine_day=210)
    blocks, limits = ([0, 0, 0], [0.7]) if policy == "uniform" else ([0, 0, 1], [0.7, 1])

    def best_with_change_on(day):
        def run(x):
            return simulate_levels(scenario, np.array([0.0, day, 210]), x.reshape(2, -1)[:, blocks])

        found = minimize(
            lambda x: 10 * run(x).economic_loss,
            0.6 * np.array(limits * 2),
            bounds=[(0, limit) for limit in limits * 2],
            constraints={"type": "ineq", "fun": lambda x: 1 - run(x).deaths / 0.002},
        )
        return found.fun / 10 if found.success else np.inf

    exhaustive = min(map(best_with_change_on, range(7, 210, 7)))
    assert mgsir.solve(scenario).economic_loss == approx(exhaustive, rel=3e-4)


def test_the_wait_before_a_late_start_is_a_phase():
    scenario = mgsir.scenario(start_day=14, vaccine_day=210)
    result = mgsir.solve(scenario.replace(phases=2))
    assert result.lockdown["old"][0] == 0
    assert result.edges[1] >= 14
    with pytest.raises(mgsir.InfeasibleGoal) as caught:
        mgsir.solve(scenario.replace(phases=1))
    assert caught.value.best == approx(mgsir.simulate(scenario).deaths)


def test_one_phase_has_a_whole_frontier():
    frontiers = mgsir.frontier(mgsir.scenario(phases=1)).frontiers
    assert [len(points) for points in frontiers.values()] == [11, 11, 11]
