"""A fit as sentences, tables and figures."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from mgsir.analysis.fits import Estimate, Fit, Weekly
from mgsir.fitting.restart import unreported_deaths
from mgsir.model.result import Result
from mgsir.report import chart_style as style
from mgsir.report import figures, sentences
from mgsir.report.chart_style import Figure, Trace
from mgsir.report.document import Document
from mgsir.report.plan_tables import phases_table, plan_table
from mgsir.report.plan_views import READABLE_PERIODS
from mgsir.report.tables import Column, Table, Value
from mgsir.report.time_charts import dated, day_axis
from mgsir.report.wording import amount, capital, short_date
from mgsir.scenarios.links import Link
from mgsir.scenarios.text import percent

# A lesser lockdown, or rise in transmission, is no different from none.
NOTICEABLE = 0.025


def fit_document(fit: Fit) -> Document:
    charts = [deaths_figure(fit), number_figure(fit)] if fit.fitted else []
    if fit.scenario.origin("infected0").kind == "assumption":
        said = [f"If nothing has slowed it yet, {_today(fit)}", _so_far(fit), _basis(fit)]
    else:
        said = [capital(_today(fit)), _so_far(fit), _measures(fit), _basis(fit)]
    return Document(
        title="Where the outbreak stands",
        record=fit,
        sentences=said,
        notes=fit.notes,
        tables=[_projection_table(fit)],
        data=[_weekly_table(fit)],
        figures=style.by_title(*charts),
        link=Link(fit.scenario),
    )


def with_plan(document: Document, best: Result) -> Document:
    """The fit's document, followed by the best plan from its day 0."""
    phases = phases_table(best)
    plan = f"The best plan from here: {sentences.action(best)} {sentences.outcome(best)}"
    return replace(
        document,
        sentences=[*document.sentences, plan],
        notes=[*document.notes, *sentences.warnings(best)],
        tables=[*document.tables, *[phases] * (len(phases.rows) <= READABLE_PERIODS)],
        data=[*document.data, plan_table(best)],
        figures=document.figures | style.by_title(figures.lockdown_figure(best)),
    )


def _today(fit: Fit) -> str:
    number = fit.reproduction_number
    if number.low > 1 or number.high < 1:
        trend = "the outbreak is " + ("growing" if number.low > 1 else "shrinking")
    else:
        trend = "deaths can't yet tell whether the outbreak is growing"
    about, span = _people(fit, fit.infected)
    return (
        f"on {short_date(fit.start_date)} about {about} people are infected ({span}). Each infects "
        f"{number.median:.2f} others ({number.low:.2f} to {number.high:.2f}), so {trend}."
    )


def _so_far(fit: Fit) -> str:
    about, span = _people(fit, fit.ever_infected)
    due = unreported_deaths(fit.scenario, fit.reported_deaths)
    more = f" About {_rough(due)} more deaths are still to be reported, which no plan counts."
    return (
        f"The {fit.reported_deaths:,.0f} deaths so far mean that about {about} people ({span}), or "
        f"{percent(fit.ever_infected.median, 2)} of all, have been infected."
    ) + more * (due > 0.2 * fit.reported_deaths)


def _measures(fit: Fit) -> str:
    s, multiplier = fit.scenario, fit.transmission.median
    if abs(multiplier - 1) < NOTICEABLE and not fit.r0_raised_from:
        return "It spreads as fast as this disease does with no lockdown."
    if fit.r0_raised_from:
        return (
            "It spreads faster than was assumed for this disease, so the basic reproduction "
            f"number is raised from {fit.r0_raised_from:g} to {s.r0:.3g}."
        )
    lower = f"Transmission is {1 - multiplier:.0%} below this disease's"
    if fit.equivalent_lockdown is None:
        return f"{lower}, which is more than any lockdown explains. Check r0 and compliance."
    return (
        f"{lower}: measures now are like locking down {fit.equivalent_lockdown:.0%} of everyone. "
        "A plan takes their place: where it locks down less than that, it lifts them."
    )


def _basis(fit: Fit) -> str:
    cap = " The cap on deaths counts further ones only." * (fit.scenario.max_deaths is not None)
    return (
        "The ranges are 90% intervals. They assume that every death is reported and that "
        f"{percent(fit.fatality, 2)} of infections so far were fatal. If it was twice that, half "
        f"as many people were infected.{cap}"
    )


def _people(fit: Fit, shares: Estimate) -> tuple[str, str]:
    everyone = fit.scenario.population or 0
    about, low, high = (_rough(x * everyone) for x in (shares.median, shares.low, shares.high))
    return about, f"{low} to {high}"


def _rough(people: float) -> str:
    return amount(round(float(f"{people:.2g}")))


