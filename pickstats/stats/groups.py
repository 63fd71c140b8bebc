"""Splitting a results frame into the groups that a test compares."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pickstats.errors import InputError, check_choice

By = str | Sequence[str]
POLICY = ("selection", "routing")
MISSING = "(no label)"


def split(data: pd.DataFrame, measure: str, by: By) -> tuple[pd.DataFrame, list[pd.Series]]:
    """Return a row of labels for each group, in order of appearance, and each group's values."""
    keys = [by] if isinstance(by, str) else list(by)
    for column in (measure, *keys):
        check_choice("column", column, map(str, data.columns))
    if data.empty:
        raise InputError("The table has no rows to test.")
    values = pd.to_numeric(data[measure], errors="coerce").astype(float).reset_index(drop=True)
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        raise InputError(
            f"Row {bad[0] + 1}, column {measure!r}: {str(data[measure].iloc[bad[0]])!r} is not a "
            "finite number. Correct or remove that row."
        )
    labels = data[keys].reset_index(drop=True)
    number = labels.groupby(keys, sort=False, observed=True, dropna=False).ngroup()
    groups = [group for _, group in values.groupby(number, sort=False)]
    labels = labels.drop_duplicates().reset_index(drop=True)
    for key in labels.columns[labels.isna().any()]:
        labels[key] = names_of(labels[[key]])
    return labels, groups


def names_of(labels: pd.DataFrame) -> list[str]:
    """Return a name for each row of labels, such as ``fifo / s-shape``."""
    return [
        " / ".join(filter(None, (MISSING if pd.isna(level) else str(level) for level in row)))
        for row in labels.to_numpy(object)
    ]


def undefined(*reasons: str) -> str:
    """Return the note for figures that cannot be computed, or nothing if all can."""
    return "; ".join(f"undefined: {reason}" for reason in dict.fromkeys(reasons) if reason)


def is_constant(values: np.ndarray | pd.Series) -> bool:
    """Tell whether values differ by no more than rounding error."""
    values = np.asarray(values)
    return bool(np.ptp(values) <= 1e-12 * np.abs(values).max())
