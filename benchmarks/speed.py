"""mgsir against the papers' method, timed in turns within one run. Run it on an idle machine."""

import os
import shutil
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

import mgsir
from benchmarks import baseline, browser, growth

ROUNDS = 15
FRONTIER_POINTS = 33
# Times faster than the baseline. A row without a target shows what the other rows leave out.
TARGETS = {
    "far scenario": 8,
    "slider step": 15,
    "  of theta": None,
    "  of eta": None,
    "  of rho": None,
    "  of T": None,
    "  of alpha": None,
    "three frontiers": 15,
    "cache hit": 200,
    "germany-2020 step": 1,
    "us-herd-exit step": 1,
}


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def solving(preset: str = "us-2020", **changes: float) -> float:
    return seconds(partial(mgsir.solve, mgsir.scenario(preset, **changes)))


def one_round(step: int, cache: str, random: np.random.Generator) -> dict[str, float]:
    """Each slider goes one step further from the preset in each round."""
    os.environ["MGSIR_CACHE"] = "off"
    theta, eta, rho = random.uniform([0.55, 0.6, 0.5], [1, 1, 1])
    times = {
        "baseline": seconds(baseline.solve),
        "far scenario": solving(theta=theta, eta=eta, rho=rho),
        "  of theta": solving(theta=0.68 + step / 100),
        "  of eta": solving(eta=0.97 - step / 100),
        "  of rho": solving(rho=1 - step / 100),
        "  of T": solving(vaccine_day=539 + step),
        "  of alpha": solving(alpha=1.99 - step / 100),
        "three frontiers": seconds(
            partial(mgsir.frontier, mgsir.scenario(theta=0.68 + step / 100))
        ),
        "germany-2020 step": solving("germany-2020", theta=0.68 + step / 100),
        "us-herd-exit step": solving("us-herd-exit", theta=0.68 + step / 100),
    }
    os.environ["MGSIR_CACHE"] = cache
    solving()
    return times | {"cache hit": solving()}


def compare() -> None:
    times: dict[str, list[float]] = defaultdict(list)
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as cache:
        # The first rounds build the solvers, in each process.
        for step in [0, 0, 0, *range(1, ROUNDS + 1)]:
            for name, taken in one_round(step, cache, random).items():
                times[name] += [taken] * (step > 0)
    times["slider step"] = [x for name in TARGETS if name.startswith("  of") for x in times[name]]
    reference = statistics.median(times["baseline"])
    print(f"{'baseline (GEKKO)':22}{1000 * reference:9.1f} ms")
    for name, target in TARGETS.items():
        median = statistics.median(times[name])
        ratio = reference * (FRONTIER_POINTS if name == "three frontiers" else 1) / median
        verdict = f"target {target}x: {'met' if ratio >= target else 'MISSED'}" if target else ""
        print(f"{name:22}{1000 * median:9.1f} ms{ratio:8.1f}x   {verdict}")


def in_browser(chromium: str) -> None:
    references: list[float] = []
    waits = browser.slider_waits(chromium, lambda: references.append(seconds(baseline.solve)))
    reference = statistics.median(references)
    print(f"\nIn Chromium, slider to redrawn plan charts (baseline {1000 * reference:.0f} ms)")
    for name, percentile, target in (("median", 50, 1), ("95th percentile", 95, 2)):
        wait = float(np.percentile(waits, percentile))
        verdict = "met" if wait < target * reference else "MISSED"
        print(
            f"{name:22}{1000 * wait:9.1f} ms{wait / reference:8.2f} baselines,",
            f"target below {target}: {verdict}",
        )


if __name__ == "__main__":
    os.environ["MGSIR_SOLVERS"] = "2"
    compare()
    if path := shutil.which("chromium"):
        in_browser(path)
    else:
        print("\nThere is no chromium on PATH, so the page is not timed.")
    growth.report()
