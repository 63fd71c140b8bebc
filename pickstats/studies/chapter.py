"""What a study finds, as data: a chapter of tables, sentences and descriptions of charts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

VERDICTS = REPRODUCED, DIFFERS, NOT_COMPARABLE = "reproduced", "differs", "not comparable"
HOLDS, FAILS, UNDECIDED = "holds", "fails", "undecided"
# A figure is reproduced within this many standard errors.
LIMIT = 3
# Agreement tells nothing if the tolerance is above this share of the figure.
WIDEST = 0.5
AGREEMENT = (
    f"Each bar spans {LIMIT} standard errors either side of our value, for a sample of the paper's "
    "size. A mark is the published value."
)


def percents(low: float, high: float) -> str:
    """Write a range of percentages."""
    return f"{low:z,.1f}% to {high:z,.1f}%"


def by_row(cells: pd.DataFrame) -> Iterator[Any]:
    """Yield the cells of a table with those of one row together, in the paper's order."""
    return cells.iloc[cells["row"].factorize()[0].argsort(kind="stable")].itertuples()


class Chart(NamedTuple):
    """The kind of a drawing, and what the report draws it from."""

    kind: str
    data: tuple[Any, ...]


@dataclass(frozen=True)
class Exhibit:
    """A redrawn figure, or the answer to a question: a finding, its table, and perhaps a drawing.

    `name` ends the name of the table's file. `view` is what the report shows of a long table,
    and `digits` fixes its decimals.
    """

    name: str
    title: str
    finding: str
    table: pd.DataFrame
    caption: str
    chart: Chart | None = None
    view: pd.DataFrame | None = None
    digits: int | None = None


@dataclass(frozen=True)
class Chapter:
    """One study. `claims` and `cells` have a row for each verdict; `titles` names the tables."""

    name: str
    subject: str
    citation: str
    claims: pd.DataFrame
    finding: str
    setup: Sequence[str]
    titles: Mapping[str, str]
    cells: pd.DataFrame
    exhibits: Sequence[Exhibit]
    changes: str = ""

    def table_name(self, label: str) -> str:
        """Return the name of a table or an exhibit among those of all the studies."""
        return f"{self.name}-{label.lower().replace(' ', '-')}"

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the claims, the paper's tables with ours beneath, and those of the exhibits."""
        tables = {label: self.side_by_side(label) for label in self.titles}
        tables |= {exhibit.name: exhibit.table for exhibit in self.exhibits}
        tables["claims"] = self.claims.drop(columns="study")
        return {self.table_name(label): table for label, table in tables.items()}

    def side_by_side(self, table: str) -> pd.DataFrame:
        """Return a table laid out as in the paper, with ours under each published row."""
        cells = self.cells[self.cells["table"] == table]
        lines: dict[tuple[str, str], dict[str, float]] = {}
        for cell in by_row(cells):
            lines.setdefault((cell.row, "published"), {})[cell.column] = cell.published
            lines.setdefault((cell.row, cell.variant), {})[cell.column] = cell.ours
        frame = pd.DataFrame(lines.values(), pd.MultiIndex.from_tuples(lines))
        return frame.rename_axis(["row", "source"]).reset_index()
