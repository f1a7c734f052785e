"""A stress test, as sentences, tables and figures."""

from textwrap import wrap

from mgsir.analysis.stress_tests import Stress
from mgsir.report import chart_style as style
from mgsir.report.document import Document
from mgsir.report.plan_views import outcome_columns
from mgsir.report.sentences import share
from mgsir.report.tables import Column, Table
from mgsir.scenarios.links import Link
from mgsir.scenarios.parameters import PARAMETERS
from mgsir.scenarios.plans import read_plan
from mgsir.scenarios.ranges import read_range
from mgsir.scenarios.text import percent

TORNADO_TITLE = "What moves deaths most"
BANDS = "The dark band holds half of the samples, and the light one nine in ten."
CURVES = {
    "infected": ("Infections", "Infectious (% of people)"),
    "load": ("Hospital load", "Hospital load (%)"),
    "dead": ("Deaths so far", "Dead (% of people)"),
}


def stress_document(stress: Stress) -> Document:
    s = stress.scenario
    charts = {title: _bands(stress, name, unit) for name, (title, unit) in CURVES.items()}
    plan = None if stress.lockdown is None else read_plan(stress.lockdown, s)
    return Document(
        title="Stress test of " + ("the best plan" if plan is None else "a given plan"),
        record=stress,
        sentences=[*_sentences(stress), BANDS],
        tables=[_spread_table(stress), _swing_table(stress)],
        data=[_sample_table(stress), _band_table(stress)],
        figures={TORNADO_TITLE: _tornado(stress), **charts},
        link=Link(s, plan, "stress", vary=tuple(stress.vary)),
    )


def share_scales(documents: list[Document]) -> None:
    """Give the same chart of several stress tests the same scale, so that they can be compared."""
    for title in documents[0].figures:
        charts = [document.figures[title] for document in documents]
        axis = "x" if title == TORNADO_TITLE else "y"
        values = [0.0, *(x for chart in charts for trace in chart["data"] for x in trace[axis])]
        for chart in charts if any(values) else []:
            chart["layout"][f"{axis}axis"]["range"] = [1.05 * min(values), 1.05 * max(values)]


def _sentences(stress: Stress) -> list[str]:
    deaths, loss = stress.percentiles["deaths"], stress.percentiles["economic_loss"]
    count, missing = len(stress.samples), stress.share_missing_goal
    expected = "expected " if stress.scenario.vaccine_mean_days else ""
    spread = (
        f"In nine samples of ten, {expected}deaths lie between {share(deaths['p5'])} and "
        f"{share(deaths['p95'])}, and the {expected}loss between {share(loss['p5'])} and "
        f"{share(loss['p95'])} of a year's GDP."
    )
    if missing is None:
        return [spread]
    missed = f"{round(missing * count)} of {count} samples ({percent(missing, 2)})"
    return [f"Held fixed, the plan misses its goal in {missed}.", spread]


def _spread_table(stress: Stress) -> Table:
    deaths, loss, load = (stress.percentiles[x] for x in ("deaths", "economic_loss", "peak_load"))
    rows = [
        (
            "As planned",
            stress.planned.deaths,
            stress.planned.economic_loss,
            stress.planned_peak_load,
        )
    ]
    spread = [(f"{p[1:]}th", deaths[p], loss[p], load[p]) for p in deaths]
    columns = [Column("Percentile"), *outcome_columns(stress.scenario), _PEAK]
    return Table("Spread of outcomes", columns, [*rows, *spread])


def _swing_table(stress: Stress) -> Table:
    rows = [
        (PARAMETERS[swing.parameter].label, end, outcome.deaths, outcome.economic_loss)
        for swing in stress.tornado
        for end, outcome in zip(_ends(swing.range), (swing.low, swing.high), strict=True)
    ]
    columns = [Column("Parameter"), Column("At"), *outcome_columns(stress.scenario)]
    return Table("One parameter at a time", columns, rows)


def _ends(text: str) -> list[str]:
    span = read_range(text)
    return [f"{end:g}" + "×" * span.relative for end in (span.low, span.high)]


def _sample_table(stress: Stress) -> Table:
    names = [text.partition("=")[0] + " (factor)" * text.endswith("x") for text in stress.vary]
    columns = [Column(name, "number") for name in names]
    columns += [*outcome_columns(stress.scenario), _PEAK, Column("Misses the goal")]
    rows = [
        (*x.values.values(), x.deaths, x.economic_loss, x.peak_load, x.misses_goal)
        for x in stress.samples
    ]
    return Table("Samples", columns, rows)


def _band_table(stress: Stress) -> Table:
    curves = {
        Column(f"{name}, {band} (share of people)", "share"): values
        for name, bands in stress.bands.items()
        for band, values in bands.items()
    }
    rows = list(zip(stress.days, *curves.values(), strict=True))
    return Table("Bands", [Column("Day", "number"), *curves], rows)


def _bands(stress: Stress, name: str, unit: str) -> style.Figure:
    bands = {band: style.in_percent(values) for band, values in stress.bands[name].items()}
    traces = []
    for low, high, opacity in ((5, 95, 0.15), (25, 75, 0.3)):
        lower, upper = (
            style.line(f"{p}th percentile", stress.days, bands[f"p{p}"], style.ACCENT, width=0)
            | {"showlegend": False}
            for p in (low, high)
        )
        fill = {"fill": "tonexty", "fillcolor": f"rgba(11,107,107,{opacity})"}
        traces += [lower, upper | fill]
    traces.append(style.line("Median", stress.days, bands["p50"], style.ACCENT))
    traces.append(style.line("As planned", stress.days, bands["planned"], style.INK, dash="dot"))
    return style.figure(traces, style.day_axis(stress.days[-1]), style.axis(unit, "%"))


def _tornado(stress: Stress) -> style.Figure:
    swings = stress.tornado[::-1]
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": f"At its {end} end",
            "y": ["<br>".join(wrap(PARAMETERS[x.parameter].label, 16)) for x in swings],
            "x": style.in_percent([getattr(x, end).deaths - stress.planned.deaths for x in swings]),
            "marker": {"color": colour},
            "hovertemplate": "%{y}<br>%{fullData.name}: %{x:+.3~r}%<extra></extra>",
        }
        for end, colour in (("low", "#7b8494"), ("high", style.ACCENT))
    ]
    x = style.axis("Change in deaths (% of people)", "%")
    y = style.axis("Parameter", type="category", automargin=True, showgrid=False)
    # Side by side, since both ends can move deaths the same way.
    return style.figure(traces, x, y, barmode="group")


_PEAK = Column("Peak hospital load (weighted share infectious)", "share")
