"""Fifty visitors for two minutes against the Procfile's server, on loopback.

Each loads the page, then again and again drags a slider, waits for the comparison and the
frontiers, and reads. All share one address, like a classroom.
"""

import argparse
import random
import re
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.hosting import Client, Page, megabytes, server
from mgsir.scenarios.parameters import SLIDERS, Scenario
from mgsir.scenarios.presets import PRESETS

CACHED = "/api/v1/solve?preset=us-2020"
ARRIVALS_SECONDS = 20
READING_SECONDS = (5, 20)
SLOW_VIEWS = ("comparison", "frontier")
# "busy" is how the page hears of a 429 or a 503.
EXPECTED = {"200", "done", "pending", "infeasible", "busy", "429", "503"}
MOST_SLOWDOWN = 5

Event = tuple[str, str, float]  # what was asked, how it went, and the seconds that it took


def visit(port: int, number: int, seconds: float) -> list[Event]:
    end, chance, events = time.monotonic() + seconds, random.Random(number), []
    time.sleep(chance.uniform(0, min(ARRIVALS_SECONDS, seconds / 2)))
    page = Page(port)
    scripts = re.findall(r'<script src="([^"]+)"', page.send("/").text)
    for path in [*scripts, "/_dash-layout"]:
        response = page.send(path)
        events.append(("file", str(response.status), response.seconds))

    preset = chance.choice(list(PRESETS)) if chance.random() < 0.3 else "us-2020"
    start = {name: float(np.max(getattr(Scenario(preset=preset), name))) for name in SLIDERS}
    values: dict[str, float] = {}

    def ask(view: str, leave: tuple[str, ...] = ()) -> bool:
        query = "&".join([f"preset={preset}", *(f"{k}={x:.6g}" for k, x in values.items())])
        status, took = page.view(view, query, leave)
        events.append((view, status, took))
        time.sleep({"pending": page.rest, "busy": chance.uniform(1.5, 3)}.get(status, 0))
        return status not in ("pending", "busy")

    while time.monotonic() < end:
        while not ask("plan") and time.monotonic() < end:
            pass
        next_move = min(time.monotonic() + chance.uniform(*READING_SECONDS), end)
        for view in SLOW_VIEWS:
            while time.monotonic() < next_move and not ask(view):
                pass
        time.sleep(max(next_move - time.monotonic(), 0))
        name, slider = chance.choice(list(SLIDERS.items()))
        stride = chance.choice((-1, 1)) * slider.step * (10 if name == "vaccine_day" else 1)
        for _ in range(chance.randint(1, 5)):
            values[name] = min(max(values.get(name, start[name]) + stride, slider.low), slider.high)
            ask("plan", SLOW_VIEWS)
            time.sleep(0.05)
    return events


def crowd(port: int, visitors: int, seconds: float) -> list[Event]:
    with ThreadPoolExecutor(visitors) as threads:
        visits = threads.map(lambda number: visit(port, number, seconds), range(visitors))
        return [event for events in visits for event in events]


def probe(client: Client, what: str) -> Event:
    time.sleep(0.05)
    response = client.send(CACHED)
    return what, str(response.status), response.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=50, choices=range(1, 201), metavar="N")
    parser.add_argument("--seconds", type=int, default=120, choices=range(5, 601), metavar="S")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, server(Path(folder)) as (web, port):
        client, log, memory = Client(port), Path(folder, "web.log"), 0.0
        client.answer(CACHED)
        client.answer("/api/v1/frontier")
        events = [probe(client, "cached, idle") for _ in range(200)]
        before = log.read_text().count("cache=miss")
        # The crowd has its own process, so that its threads don't delay the probe's clock.
        with ProcessPoolExecutor(1) as pool:
            began, visits = (
                time.monotonic(),
                pool.submit(crowd, port, options.visitors, options.seconds),
            )
            while not visits.done():
                events += [probe(client, "cached, loaded") for _ in range(40)]
                memory = max(memory, sum(megabytes(web)))
            events += visits.result()
        rate = (log.read_text().count("cache=miss") - before) / (time.monotonic() - began)
        faults = [line for line in log.read_text().splitlines() if " ERROR " in line]

    times: dict[str, list[float]] = defaultdict(list)
    statuses: dict[str, Counter[str]] = defaultdict(Counter)
    for what, status, seconds in events:
        times[what].append(1000 * seconds)
        statuses[what][status] += 1
    print(f"{options.visitors} visitors for {options.seconds} s")
    print(f"{'':16}{'median ms':>10}{'95th ms':>10}  replies")
    for what, values in times.items():
        median, high = np.percentile(values, [50, 95])
        print(f"{what:16}{median:10.1f}{high:10.1f}  {dict(statuses[what])}")
    idle, loaded = (np.percentile(times[f"cached, {x}"], 95) for x in ("idle", "loaded"))
    errors = sum(status not in EXPECTED for _, status, _ in events) + len(faults)
    print(
        f"{rate:.1f} solves a second, at most {memory:.0f} MB, {errors} errors", *faults, sep="\n"
    )
    print(f"Cached answers' 95th percentile: {loaded / idle:.1f} times idle (aim: {MOST_SLOWDOWN})")
    sys.exit(bool(errors or loaded > MOST_SLOWDOWN * idle))


if __name__ == "__main__":
    main()
