"""Keyboards, screen readers, phones, files, and the Details and Help tabs."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    address,
    outcome,
    press,
    scrolls_sideways,
    serious_violations,
    settle_plan,
    traces,
)

LOCKDOWN = "Lockdown of each group"


def test_the_page_works_by_keyboard_and_axe_finds_nothing_serious(visit):
    page = visit()
    page.locator("summary", has_text="Method").click()
    page.wait_for_selector("[data-field=scheme]")
    page.get_by_role("button", name=f"{LOCKDOWN}: Table").press("Enter")
    expect(page.locator(".chart-table tbody tr")).to_have_count(546 // 7 + 1)
    assert serious_violations(page) == []

    loss = outcome(page)[1]
    page.locator("#reset").focus()
    # Past the preset, the three policy types, the goal, its value and the typed value.
    for _ in range(8):
        page.keyboard.press("Tab")
    expect(page.get_by_role("slider", name="Lockdown compliance (θ)")).to_be_focused()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    page.wait_for_url(re.compile("theta=0.78"))
    settle_plan(page)
    assert outcome(page)[1] < loss
    cells = page.locator(".chart-table tbody td:nth-child(2)").all_inner_texts()
    assert list(map(float, cells)) == traces(page, LOCKDOWN)["young"]["y"]


def test_a_chart_downloads_with_its_numbers_and_with_names_as_text(visit):
    page = visit('groups=["<b>x</b>","=1%2B1","a,b"]&vulnerable=["a,b"]', state=None)
    settle_plan(page)
    expect(page.locator("#legend .key")).to_have_text(["<b>x</b>", "=1+1", "a,b"])
    expect(page.locator("#groups-table td").first).to_have_text("<b>x</b>")

    def download(kind):
        with page.expect_download() as started:
            page.get_by_role("button", name=f"{LOCKDOWN}: {kind}").click()
        assert started.value.suggested_filename == f"lockdown-of-each-group.{kind.lower()}"
        return started.value.path().read_bytes()

    head, *rows = csv.reader(download("CSV").decode("utf-8-sig").splitlines())
    assert head == ["Day", *(f"{x}: Locked down (%)" for x in ("<b>x</b>", "'=1+1", "a,b"))]
    assert [float(row[3]) for row in rows] == traces(page, LOCKDOWN)["a,b"]["y"]
    assert download("PNG").startswith(b"\x89PNG")
    drawing = download("SVG").decode()
    assert LOCKDOWN in drawing
    assert re.search(r">(&lt;|&#60;)b(&gt;|&#62;)x", drawing)


def test_details_show_the_papers_views_of_the_same_plan(visit):
    page = visit("tab=details")
    expect(page.locator("#details-headline")).to_contain_text("costs 24.2%")
    assert sum(traces(page, "Where the loss comes from")["Loss"]["y"]) == pytest.approx(24.2, 2e-3)
    assert traces(page, "Hospital load")["Hospital load"]["y"][0] == 1
    assert traces(page, "The path to herd immunity")["Day 0"] == {"x": [98], "y": [98]}
    expect(page.locator("#value-of-life")).to_contain_text(re.compile(r"cost [\d.]+ yearly wages"))
    expect(page.locator("#earlier-vaccine-content")).to_contain_text("would lower the loss by")
    assert serious_violations(page) == []


def test_a_phone_shows_the_plan_details_help_and_tooltips_within_its_width(visit):
    page = visit(width=390, height=844)
    assert not scrolls_sideways(page)
    points = page.locator("#frontier-chart .scatterlayer .trace").first.locator(".point")
    deaths = traces(page, "Lives against livelihoods")["Uniform"]["x"]
    for point, shown in ((points.first, deaths[0]), (points.last, deaths[-1])):
        point.hover(force=True)
        expect(page.locator("#frontier-chart .hovertext")).to_contain_text(f"{shown:.3g}%")
        tip = page.locator("#frontier-chart .hovertext").bounding_box()
        assert 0 <= tip["x"] <= 390 - tip["width"]

    page.evaluate("scrollTo(0, 0)")
    page.locator("#sheet-button").click()
    expect(page.get_by_role("slider", name="Lockdown compliance")).to_be_in_viewport()
    chart, sheet = (page.locator(x).bounding_box() for x in ("#lockdown-chart", "#controls"))
    assert chart["y"] + chart["height"] <= sheet["y"]
    page.locator("#sheet-button").click()
    for tab in ("Details", "Help"):
        press(page, tab)
        assert not scrolls_sideways(page)
    expect(page.locator("#panel")).to_contain_text("A lockdown of 0.7")
    assert serious_violations(page) == []

    page.get_by_role("button", name="How many lives").click()
    settle_plan(page)
    assert address(page) == {"v": "1", "preset": "us-2020", "max_loss": "0.1"}
    assert outcome(page)[1] == pytest.approx(0.1, rel=1e-3)


def test_an_example_that_asks_what_a_change_is_worth_shows_both_sides(visit):
    page = visit("tab=help&rho=0.5")
    page.get_by_role("button", name="What is better testing worth?").click()
    expect(page.locator("#compared")).to_contain_text("against 24.2% for “10% isolated”")
    assert address(page).keys() == {"v", "preset", "eta", "tab", "pin"}
