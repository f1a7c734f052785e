import numpy as np
import plotly.graph_objects as go
import pytest

import mgsir
from mgsir.model.result import Outcome, to_result
from mgsir.model.simulation import simulate
from mgsir.report import detail_figures, figures
from mgsir.report.chart_style import group_lines
from mgsir.scenarios.parameters import Scenario
from mgsir.scenarios.plans import read_plan
from mgsir.scenarios.presets import PRESETS

FIGURES = (
    figures.lockdown_figure,
    figures.infections_figure,
    detail_figures.reproduction_figure,
    detail_figures.susceptible_figure,
    detail_figures.load_figure,
    detail_figures.loss_figure,
    detail_figures.herd_figure,
)


def simulated(level=0.3, **parameters):
    s = Scenario(**parameters)
    return to_result(s, simulate(s, read_plan(level, s)), status="simulated")


def alike(count):
    same = {"wage": 1, "work_years": 10, "fatality": 0.01, "max_lockdown": 1, "share": 1 / count}
    return {"groups": [f"g{j}" for j in range(count)], "vulnerable": ["g0"], **same}


@pytest.mark.parametrize(
    "parameters",
    [*({"preset": name} for name in PRESETS), alike(1), alike(20), {"infected0": 0, "r0": 0},
     {"vaccine_day": 1, "max_load": 0.1}],
)  # fmt: skip
def test_every_figure_is_valid_plotly_with_finite_numbers(parameters):
    result = simulated(**parameters)
    for draw in FIGURES:
        for trace in go.Figure(draw(result)).data:
            assert len(trace.x) == len(trace.y)
            assert np.isfinite(trace.y).all()


def test_twenty_groups_have_twenty_colours_and_the_same_in_every_chart():
    result = simulated(**alike(20))
    first, second = ([t["line"]["color"] for t in draw(result)["data"]] for draw in FIGURES[:2])
    assert first == second
    assert len(set(first)) == 20


def test_lines_that_coincide_take_turns():
    lines = group_lines([0, 1], {"a": [0, 1], "b": [1, 0], "c": [0, 1], "d": [0, 1]})
    dashes = [trace["line"]["dash"] for trace in lines]
    assert dashes == ["solid", "solid", "18px,9px", "9px,18px"]


def test_names_are_escaped():
    assert group_lines([0], {"<b>x</b>": [0]})[0]["name"] == "&lt;b&gt;x&lt;/b&gt;"


def test_a_thinned_curve_keeps_the_peak_and_shape_of_a_fast_outbreak():
    result = simulated(0, r0=6, infectious_days=2, vaccine_day=1000)
    drawn, curve = figures.infections_figure(result)["data"][0], result.infected["young"]
    assert len(drawn["x"]) < 200 < len(curve)
    assert max(drawn["y"]) == pytest.approx(100 * max(curve), rel=1e-4)
    between = np.interp(result.days, drawn["x"], drawn["y"]) / 100
    assert between == pytest.approx(curve, abs=0.01 * max(curve))


def test_the_herd_boundary_is_where_r0_eta_and_the_susceptible_share_multiply_to_one():
    others, vulnerable = detail_figures.herd_boundary(Scenario())
    number = 2.412 * 0.9 * (0.79 * others + 0.21 * vulnerable)
    assert number[1:] == pytest.approx(1, abs=1e-3)
    assert (others[0], vulnerable[0]) == (0, 1)


def test_a_frontier_point_becomes_a_goal_that_can_be_met():
    points = [Outcome(deaths=0.00123451, economic_loss=0.3)]
    figure = figures.frontier_figure(Scenario(), {"full": points, "custom": points}, *points * 2)
    full, custom, *_ = go.Figure(figure).data
    assert full.customdata == ({"policy": "full", "max_deaths": "0.0012346"},)
    assert custom.customdata == ({"max_deaths": "0.0012346"},)


def test_the_goal_of_each_end_of_a_frontier_leads_back_to_that_end():
    found = mgsir.frontier()
    line = figures.frontier_figure(found.scenario, found.frontiers)["data"][1]
    for end in (0, -1):
        plan = mgsir.solve(mgsir.scenario(**line["customdata"][end]))
        expected = (line["x"][end] / 100, line["y"][end] / 100)
        assert (plan.deaths, plan.economic_loss) == pytest.approx(expected, rel=0.01)


def test_a_line_shows_on_both_sides_of_a_later_one_that_shares_a_stretch():
    lines = group_lines([0, 1], {"a": [1, 0], "b": [1, 0.5], "c": [1, 1]})
    assert np.diff([trace["line"]["width"] for trace in lines]).max() <= -1.5
