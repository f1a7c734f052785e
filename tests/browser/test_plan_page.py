"""The first screen: controls, answer, charts and link."""

import re

import pytest
from playwright.sync_api import expect

from mgsir.scenarios.links import from_query
from mgsir.solvers.optimum import optimal_result
from tests.browser.driving import (
    address,
    box,
    choose,
    drag,
    outcome,
    press,
    settle,
    settle_plan,
    traces,
    type_into,
)
from tests.browser.tab_driving import fill_cell

FRONTIERS = "Lives against livelihoods"
LOCKDOWN = "Lockdown of each group"


def assert_shows_its_link(page):
    """The numbers and charts are those of the address bar's scenario, solved apart."""
    expected = optimal_result(from_query(page.evaluate("location.href")).scenario)
    assert outcome(page) == pytest.approx((expected.deaths, expected.economic_loss), rel=1e-3)
    stated = re.search(r"([\d.]+)% of a year's GDP", page.inner_text("#headline"))[1]
    assert float(stated) == pytest.approx(100 * expected.economic_loss, rel=6e-3)
    paths = traces(page, LOCKDOWN)
    for group, levels in expected.lockdown.items():
        assert paths[group]["y"][:-1] == pytest.approx([100 * x for x in levels], abs=2)
    if page.get_attribute("[data-view=frontier]", "data-state") == "fresh":
        marker = traces(page, FRONTIERS)["This plan"]
        assert marker["y"] == pytest.approx([100 * expected.economic_loss], rel=1e-3)


def test_a_first_visit_shows_the_answer_controls_and_charts_without_scrolling(visit):
    page = visit(new_context=True)
    assert page.inner_text("#headline") == (
        "Holding deaths to 0.20% of adults (482,000 people) costs 24.2% of a year's GDP with a "
        "separate plan for the old, against 36.7% with one lockdown for all."
    )
    fonts = page.evaluate("[...document.fonts].map(font => [font.family, font.status])")
    assert fonts == [["Inter", "loaded"]]
    expect(page.locator("#strategy")).to_contain_text("Waiting for the vaccine")
    expect(page.locator("#remarks")).to_contain_text("A vaccine three months late")
    for part in page.locator(".chart, .slider-field, #headline, #disclaimer, #reset").all():
        expect(part).to_be_in_viewport(ratio=1)
    frontiers = traces(page, FRONTIERS)
    assert [len(frontiers[name]["x"]) for name in ("Uniform", "Semi-targeted")] == [11, 11]
    assert frontiers["No lockdown"] == {"x": [1.4592], "y": [5.5068]}
    assert address(page) == {"v": "1", "preset": "us-2020"}


def test_the_first_screen_also_fits_in_a_wide_font(visit):
    page = visit()
    page.add_style_tag(content="* { font-family: 'DejaVu Sans', Verdana !important; }")
    for part in page.locator(".chart, .slider-field").all():
        expect(part).to_be_in_viewport(ratio=1)


def test_sliders_policy_and_frontier_change_the_answer_and_the_link_restores_it(visit):
    page = visit()
    moves = {
        "theta": (0.9, 0.9),
        "eta": (0.95, 0.95),
        "rho": (0.8, 0.8),
        "vaccine_day": (0.2, 243),
        "alpha": (0.8, 1.8),
    }
    for field, (position, value) in moves.items():
        before = outcome(page)
        drag(page, field, position, steps=2, wait=settle_plan)
        assert float(address(page)[field]) == pytest.approx(value, rel=0.03)
        expect(box(page, field)).to_have_value(address(page)[field])
        assert outcome(page) != before
        assert_shows_its_link(page)

    page.go_back()
    expect(box(page, "alpha")).to_have_value("2")
    settle_plan(page)
    semi_loss = outcome(page)[1]
    press(page, "Uniform")
    assert outcome(page)[1] > semi_loss
    assert_shows_its_link(page)

    point = page.locator("#frontier-chart .scatterlayer .trace").first.locator(".point").nth(4)
    line = traces(page, FRONTIERS)["Uniform"]
    point.hover(force=True)
    expect(page.locator("#frontier-chart .hovertext")).to_be_visible()
    point.click(force=True)
    page.wait_for_url(re.compile("max_deaths"))
    settle(page)
    assert outcome(page) == pytest.approx((line["x"][4] / 100, line["y"][4] / 100), rel=2e-3)

    other = visit(page.evaluate("location.href"), new_context=True)
    assert other.inner_text("#headline") == page.inner_text("#headline")
    for field in [*moves, "goal"]:
        expect(box(other, field)).to_have_value(box(page, field).input_value())
    expect(other.get_by_role("button", name="Uniform")).to_have_attribute("aria-pressed", "true")


