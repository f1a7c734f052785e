import pytest

from mgsir.errors import InvalidInput
from mgsir.report.rule_figure import rule_figure
from tests.rules import HERD_EXIT, ONE_GROUP, rule_of


def test_figure_has_the_chosen_week_of_each_block_and_the_planned_state():
    rule = rule_of(HERD_EXIT)
    working, marker, old, _ = rule_figure(rule, week=8).data
    assert list(map(list, working.z)) == rule.heat_maps.lockdown["working-age"][8]
    assert list(map(list, old.z)) == rule.heat_maps.lockdown["old"][8]
    assert (len(old.z), len(old.z[0])) == (len(old.y), len(old.x))
    assert marker.x == (rule.heat_maps.planned["susceptible"][8],)


def test_a_name_is_not_read_as_markup():
    layout = rule_figure(rule_of(ONE_GROUP.replace(groups=["<b>all"], vaccine_day=7))).layout
    for text in (layout.annotations[0].text, layout.xaxis.title.text, layout.yaxis.title.text):
        assert "&lt;b&gt;all" in text


def test_a_week_after_the_vaccine_is_refused():
    with pytest.raises(InvalidInput, match="0 to 28"):
        rule_figure(rule_of(ONE_GROUP), week=29)
