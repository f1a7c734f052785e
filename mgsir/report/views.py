"""The document for each kind of answer."""

from collections import Counter
from datetime import date

from mgsir.analysis.comparisons import Comparison
from mgsir.analysis.delays import Waiting
from mgsir.analysis.frontiers import Frontier
from mgsir.analysis.replication import REPRODUCED_WITHIN, Replication
from mgsir.analysis.rule import Rule
from mgsir.analysis.stress_tests import Stress
from mgsir.analysis.sweeps import Summary, Sweep
from mgsir.errors import InvalidInput
from mgsir.model.result import Record, Result
from mgsir.report.comparison_view import comparison_document
from mgsir.report.document import Document
from mgsir.report.plan_views import frontier_document, outcome_columns, plan_document
from mgsir.report.rule_view import rule_document
from mgsir.report.stress_view import stress_document
from mgsir.report.tables import Column, Table
from mgsir.report.waiting_view import waiting_document
from mgsir.scenarios.links import Link

FIGURE_NAMES = {
    "economic_loss": "loss",
    "output_loss": "lost output",
    "deaths": "deaths",
    "deaths_if_no_vaccine": "deaths",
}


def describe(record: Record, start_date: date | None = None) -> Document:
    match record:
        case Result():
            return plan_document(record, start_date)
        case Frontier():
            return frontier_document(record)
        case Waiting():
            return waiting_document(record)
        case Comparison():
            return comparison_document(record)
        case Stress():
            return stress_document(record)
        case Sweep():
            return sweep_document(record)
        case Replication():
            return replication_document(record)
        case Rule():
            return rule_document(record)
    raise InvalidInput.at("record", f"a {type(record).__name__} can't be saved.")


def sweep_document(sweep: Sweep) -> Document:
    varied = [name for name in sweep.rows[0] if name not in Summary.model_fields]
    deaths, loss = outcome_columns(sweep.scenario)
    brief = {name: Column(name, "number") for name in varied}
    brief |= {"status": Column("status"), "deaths": deaths, "economic_loss": loss}
    whole = brief | {
        "output_loss": Column("Lost output (share of a year's GDP)", "share"),
        "peak_load": Column("Peak hospital load (weighted share infectious)", "share"),
        "cap_binds": Column("Cap binds"),
        "value_of_life": Column("Value of a life (yearly wages)", "number"),
        "best": Column("Lowest cap that can be met (share)", "share"),
        "message": Column("Message"),
    }
    shown, saved = (
        Table("Sweep", list(columns.values()), [[row[k] for k in columns] for row in sweep.rows])
        for columns in (brief, whole)
    )
    counts = Counter(row["status"] for row in sweep.rows)
    tally = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    sentences = [f"Of {len(sweep.rows):,} scenarios: {tally}."]
    return Document("Sweep", sweep, sentences, [shown], [saved], link=Link(sweep.scenario))


def replication_document(replication: Replication) -> Document:
    cases = replication.cases
    counts = Counter(case.status for case in cases)
    compared = counts["reproduced"] + counts["not-reproduced"]
    sentences = [
        f"{counts['reproduced']} of {compared} published figures are reproduced within "
        f"{REPRODUCED_WITHIN:.0%} under their paper's scheme.",
        f"{counts['no-published-figure']} more cases have no published figure, and "
        f"{counts['quoted']} quote a paper's own policy beside our optimum.",
    ]
    columns = [
        Column("Case"),
        Column("Source"),
        Column("Figure"),
        Column("Published (share)", "share"),
        Column("Weekly Euler (share)", "share"),
        Column("Accurate (share)", "share"),
        Column("Difference (of published)", "change"),
        Column("Status"),
    ]
    rows = [
        (
            *(case.id, case.source, FIGURE_NAMES[case.figure]),
            *(case.published, case.weekly_euler, case.accurate, case.difference),
            case.status.replace("-", " "),
        )
        for case in cases
    ]
    notes = [(case.id, case.note) for case in cases if case.note]
    whole = [(*row, case.note, case.link) for row, case in zip(rows, cases, strict=True)]
    return Document(
        title="Replication",
        record=replication,
        sentences=sentences,
        tables=[
            Table("Replication", columns, rows),
            Table("Notes", [Column("Case"), Column("Note")], notes),
            Table("Links", [Column("Case"), Column("Link")], [(x.id, x.link) for x in cases]),
        ],
        data=[Table("Replication", [*columns, Column("Note"), Column("Link")], whole)],
    )
