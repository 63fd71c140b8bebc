"""The answer of a comparison: its finding, and all that could make that wrong."""

from collections.abc import Sequence

from pickstats.engine.run import Run
from pickstats.engine.times import deciding_measure, has_handling
from pickstats.engine.trial import Trial
from pickstats.report import words
from pickstats.report.finding import Answer as Answer
from pickstats.report.finding import Finding
from pickstats.report.finding import ranking as ranking
from pickstats.stats.analysis import Analysis


def listing(analysis: Analysis, measures: Sequence[str]) -> str:
    """List each policy's means as plain text."""
    table = analysis.cells[analysis.factors].assign(**{m: analysis.mean(m) for m in measures})
    table = table[~analysis.repeated]
    text = table.to_string(index=False, float_format="{:.2f}".format, max_rows=40)
    return f"Means over {words.counted(analysis.n, 'order')}\n{text}"


def findings(run: Run) -> str:
    """Give the finding under each set of conditions, a line each."""
    lines = []
    for group in range(len(run.analysis.groups)):
        answer, where = answer_for(run, group), run.analysis.condition_name(group)
        lines.append(" ".join([f"{where}:"] * bool(where) + [answer.headline, *answer.details]))
    return "\n".join(lines)


def answer_for(run: Run, group: int = 0) -> Answer:
    """Say what to do, with all that could make that wrong: unequal work, and stock running down."""
    analysis, cells = run.analysis, run.analysis.groups[group]
    layout = run.layouts[cells.start]
    finding = Finding(analysis, layout.unit, group, deciding_measure(layout), run.levels[cells])
    headline, details, tiles = finding.answer()
    if run.other_case is not None:
        changes, sentence = finding.other_case(run.other_case, run.deplete)
        at = 0 if changes and finding.clear else 1
        details[at:at] = filter(None, [sentence])
        if changes and finding.clear:
            case = "are not refilled" if run.deplete else "are refilled as they empty"
            headline = f"If locations {case}, {headline[0].lower()}{headline[1:]}"
    if run.fill_rate is not None:
        rates = run.fill_rate[cells]
        ours, theirs = rates[[finding.best, analysis.baseline]]
        least, most = words.share(rates.min()), words.share(rates.max())
        if finding.clear and ours < theirs and words.share(ours) != words.share(theirs):
            headline += (
                f" But they can pick only {words.share(ours)} of the units ordered, against "
                f"{words.share(theirs)}."
            )
        elif rates.min() < 1:
            span = least if least == most else f"{least} to {most}, depending on the policy,"
            details.append(f"Of the units ordered, {span} can be picked.")
        tiles += [(words.share(ours), "of the units ordered can be picked")] * bool(tiles)
    if run.lines_left_out:
        details.append(
            "Some policies pick more than others, so distances and times cover only what all of "
            f"them pick. That leaves out {run.units_left_out:,.10g} units on "
            f"{words.counted(run.lines_left_out, 'line')}."
        )
    carts = [finding.levels[at].get("batching") for at in (finding.best, analysis.baseline)]
    if carts[0] != carts[1] == "single":
        handling = ", or the time to fetch and sort one" * (not has_handling(layout))
        details.append(f"This does not count how long orders wait to share a cart{handling}.")
    batches = run.warehouse.orders.batches if isinstance(run, Trial) else ""
    if batches and carts[1] != "given":
        warning, remedy = finding.real_carts(batches)
        headline, details, tiles = f"{headline} {warning}", [remedy, *details], []
    if isinstance(run, Trial) and finding.clear:
        if analysis.unit == "order":
            details.append("With no dates, the interval cannot allow for days that differ.")
        if run.options.get("baseline") is None and not (batches and carts[1] != "given"):
            details.append(
                "The baseline is simply the first policy; name today's practice with --baseline."
            )
    return Answer(headline, details, tiles)


def answer_of(analysis: Analysis, unit: str, group: int = 0, measure: str = "distance") -> Answer:
    """Say which policy is best, what it saves, and how sure that is."""
    cells = analysis.cells.drop(columns=analysis.conditions)[analysis.groups[group]]
    return Finding(analysis, unit, group, measure, cells.to_dict("records")).answer()
