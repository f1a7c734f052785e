"""How long the page takes from a slider's move to redrawn plan charts, uncached."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.hosting import HOST, server

# Where on its track each slider is set, in turn.
MOVES = [
    (field, low + step * (high - low) / 7)
    for field, low, high in (
        ("theta", 0.85, 0.64),
        ("eta", 0.7, 0.95),
        ("rho", 0.65, 0.93),
        ("vaccine_day", 0.6, 0.4),
        ("alpha", 0.6, 0.95),
    )
    for step in range(8)
]

# A click on the track moves and releases at once. The clock starts at the press, since the page
# starts solving then, and stops on the frame after both charts are drawn.
STOPWATCH = """() => {
  const pressed = new Promise(done => addEventListener(
    "pointerdown", () => done(performance.now()), { once: true, capture: true }));
  const drawn = [...document.querySelectorAll(".paths .js-plotly-plot")].map(
    plot => new Promise(done => plot.once("plotly_afterplot", done)));
  window.waited = Promise.all([pressed, ...drawn]).then(([began]) => new Promise(
    done => requestAnimationFrame(() => done((performance.now() - began) / 1000))));
  return drawn.length;
}"""


def slider_waits(chromium: str, between: Callable[[], None]) -> list[float]:
    """Seconds for each move. `between` is called while the page is idle."""
    waits = []
    with (
        tempfile.TemporaryDirectory() as folder,
        server(Path(folder), MGSIR_CACHE="off") as (_, port),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"http://{HOST}:{port}/")
        for number, (field, position) in enumerate(MOVES):
            page.wait_for_selector("#page[data-state=fresh]")
            if number % 4 == 0:
                between()
            track = page.locator(f"[data-field={field}] .mantine-Slider-track").bounding_box()
            assert track
            assert page.evaluate(STOPWATCH) == 2
            page.mouse.click(track["x"] + position * track["width"], track["y"] + 2)
            waits.append(page.evaluate("window.waited"))
        browser.close()
    return waits
