from datetime import date, timedelta

from playwright.sync_api import expect

from tests.browser.driving import PHONE, settle

OWN = "population=2e7&disease=influenza-1918&country=Chile&vaccine_day=120&chi=20&tab=setup"
DEATHS = [2, 5, 11, 24, 50, 110]


def test_the_deaths_so_far_alone_are_enough_and_a_phone_shows_the_estimate(visit):
    page = visit(OWN, screen=PHONE)
    page.get_by_label("Deaths so far").fill("300")
    page.get_by_text("Estimate today's state").click()
    expect(page.locator("#fit-finding")).to_contain_text("deaths are assumed to double")
    expect(page.locator("#fit-finding .lead")).to_be_in_viewport(ratio=1)


def test_two_numbers_and_then_a_pasted_table_set_day_0(visit):
    page = visit(OWN)
    finding, estimate = page.locator("#fit-finding"), page.get_by_text("Estimate today's state")
    page.get_by_label("Deaths so far").fill("3")
    page.get_by_label("in the last week").fill("2")
    estimate.click()
    expect(page.get_by_text("too few to tell")).to_be_visible()
    page.get_by_label("Deaths so far").fill("300")
    page.get_by_label("days in which they double").fill("7")
    estimate.click()
    expect(finding).to_contain_text("The 300 deaths so far")

    rows = [f"{date(2031, 3, 2) + timedelta(weeks=i)}\t{n}" for i, n in enumerate(DEATHS)]
    page.get_by_label("Or paste it").fill("\n".join(["week ending\tdeaths", *rows]))
    page.get_by_text("Fit the table").click()
    page.get_by_label("Kind of counts").select_option("new")
    expect(finding).to_contain_text(f"The {sum(DEATHS)} deaths so far")
    expect(page.locator("[data-fit] .js-plotly-plot")).to_have_count(2)
    settle(page)
    assert "start_date=2031-04-07" in page.url

    page.go_back()
    expect(finding).to_be_hidden()
    expect(page.get_by_text("Day 0 is fitted to 300 deaths")).to_be_visible()
