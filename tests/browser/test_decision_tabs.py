"""Announcing, waiting, comparing, stress tests and replication."""

import re
from datetime import date, timedelta
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

import mgsir
from mgsir.scenarios.links import from_query
from tests.browser.driving import (
    address,
    outcome,
    press,
    scrolls_sideways,
    serious_violations,
    settle,
    traces,
    type_into,
    wait_for,
)
from tests.browser.tab_driving import cell, checked, fill_cell, fraction, table_rows, typed_rows

# Three digits are shown.
SHOWN = 6e-3


def test_an_announced_plan_has_dates_and_a_price(visit):
    page = visit("tab=announce")
    press(page, "2")
    type_into(page, "start_date", "2027-03-01")
    phased, weekly = mgsir.solve(mgsir.scenario(phases=2)), mgsir.solve()
    change = date(2027, 3, 1) + timedelta(phased.edges[1])
    first, second = table_rows(page, "Plan")
    assert (first[1], second[1], second[2]) == (
        "1 Mar 2027",
        f"{change.day} {change:%b %Y}",
        "27 Aug 2028",
    )
    levels = [fraction(row[3]) for row in (first, second)]
    assert levels == pytest.approx(phased.lockdown["young"], abs=2e-3)
    price = re.search(r"2 phases costs ([\d.]+%)", page.inner_text("#announced"))[1]
    assert fraction(price) == pytest.approx(phased.economic_loss - weekly.economic_loss, rel=0.02)
    assert table_rows(visit(page.url, new_context=True), "Plan") == [first, second]
    press(page, "Weekly")
    assert "phases" not in address(page)


def test_each_week_of_delay_has_its_cost_until_the_goal_is_lost(visit):
    page = visit("tab=waiting")
    *met, lost = table_rows(page, "Each week of delay")
    for day, _, loss, *_ in met:
        expected = mgsir.solve(mgsir.scenario(start_day=int(day)))
        assert fraction(loss) == pytest.approx(expected.economic_loss, rel=SHOWN)
    with pytest.raises(mgsir.InfeasibleGoal):
        mgsir.solve(mgsir.scenario(start_day=int(lost[0])))
    expect(page.locator("#delay-finding")).to_contain_text(f"until day {lost[0]}, the goal can't")

    press(page, "8 weeks")
    expect(page.locator("#late-start")).to_contain_text("day 56, the goal can't be met")
    press(page, "2 weeks")
    other = visit(page.url, new_context=True)
    expect(other.locator("#late-start")).to_contain_text(f"costs {met[2][2]}")
    assert traces(other, "Lockdown after the delay")["old"]["y"][:3] == [0, 0, 100]


def pin(page, name):
    page.locator("#pin-name").fill(name)
    page.locator("#pin-name").press("Enter")
    expect(page.locator("#pin-status")).not_to_have_attribute("data-kind", "progress")
    settle(page)


def test_four_pins_are_compared_restored_opened_and_removed(visit):
    page = visit("tab=compare")
    pin(page, "=1+1")
    type_into(page, "eta", "0.7")
    pin(page, "=1+1")
    expect(page.locator("#pin-status")).to_contain_text("has this name already")
    expect(page.locator("#pin-name")).to_have_value("=1+1")
    pin(page, "<b>x</b>")
    type_into(page, "goal", "0.3")
    pin(page, "")
    type_into(page, "goal", "0.001")
    pin(page, "Too strict")
    pin(page, "Fifth")
    expect(page.locator("#pin-status")).to_contain_text("At most 4")

    other, names = (
        visit(page.url, new_context=True),
        ["=1+1", "<b>x</b>", "Scenario 1", "Too strict"],
    )
    rows = table_rows(other, "Outcomes")
    assert [row[0] for row in rows] == names
    changes = [{}, {"eta": 0.7}, {"eta": 0.7, "max_deaths": 0.003}]
    losses = [mgsir.solve(mgsir.scenario(**x)).economic_loss for x in changes]
    assert [fraction(row[2]) for row in rows[:3]] == pytest.approx(losses, rel=SHOWN)
    assert fraction(rows[1][4]) == pytest.approx(losses[1] - losses[0], rel=SHOWN)
    assert "can't be held" in rows[3][5]
    assert table_rows(other, "Parameters that differ") == [
        ["Cases not isolated (eta)", "0.9", "0.7", "0.7", "0.7"],
        ["Cap on deaths (max_deaths)", "0.002", "0.002", "0.003", "1e-05"],
    ]
    expect(other.locator('[data-chart="Lockdown of the others"] .legendtext')).to_have_text(
        names[:3]
    )
    assert other.locator("#panel b").count() == 0
    semi = mgsir.frontier().frontiers["semi"]
    assert traces(other, "Deaths against economic loss")["=1+1, frontier"]["y"] == pytest.approx(
        [100 * point.economic_loss for point in semi], rel=2e-3
    )

    press(other, "Remove Too strict")
    expect(other.locator("#pin-name")).to_be_focused()
    other.get_by_role("link", name="Open <b>x</b>").press("Enter")
    settle(other)
    assert outcome(other)[1] == pytest.approx(losses[1], rel=1e-3)
    assert [pinned.name for pinned in from_query(other.url).pins] == names[:3]


