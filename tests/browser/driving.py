"""What a visitor does to the page, and what they read from it."""

from urllib.parse import parse_qsl, urlsplit

from axe_playwright_python.sync_playwright import Axe

PATIENCE_MS = 60_000


def wait_for(page, selector, patience_ms=PATIENCE_MS):
    """Wait until an element matches. Playwright's own waits look only twice a second."""
    watch = """([selector, patience]) => new Promise((found, fail) => {
        const look = () => document.querySelector(selector) && (watcher.disconnect(), found());
        const watcher = new MutationObserver(look);
        watcher.observe(document, {subtree: true, childList: true, attributes: true});
        setTimeout(() => fail(new Error(`Nothing matches ${selector}`)), patience);
        look();
    })"""
    page.evaluate(watch, [selector, patience_ms])


def settle(page, state="fresh"):
    """Wait until every view shows the current link, or (`failed`) has said why it can't."""
    wait_for(page, f"#page[data-state={state}]")


def settle_plan(page):
    """Wait for the plan's charts only, which is quicker than waiting for the frontiers."""
    wait_for(page, ".paths[data-state=fresh]")


def box(page, field):
    return page.locator(f"[data-field={field}] :is(.control-text, .control-goalValue) input").first


def type_into(page, field, text, state="fresh"):
    box(page, field).fill(text)
    # Until Dash holds the text, Enter changes nothing, and the old state would pass for the new.
    box(page, field).evaluate("""async (input) => {
        const id = JSON.parse(input.closest("[data-control]").dataset.control);
        while (dash_component_api.getLayout(id).props.value !== input.value) {
            await new Promise(requestAnimationFrame);
        }
    }""")
    box(page, field).press("Enter")
    settle(page, state)


def choose(page, field, label):
    before = page.url
    page.locator(f"[data-field={field}] .mantine-Select-input").first.click()
    page.get_by_role("option", name=label, exact=True).click()
    page.wait_for_url(lambda url: url != before)
    settle(page)


def press(page, name, state="fresh"):
    """Click the button or tab with this name."""
    page.get_by_role("button", name=name, exact=True).click()
    settle(page, state)


def drag(page, field, to, *, steps=5, release=True, wait=settle):
    """Drag a slider's thumb to the share `to` of its track."""
    track = page.locator(f"[data-field={field}] .mantine-Slider-track").bounding_box()
    page.locator(f"[data-field={field}] [role=slider]").hover()
    page.mouse.down()
    page.mouse.move(track["x"] + to * track["width"], track["y"] + 2, steps=steps)
    # The slider takes a move at the next frame.
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    if release:
        page.mouse.up()
        wait(page)


def address(page):
    """The fields in the address bar."""
    return dict(parse_qsl(urlsplit(page.evaluate("location.href")).query, keep_blank_values=True))


def outcome(page):
    """The best plan's deaths and loss, unrounded."""
    shown = page.locator("#outcome")
    return float(shown.get_attribute("data-deaths")), float(shown.get_attribute("data-loss"))


def traces(page, chart):
    """The series of the chart with this title, by name."""
    plot = page.locator(f'[data-chart="{chart}"] .js-plotly-plot')
    return plot.evaluate("p => Object.fromEntries(p.data.map(t => [t.name, {x: t.x, y: t.y}]))")


def serious_violations(page):
    found = Axe().run(page).response["violations"]
    return [
        (violation["id"], [node["html"] for node in violation["nodes"]])
        for violation in found
        if violation["impact"] in ("serious", "critical")
    ]


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
