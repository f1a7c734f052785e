"""How time and memory grow with the horizon and with the number of groups."""

import json
import os
import statistics
import subprocess
import sys
import time

import numpy as np
import psutil

import mgsir

SIZES = [(3, 546), (3, 5460), (8, 546), (16, 546)]


def scenario(groups: int, days: int) -> mgsir.Scenario:
    """us-2020, with its three groups cut into equal parts if there are to be more.

    Some distancing keeps the solver from treating the parts as one.
    """
    base, origin = mgsir.scenario(vaccine_day=days, rho=0.99), np.arange(groups) % 3
    names = [f"{base.groups[j]}-{n}" for n, j in enumerate(origin)]
    split = ("wage", "work_years", "fatality", "max_lockdown")
    return base.replace(
        groups=names,
        vulnerable=[name for name in names if name.startswith("old")],
        share=np.take(base.share / np.bincount(origin), origin),
        **{name: np.take(getattr(base, name), origin) for name in split},
    )


def measure(groups: int, days: int) -> list[float]:
    """Seconds for the first solve and for later ones, and the solver process's megabytes."""
    times = []
    for theta in (0.72, 0.73, 0.74, 0.75, 0.76, 0.77):
        began = time.perf_counter()
        mgsir.solve(scenario(groups, days).replace(theta=theta))
        times.append(time.perf_counter() - began)
    memory = sum(child.memory_info().rss for child in psutil.Process().children())
    return [times[0], statistics.median(times[1:]), memory / 2**20]


def report() -> None:
    print("\ngroups   days  first solve  later solves         solver's memory")
    environment = os.environ | {"MGSIR_CACHE": "off", "MGSIR_SOLVERS": "1"}
    rows = []
    for groups, days in SIZES:
        # A fresh process for each size, so that memory is its own.
        command = [sys.executable, "-m", "benchmarks.growth", str(groups), str(days)]
        rows.append(json.loads(subprocess.check_output(command, env=environment)))
        (first, later, memory), (_, base_time, base_memory) = rows[-1], rows[0]
        print(
            f"{groups:6}{days:7}{first:11.1f} s{1000 * later:9.0f} ms{later / base_time:7.1f}x"
            f"{memory:9.0f} MB{memory / base_memory:6.1f}x"
        )


if __name__ == "__main__":
    print(measure(*map(int, sys.argv[1:])))
