import subprocess
import sys
import tempfile

import numpy as np
import pytest

from mgsir.errors import InvalidInput
from mgsir.model.coefficients import yearly_output
from mgsir.model.controls import week_edges
from mgsir.model.simulation import simulate_levels
from mgsir.scenarios.parameters import Scenario
from mgsir.solvers import gekko_launch
from mgsir.solvers.gekko_method import gekko_plans, require_supported
from mgsir.solvers.gekko_model import Mesh, solve_once
from mgsir.solvers.problem import Problem
from tests.uncached import optimal_result

EULER = {"scheme": "weekly-euler"}
SHORT = {"vaccine_day": 120}


def solve(scenario):
    return next(gekko_plans(Problem(scenario)))


def assert_meets_caps(scenario, run):
    assert run.deaths <= 1.001 * (scenario.max_deaths or 1)
    assert run.economic_loss <= 1.001 * (scenario.max_loss or 10)
    assert run.load.max() <= 1.001 * (scenario.max_load or 1)


# The papers' cases, with the optima of an independent implementation.
@pytest.mark.parametrize(
    ("values", "figure", "expected"),
    [
        ({}, "economic_loss", 0.24244),
        (EULER, "economic_loss", 0.24822),
        (EULER | {"policy": "uniform", "max_loss": 0.1}, "deaths", 0.0095957),
        (
            EULER | {"policy": "uniform", "chi": 0, "max_load": 0.02, "overload": 0},
            "economic_loss",
            0.19908,
        ),
        (EULER | {"preset": "us-2021", "chi": 35}, "economic_loss", 0.1151),
        (EULER | {"preset": "us-2020-four-groups"}, "economic_loss", 0.232),
        (EULER | {"preset": "germany-2020", "vaccine_day": 182}, "economic_loss", 0.064022),
        ({"preset": "germany-2020", "vaccine_day": 182}, "economic_loss", 0.062256),
    ],
)
def test_gekko_finds_the_reference_optimum(values, figure, expected):
    scenario = Scenario(**values)
    run, _ = solve(scenario)
    assert_meets_caps(scenario, run)
    assert getattr(run, figure) == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize(("goal", "cap"), [("max_deaths", 0.002), ("max_loss", 0.05)])
def test_value_of_life_is_the_slope_of_the_frontier(goal, cap):
    scenario = Scenario(**EULER, **SHORT)
    (low, _), (_, value), (high, _) = (
        solve(scenario.replace(**{goal: cap * x})) for x in (0.99, 1, 1.01)
    )
    slope = (low.economic_loss - high.economic_loss) / (high.deaths - low.deaths)
    assert value == pytest.approx(yearly_output(scenario) * slope, rel=0.02)


@pytest.mark.parametrize(("scheme", "points"), [("weekly-euler", 1), ("accurate", 3)])
def test_logarithms_as_variables_give_the_same_optimum(scheme, points):
    scenario = Scenario(preset="germany-2020", vaccine_day=182, scheme=scheme)
    guess = simulate_levels(scenario, week_edges(182), np.full((26, 3), 0.6))
    solution = solve_once(Problem(scenario), guess, Mesh(1, points, logs=True))
    expected = {"weekly-euler": 0.064022, "accurate": 0.062256}[scheme]
    assert solution.economic_loss == pytest.approx(expected, rel=0.002)


def test_a_slack_cap_implies_no_price():
    assert solve(Scenario(**EULER, **SHORT, max_deaths=0.5))[1] == 0
    assert solve(Scenario(**EULER, **SHORT, max_loss=5))[1] is None


def test_plan_keeps_to_blocks_bounds_and_start_day():
    run, _ = solve(Scenario(vaccine_day=60, start_day=10, chi=1000, max_lockdown=[0.7, 0.5, 0]))
    assert not run.levels[:2].any()
    np.testing.assert_allclose(run.levels[2:5], [[0.5, 0.5, 0]] * 3, atol=1e-4)
    assert run.levels.max() <= 0.5


def test_lockdown_that_is_free_and_useless_is_not_used():
    run, _ = solve(Scenario(**SHORT, wage=[1, 1, 0], theta=[0.75, 0.75, 0], chi=50))
    assert run.levels[:, 2].max() < 0.001


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"doses_per_day": 0.01, "vaccine_order": "optimal"}, "a fixed vaccine_order"),
        ({"phases": 2}, "phases=none"),
        ({"preset": "us-herd-exit"}, "exit_threshold=none"),
        ({"vaccine_day": 7000, "infectious_days": 1}, "limit"),
    ],
)
def test_what_gekko_cannot_do_is_refused_with_a_way_out(values, reason):
    with pytest.raises(InvalidInput, match=reason) as refusal:
        require_supported(Scenario(**values))
    assert refusal.value.fields == ["solver"]


@pytest.mark.parametrize("converges", [True, False])
def test_gekko_stays_local_and_leaves_no_files_or_output(converges, tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    real_solve, folders = gekko_launch.solve, []

    def watched_solve(model):
        assert model._remote is False
        folders.append(model.path)
        if not converges:
            model.options.MAX_ITER = 1
        return real_solve(model)

    monkeypatch.setattr(gekko_launch, "solve", watched_solve)
    plans = list(gekko_plans(Problem(Scenario(vaccine_day=28, chi=50))))
    assert bool(plans) == converges
    assert folders and all(folder.startswith(str(tmp_path)) for folder in folders)
    assert not list(tmp_path.iterdir())
    assert capfd.readouterr() == ("", "")


def test_gekko_is_not_imported_until_it_is_used():
    code = "import sys, mgsir.solvers.gekko_method; sys.exit('gekko' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    "values",
    [
        {"preset": "us-2020", "max_loss": 0.06, "alpha": 1.5, "kappa": 0.5},
        {"preset": "us-2020", "chi": 0, "max_load": 0.03, "policy": "uniform"},
        {"preset": "us-2020", "chi": 1, "fatality": [0.01, 0.1, 0.99], "overload": 5},
        {"preset": "us-2021", "max_deaths": 0.001, "start_day": 14},
        {"preset": "us-2021", "max_loss": 0.03, **EULER},
        {
            "preset": "us-2021",
            "chi": 30,
            "doses_per_day": 0.02,
            "follow_up_days": 60,
            "discount": 0.1,
            "immunity_days": 200,
            "imported": 1e-6,
        },
        {"preset": "us-2020-four-groups", "chi": 20},
        {"preset": "us-2020-four-groups", "max_loss": 0.05, **EULER},
        {"preset": "germany-2020", "chi": 30, "eta_exposed": 0.9},
        {"preset": "germany-2020", "max_loss": 0.04, **EULER},
        {"preset": "us-herd-exit", "exit_threshold": None, "icu_penalty": 20},
        {"preset": "us-herd-exit", "exit_threshold": None, "max_deaths": 0.002},
        {"preset": "us-herd-exit", "exit_threshold": None, "max_loss": 0.1, **EULER},
    ],
)
def test_the_two_solvers_agree(values):
    scenario = Scenario(**SHORT, **values)
    (run, value_of_life), optimum = solve(scenario), optimal_result(scenario)
    assert_meets_caps(scenario, run)
    assert run.economic_loss == pytest.approx(optimum.economic_loss, rel=0.002)
    assert run.deaths == pytest.approx(optimum.deaths, rel=0.002)
    if scenario.chi is None:
        assert value_of_life == pytest.approx(optimum.value_of_life, rel=0.02)