def test_charts_follow_a_drag_one_request_at_a_time_and_back_undoes_all_of_it(visit):
    page = visit()
    start, entries = outcome(page), page.evaluate("history.length")
    page.evaluate("""() => {
        const send = window.fetch;
        window.flights = {now: 0, most: 0};
        window.fetch = async (url, options) => {
            if (!options?.body?.includes('"id":"plan-request"')) return send(url, options);
            flights.most = Math.max(flights.most, ++flights.now);
            return send(url, options).finally(() => flights.now--);
        };
    }""")
    drag(page, "theta", 0.95, steps=20, release=False)
    settle_plan(page)
    assert outcome(page)[1] < start[1]
    expect(page.locator("[data-view=frontier]")).to_have_attribute("data-state", "stale")
    assert "against" not in page.inner_text("#headline")
    page.mouse.up()
    settle(page)
    assert_shows_its_link(page)
    assert page.evaluate("flights.most") == 1
    assert page.evaluate("history.length") == entries + 1

    moved = outcome(page)
    page.go_back()
    expect(box(page, "theta")).to_have_value("0.75")
    settle(page)
    assert outcome(page) == start
    page.go_forward()
    page.reload()
    settle(page)
    assert outcome(page) == moved


def test_each_goal_can_be_chosen_and_an_impossible_one_offers_the_lowest_possible(visit):
    page = visit()
    choose(page, "goal", "Hold the loss to")
    type_into(page, "goal", "10")
    assert address(page)["max_loss"] == "0.1"
    assert_shows_its_link(page)
    choose(page, "goal", "Value a life at")
    assert address(page).keys() == {"v", "preset", "chi"}
    assert_shows_its_link(page)

    choose(page, "goal", "Hold deaths to")
    type_into(page, "goal", "0.01", "failed")
    status = page.locator("[data-status=plan]")
    expect(status).to_contain_text("Deaths can't be held to 0.01%. The lowest possible here is")
    assert "This plan" not in traces(page, FRONTIERS)
    lowest = float(re.search(r"here is ([\d.]+)%", status.inner_text())[1])
    status.get_by_role("button").click()
    settle(page)
    assert outcome(page)[0] == pytest.approx(lowest / 100, rel=2e-3)


def test_bad_input_is_named_beside_its_field_and_loses_nothing(visit):
    page = visit()
    start = outcome(page)
    page.locator("summary", has_text="Disease").click()
    expect(box(page, "r0")).to_have_value("2.412")
    expect(page.locator("[data-meaning=per-group]")).to_contain_text("young, middle, old")
    type_into(page, "r0", "<b>x</b>", "failed")
    type_into(page, "theta", "0.8", "failed")
    type_into(page, "goal", "150", "failed")
    expect(page.locator("[data-field=r0] .field-error")).to_contain_text(
        "'<b>x</b>' is not a number"
    )
    expect(page.locator("[data-field=goal] .field-error")).to_contain_text("from 0 to 100")
    expect(box(page, "r0")).to_have_value("<b>x</b>")
    assert address(page)["r0"] == "<b>x</b>"
    assert outcome(page) == start
    expect(page.locator(".paths")).to_have_attribute("data-state", "failed")

    type_into(page, "goal", "0.30", "failed")
    box(page, "r0").fill("2.2")
    settle_plan(page)
    changed = {"r0": "2.2", "theta": "0.8", "max_deaths": "0.003"}
    assert address(page) == {"v": "1", "preset": "us-2020", **changed}
    expect(page.locator("#problems")).to_be_empty()
    assert_shows_its_link(page)

    press(page, "Reset")
    expect(box(page, "r0")).to_have_value("2.412")
    expect(box(page, "goal")).to_have_value("0.2")
    assert outcome(page) == start


def test_a_lost_request_is_reported_and_retried(visit):
    # A false clock stays in its context for good.
    page = visit(new_context=True)
    calls = re.compile("_dash-update-component")
    page.route(calls, lambda route: route.abort())
    page.clock.install()
    with page.expect_event("requestfailed"):
        box(page, "theta").fill("0.8")
    with page.expect_event("requestfailed"):
        page.clock.fast_forward("01:00")
    trouble = page.get_by_text("isn't answering")
    expect(trouble).to_be_visible()
    expect(page.locator(".paths")).to_have_attribute("data-state", "stale")
    expect(page.locator("[data-meaning=theta]")).to_be_hidden()
    page.unroute(calls)
    page.clock.fast_forward("01:00")
    settle_plan(page)
    expect(trouble).to_have_count(0)
    assert address(page)["theta"] == "0.8"
    assert_shows_its_link(page)
    page.errors.clear()


def test_a_decimal_comma_is_understood_and_never_read_as_two_groups(visit):
    two = "groups=a,old&share=0.8,0.2&fatality=0.001,0.06&wage=1&work_years=9&max_lockdown=1"
    page = visit(f"{two}&tab=help")
    type_into(page, "theta", "0,1")
    type_into(page, "goal", "0,3 %")
    page.locator("summary", has_text="Disease").click()
    type_into(page, "r0", "2,5")
    assert address(page).items() >= {"theta": "0.1", "max_deaths": "0.003", "r0": "2.5"}.items()
    type_into(page, "vaccine_day", "1,000", "failed")

    page = visit("tab=my-plan")
    fill_cell(page, "Phase 1: old (%)", "12,5")
    assert address(page)["lockdown"] == "0,0,0.125"
