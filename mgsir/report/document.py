"""What is shown of any answer, whether in a terminal, a spreadsheet or a brief."""

from dataclasses import dataclass, field

from mgsir.model.result import Record
from mgsir.report.chart_style import Figure
from mgsir.report.tables import Table
from mgsir.scenarios.links import Link


@dataclass(frozen=True)
class Document:
    title: str
    record: Record  # what JSON holds
    sentences: list[str]  # the answer first
    tables: list[Table]  # short enough to read
    data: list[Table]  # for spreadsheets alone
    figures: dict[str, Figure] = field(default_factory=dict)  # by title
    link: Link | None = None

    @property
    def main_table(self) -> Table:
        """The one table that a CSV file holds."""
        return (self.data or self.tables)[0]
