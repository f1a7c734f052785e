"""The cost of waiting, as sentences, a table and a figure."""

from mgsir.analysis.delays import Delay, Waiting
from mgsir.report import chart_style as style
from mgsir.report.document import Document
from mgsir.report.plan_views import NOISE, lives, outcome_columns
from mgsir.report.sentences import share
from mgsir.report.tables import Cell, Column, Table
from mgsir.scenarios.links import Link


def waiting_document(waiting: Waiting) -> Document:
    met = [delay for delay in waiting.delays if delay.status == "optimal"]
    return Document(
        title="The cost of waiting",
        record=waiting,
        sentences=_sentences(waiting, met),
        tables=[_table(waiting)],
        data=[],
        figures=_figures(waiting, met) if met else {},
        link=Link(waiting.scenario, tab="waiting"),
    )


def _extra(delay: Delay, before: Delay) -> tuple[float, float]:
    """The rise in deaths and in loss. What a cap holds fixed differs only by rounding."""
    pairs = (delay.deaths, before.deaths), (delay.economic_loss, before.economic_loss)
    deaths, loss = (
        now - then if now and then and abs(now - then) > NOISE / 4 * then else 0.0
        for now, then in pairs
    )
    return deaths, loss


def _sentences(waiting: Waiting, met: list[Delay]) -> list[str]:
    if not met:
        return [f"The goal can't be met even with no delay. {waiting.delays[0].message}"]
    found = []
    if len(met) > 1:
        weeks = min(4, len(met) - 1)
        deaths, loss = _extra(met[weeks], met[0])
        effects = [
            f"{'raises' if rise > 0 else 'lowers'} {what} by {size}"
            for what, rise, size in (
                ("the loss", loss, f"{share(abs(loss))} of a year's GDP"),
                ("deaths", deaths, lives(waiting.scenario, abs(deaths))),
            )
            if rise
        ]
        late = "one week" if weeks == 1 else f"{weeks} weeks"
        found.append(f"Starting {late} late {' and '.join(effects) or 'costs next to nothing'}.")
    if waiting.infeasible_from is None:
        if waiting.scenario.chi is not None and found:
            return found
        return [*found, "The goal can be met however late lockdown starts."]
    lost = f"If lockdown waits until day {waiting.infeasible_from}, the goal can't be met."
    return [*found, f"{lost} {waiting.delays[-1].message or ''}".strip()]


def _table(waiting: Waiting) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for before, delay in zip([None, *waiting.delays], waiting.delays, strict=False):
        extra = _extra(delay, before) if before and not delay.message else (None, None)
        rows.append(
            (
                delay.start_day,
                delay.deaths,
                delay.economic_loss,
                *extra,
                "missed" if delay.message else "met",
            )
        )
    columns = [
        Column("Start (day)", "number"),
        *outcome_columns(waiting.scenario),
        Column("This week adds (deaths, share of people)", "change"),
        Column("This week adds (loss, share of a year's GDP)", "change"),
        Column("Goal"),
    ]
    return Table("Each week of delay", columns, rows)


def _figures(waiting: Waiting, met: list[Delay]) -> dict[str, style.Figure]:
    days, s, limit = [delay.start_day for delay in met], waiting.scenario, waiting.delays[-1]
    charts = {}
    for title, name, unit, capped in (
        ("Loss by start day", "economic_loss", "Loss (% of a year's GDP)", s.max_loss),
        ("Deaths by start day", "deaths", "Deaths (% of people)", s.max_deaths),
    ):
        if capped is not None and all(delay.cap_binds for delay in met):
            continue
        values = style.in_percent([getattr(delay, name) for delay in met])
        trace = style.line("Best plan", days, values, style.ACCENT) | {
            "mode": "lines+markers",
            "marker": {"size": 8},
            "cliponaxis": False,
        }
        x = style.axis(
            "First day of lockdown", showgrid=False, tick0=0, dtick=7 * (1 + len(days) // 10)
        )
        charts[title] = style.figure([trace], x, style.axis(unit, "%"))
        if limit.status == "infeasible":
            region = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}}
            region |= {"x0": limit.start_day, "x1": 1.25 * limit.start_day + 3}
            region |= {"fillcolor": "#fbe9e7", "layer": "below"}
            region["label"] = {"text": "Can't<br>be met", "font": {"color": style.ALERT}}
            charts[title]["layout"]["shapes"] = [region]
    return charts