def _projection_table(fit: Fit) -> Table:
    names = ("Likely", "Low (5%)", "High (95%)")
    rows = [(short_date(x.week_ending), x.median, x.low, x.high) for x in fit.projection]
    columns = [Column("Week ending"), *(Column(name, "count") for name in names)]
    title = "Reported deaths in the next four weeks, without a new plan"
    return Table(title, columns, rows, sheet="Next four weeks")


def _weekly_table(fit: Fit) -> Table:
    reports = {x.week_ending: (x.reported, x.days) for x in fit.fitted}
    deaths, numbers = (
        {x.week_ending: (x.median, x.low, x.high) for x in weeks}
        for weeks in ([*fit.fitted, *fit.projection], fit.past_reproduction_number)
    )
    none = (None, None, None)
    rows: list[tuple[Value, ...]] = [
        (str(day), *reports.get(day, none[:2]), *deaths.get(day, none), *numbers.get(day, none))
        for day in sorted(deaths | numbers)
    ]
    ends = ("median", "5%", "95%")
    columns = [Column("Week ending"), Column("Reported deaths (people)", "count")]
    columns.append(Column("Days that they cover", "number"))
    columns += [Column(f"Fitted or projected deaths (people, {x})", "count") for x in ends]
    columns += [Column(f"R at the week's start ({x})", "number") for x in ends]
    return Table("By week", columns, rows)


def deaths_figure(fit: Fit) -> Figure:
    """Counts that cover more or fewer than seven days are scaled to a week."""
    scales = [7 / x.days for x in fit.fitted]
    past, ahead = _days(fit, fit.fitted), _days(fit, fit.projection)
    counts = style.rounded([x.reported * k for x, k in zip(fit.fitted, scales, strict=True)])
    reported = style.line("Reported", past, counts, style.INK)
    reported |= {"mode": "markers", "marker": {"size": 6, "color": style.INK}, "cliponaxis": False}
    traces = [
        *_band("Fitted", past, fit.fitted, style.ACCENT, scales),
        *_band("Ahead", ahead, fit.projection, style.BROWN, dash="dot"),
        reported,
    ]
    # The far end of a wide interval would flatten all the rest. The legend needs room above.
    likely = max(*counts, *(x.median for x in fit.projection), fit.projection[0].high, 1)
    top = 1.25 * min(max(likely, *(x.high for x in fit.projection)), 2 * likely)
    y = style.Unit("people", 1).axis("Deaths a week", range=[0, top])
    figure = _figure(fit, "Reported and fitted deaths", traces, y)
    figure["layout"]["legend"] = {"orientation": "h", "x": 0, "y": 1, "yanchor": "top"}
    figure["layout"]["legend"]["bgcolor"] = style.CLEAR
    return figure


def number_figure(fit: Fit) -> Figure:
    # Weeks before the first deaths' infections hold only the prior.
    first = fit.fitted[0].week_ending - timedelta(fit.delay + 14)
    weeks = [x for x in fit.past_reproduction_number if x.week_ending >= first]
    days = [*(day - 6 for day in _days(fit, weeks)), 0]
    traces = _band("R", days, [*weeks, fit.reproduction_number], style.ACCENT)
    y = style.axis("R (infections per case)", hoverformat=".2f")
    figure = _figure(fit, "Reproduction number over time", traces, y)
    rule = {"type": "line", "xref": "paper", "y0": 1, "y1": 1, "x0": 0, "x1": 1}
    figure["layout"]["shapes"] = [
        rule | {"line": {"color": style.GREY, "width": 1, "dash": "dash"}}
    ]
    return figure


def _days(fit: Fit, weeks: Sequence[Weekly]) -> list[int]:
    return [(x.week_ending - fit.start_date).days for x in weeks]


def _band(
    name: str,
    days: list[int],
    estimates: Sequence[Estimate],
    colour: str,
    scales: Sequence[float] = (),
    **look: str,
) -> list[Trace]:
    def curve(label: str, part: str, **more: object) -> Trace:
        pairs = zip(estimates, scales or [1] * len(days), strict=True)
        values = style.rounded([getattr(x, part) * k for x, k in pairs])
        return style.line(label, days, values, colour, **more)

    low, high = (
        curve(f"{name}, {end}", part, width=0) | {"showlegend": False}
        for part, end in (("low", "5%"), ("high", "95%"))
    )
    shaded = high | {"fill": "tonexty", "fillcolor": style.tint(colour, 0.18)}
    return [low, shaded, curve(name, "median", **look)]


def _figure(fit: Fit, title: str, traces: list[Trace], y: style.Axis) -> Figure:
    days = [day for trace in traces for day in trace["x"]]
    x = day_axis("Day", range=[min(days), max(days)])
    return dated(fit.scenario, style.figure(fit.scenario, title, traces, x, y))
