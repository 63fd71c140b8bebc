"""The report of `replicate`: the claims in sum, then a chapter for each paper."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import pandas as pd
from markupsafe import Markup

from pickstats.report import words
from pickstats.report.page import Page
from pickstats.studies.chapter import (
    DIFFERS,
    FAILS,
    HOLDS,
    LIMIT,
    NOT_COMPARABLE,
    REPRODUCED,
    WIDEST,
    Chapter,
    Chart,
    Exhibit,
    by_row,
)
from pickstats.studies.verdicts import claims_held, tally

if TYPE_CHECKING:
    from pickstats.commands.replicate import Replication

_RULES = (
    "A claim that one thing beats another holds if our whole interval lies on the paper's side, "
    f"and fails if it lies on the other. The interval is {LIMIT} standard errors of our simulation "
    "either way, for the case that comes closest to refuting the claim.",
    f"A claim of size holds, and a printed figure is reproduced, if ours lies within {LIMIT} "
    "standard errors of a value that would be printed as the paper prints it. Here the error is "
    "that of a sample of the paper's own size, with ours added; for a formula it is 0. Rounding "
    "that the paper carried from one figure into another is allowed for. Where that tolerance is "
    f"over {WIDEST:.0%} of the figure, agreement tells nothing: the claim is undecided, and the "
    "figure is marked as uninformative.",
    "Counts of figures are not grades: those from the same orders stand or fall together, and a "
    "sample of 100 orders is much easier to match than one of 10,000. What fails or differs shows "
    "that our reading of the paper does not give it, not that the paper is wrong.",
)
_CLAIMS = "The paper's claims. Each ends with the number that decides it"
_KEY = "≠ marks a figure that differs, and ? one whose tolerance is too wide to tell anything."
_BOLD = Markup("<b>{}</b>")
_STYLES = {
    "≠ ": Markup('<mark style="background:#fbdcc4">{}</mark>'),
    "? ": Markup('<span style="color:#737c83">{}</span>'),
    HOLDS: Markup('<b style="color:#0b6e8f">{}</b>'),
    FAILS: Markup('<b style="color:#b84a00">{}</b>'),
}


def replication_page(run: "Replication") -> Page:
    """Assemble the report of a finished run."""
    from pickstats.report.replication_charts import draw

    changes = "; ".join(dict.fromkeys(c.changes for c in run.chapters if c.changes))
    page = _Report(
        f"A changed study: {changes}" if changes else "Which published claims hold?",
        f"{words.counted(len(run.chapters), 'paper')} on order picking, run again.",
    )
    page.answer(run.answer, *map(_in_sum, run.chapters))
    page.notices(run.notices)
    for chapter in run.chapters:
        page.chapter(chapter, run.assumptions[run.assumptions["study"] == chapter.name])
    page.section("Scoreboard")
    page.figure(
        draw(Chart("scoreboard", (run.scoreboard,)), changes),
        "The number of published figures with each verdict. A variant is one reading of a paper.",
        "scoreboard",
    )
    with page.folded("The scoreboard as a table"):
        page.table(_readable(run.scoreboard))
    page.section("The rules", *_RULES, level=3)
    page.section("Versions", "To run this again:")
    page.code(run.command)
    page.versions()
    return page


def _in_sum(chapter: Chapter) -> str:
    holding = (chapter.claims["verdict"] == HOLDS).groupby(chapter.claims["claim"])
    more = int((holding.any() & ~holding.first()).sum())
    others = f" Other readings make {more} more hold." * bool(more)
    return f"{chapter.subject} ({chapter.name}): {claims_held(chapter.claims)}.{others}"


def for_paper(chapters: Iterable[Chapter], name: str) -> tuple[str, pd.DataFrame]:
    """Return the caption of a table of the studies, and its cells as they should be printed."""
    chapter = next(chapter for chapter in chapters if name.startswith(f"{chapter.name}-"))
    lead = chapter.name + f", changed ({chapter.changes})" * bool(chapter.changes)
    for label, title in chapter.titles.items():
        if name == chapter.table_name(label):
            cells = chapter.cells[chapter.cells["table"] == label]
            return f"{lead}, {label}: {title}. {_KEY}", _printed(cells)
    for exhibit in chapter.exhibits:
        if name == chapter.table_name(exhibit.name):
            return f"{lead}: {exhibit.title}", exhibit.table.drop(
                columns="changed", errors="ignore"
            )
    return f"{lead}: {_CLAIMS}", claim_rows(chapter.claims)


def claim_rows(claims: pd.DataFrame) -> pd.DataFrame:
    """Write a study's claims, with each one's text and published value once."""
    rows = []
    for text, part in claims.groupby("claim", sort=False):
        for number, claim in enumerate(part.itertuples()):
            known = math.isfinite(claim.published) and not number
            digits = 1 if abs(claim.ours) >= 10 else 2
            rows.append(
                {
                    "Claim": "" if number else text,
                    "Variant": _short(claim.variant),
                    "Verdict": claim.verdict,
                    "Published": f"{round(claim.published, 2):g}" if known else "",
                    "Ours": words.number(claim.ours, digits),
                    "Interval": words.interval(claim.low, claim.high, digits=digits),
                }
            )
    return pd.DataFrame(rows)


def as_printed(value: float, printed: str) -> str:
    """Write our value in the form of a published one."""
    if not math.isfinite(value):
        return "undefined"
    if ":" in printed:
        return "{}:{:02}".format(*divmod(round(value), 60))
    if printed.startswith("<"):
        return printed if value < float(printed[1:]) else f"{value:.4f}"
    percent = "%" * printed.endswith("%")
    decimals = len(printed.removesuffix("%").partition(".")[2])
    return words.number(value, decimals) + percent


class _Report(Page):
    def chapter(self, chapter: Chapter, assumptions: pd.DataFrame) -> None:
        self.section(f"{chapter.name}: {chapter.subject}", chapter.citation)
        rows = claim_rows(chapter.claims)
        verdicts = [_STYLES.get(verdict, "{}").format(verdict) for verdict in rows["Verdict"]]
        rows["Verdict"] = pd.Series(verdicts, dtype=object)
        self._grid(rows, 3, f"{_CLAIMS}; the rules are at the end.")
        with self.folded("Notes on the claims"):
            noted = chapter.claims[chapter.claims["note"] != ""]
            self.table(_readable(noted[["claim", "variant", "note"]]))
        self.text(chapter.finding)
        self.section("The study", level=3)
        if chapter.changes:
            self.text(f"What follows describes the study before the change: {chapter.changes}.")
        self.text(*chapter.setup)
        with self.folded("The assumptions, which --set KEY=VALUE changes"):
            self.table(_readable(assumptions.drop(columns="study")))
        for exhibit in chapter.exhibits:
            self._exhibit(exhibit, chapter)
        self._differences(chapter.cells)
        self.section("The paper's tables, with ours beneath", _KEY, level=3)
        for label, cells in chapter.cells.groupby("table", sort=False):
            with self.folded(f"{label}. {chapter.titles[label]} ({_score(cells)})"):
                self._paper_table(cells)

    def _exhibit(self, exhibit: Exhibit, chapter: Chapter) -> None:
        from pickstats.report.replication_charts import draw

        self.section(exhibit.title, exhibit.finding, level=3)
        if exhibit.chart:
            figure = draw(exhibit.chart, chapter.changes)
            self.figure(figure, exhibit.caption, chapter.table_name(exhibit.name))
        else:
            table = _readable(exhibit.table if exhibit.view is None else exhibit.view)
            formats = {
                name: lambda value: words.number(value, exhibit.digits)
                for name in table.select_dtypes("float")
            }
            self.table(table, exhibit.caption, formats)

    def _differences(self, cells: pd.DataFrame) -> None:
        differing = cells[cells["verdict"] == DIFFERS]
        if differing.empty:
            return
        self.section("What differs, and what is known", level=3)
        rows = [
            (cause, _where(part), "; ".join(_count_by_variant(part)))
            for cause, part in differing.groupby("cause", sort=False)
        ]
        self.table(pd.DataFrame(rows, columns=["What is known", "Where", "Figures"]))

    def _paper_table(self, cells: pd.DataFrame) -> None:
        rows = [
            [_BOLD.format(text) for text in row]
            if row[1] == "published"
            else ["", *(_STYLES.get(text[:2], "{}").format(text) for text in row[1:])]
            for row in _printed(cells).to_numpy()
        ]
        headers = ["", "", *cells["column"].unique()]
        self._grid(pd.DataFrame(rows, columns=headers, dtype=object), 2)

    def _grid(self, texts: pd.DataFrame, left: int, caption: str = "") -> None:
        """Add a table of finished cells, of which the first columns are aligned left."""
        numeric = [number >= left for number in range(texts.shape[1])]
        rows = texts.to_numpy().tolist()
        self._add("table", headers=list(texts), numeric=numeric, rows=rows, caption=caption)


def _printed(cells: pd.DataFrame) -> pd.DataFrame:
    """Write one of a paper's tables as it prints it, with ours marked beneath each row."""
    lines: dict[tuple[str, str], dict[str, str]] = {}
    for cell in by_row(cells):
        vague = cell.verdict == REPRODUCED and not cell.informative
        mark = "≠ " if cell.verdict == DIFFERS else "? " * vague
        lines.setdefault((cell.row, "published"), {})[cell.column] = cell.printed
        ours = mark + as_printed(cell.ours, cell.printed)
        lines.setdefault((cell.row, _short(cell.variant)), {})[cell.column] = ours
    columns = list(cells["column"].unique())
    rows = [[*key, *(line.get(column, "") for column in columns)] for key, line in lines.items()]
    return pd.DataFrame(rows, columns=["row", "source", *columns])


def _short(variant: str) -> str:
    """Leave out the list of changes, which a title or a caption has."""
    return variant.partition(":")[0]


def _score(cells: pd.DataFrame) -> str:
    counts = tally(cells, "variant")
    compared = counts["figures"] - counts["not_comparable"]
    if not compared.any():
        return NOT_COMPARABLE
    return f"{', '.join(map(str, counts['reproduced']))} of {compared[0]} reproduced"


def _where(cells: pd.DataFrame) -> str:
    places = []
    for table, part in cells.groupby("table", sort=False):
        names = part["cell"].unique()
        places.append(f"{table} ({names[0]})" if len(names) == 1 else table)
    return ", ".join(places)


def _count_by_variant(cells: pd.DataFrame) -> list[str]:
    return [f"{count} {name}" for name, count in cells["variant"].value_counts(sort=False).items()]


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    names = (str(name).replace("_percent", " (%)").replace("_", " ") for name in table)
    return table.set_axis([name[0].upper() + name[1:] for name in names], axis=1)