def assert_stress(page, side, expected):
    missed = int(re.search(r"(\d+) of 256", page.inner_text(f"#stress-{side}"))[1])
    assert missed == pytest.approx(256 * expected.share_missing_goal, abs=1)


def test_stress_ranges_are_edited_and_apply_to_the_best_plan_and_an_own(visit):
    page = visit("tab=stress")
    assert_stress(page, "best", mgsir.stress())
    page.get_by_role("button", name="Remove range 3").press("Enter")
    checked(page)
    cell(page, "Range 1: Taken").select_option("absolute")
    fill_cell(page, "Range 1: From", "2", faulty=True)
    expect(page.locator("#vary-typed-status")).to_contain_text("low end is above the high end")
    fill_cell(page, "Range 1: To", "3")
    cell(page, "Range 2: Parameter").select_option("r0")
    expect(page.locator("#vary-typed-status")).to_contain_text("varied twice")
    cell(page, "Range 2: Parameter").select_option("eta")
    checked(page)
    vary = ("r0=2:3", "eta=0.8x:1.2x")
    assert from_query(page.url).vary == vary

    other = visit(f"{page.url}&lockdown=0.4", new_context=True)
    assert typed_rows(other) == typed_rows(page)
    best = mgsir.stress(vary=vary)
    assert_stress(other, "best", best)
    assert_stress(other, "own", mgsir.stress(vary=vary, lockdown=0.4))
    bands = traces(page, "Deaths so far")
    assert bands["95th percentile"]["y"][-1] == pytest.approx(
        100 * best.percentiles["deaths"]["p95"], rel=2e-3
    )
    high_r0 = mgsir.simulate(mgsir.scenario(r0=3), mgsir.solve())
    row = next(row for row in table_rows(page, "One parameter at a time") if row[1] == "3")
    assert fraction(row[2]) == pytest.approx(high_r0.deaths, rel=SHOWN)


def test_replication_sets_each_paper_beside_a_computed_figure_that_its_link_opens(visit):
    page = visit("tab=help")
    page.get_by_role("button", name="Replication", exact=True).click()
    wait_for(page, "[data-case]", patience_ms=600_000)
    settle(page)

    def cells(case):
        return page.locator(f"[data-case={case}] td").all_inner_texts()

    _, _, published, euler, accurate, _, status = cells("base-uniform-safety")
    assert (published, status) == ("37.3%", "Reproduced")
    assert fraction(euler) == pytest.approx(0.373, rel=0.01)
    assert cells("base-uniform-economy")[-1] == "Not reproduced"
    assert cells("base-full-safety")[-1] == "No published figure"
    assert "path isn't available" in cells("herd-benchmark-output")[0]
    assert page.locator("[data-case] a").count() == page.locator("[data-case]").count() > 50
    assert serious_violations(page) == []
    page.set_viewport_size({"width": 390, "height": 800})
    assert not scrolls_sideways(page)

    page.get_by_role("link", name="base-uniform-safety").click()
    settle(page)
    assert outcome(page)[1] == pytest.approx(fraction(accurate), rel=SHOWN)


PINS = f"pin={quote('name=' + 'W' * 40 + '&eta=0.7')}"


@pytest.mark.parametrize(
    "query",
    [
        "tab=my-plan&lockdown=0.4",
        "tab=announce&phases=2&start_date=2027-03-01",
        "tab=waiting",
        f"tab=compare&{PINS}",
        "tab=stress",
        f"tab=export&lockdown=0.4&{PINS}",
    ],
)
def test_a_tab_is_accessible_and_fits_a_phone(visit, query):
    page = visit(query, width=390)
    assert not scrolls_sideways(page)
    assert serious_violations(page) == []
