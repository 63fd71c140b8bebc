"""Measures as tidy frames."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from pickstats.engine.evaluation import WAVE_PROOF, Measures

_WHOLE = ("locations", "wave", "tour", "lines")


def results_frame(policies: pd.DataFrame, orders: object, measures: Measures) -> pd.DataFrame:
    """Return a row for each order and policy, order by order, with text as categories."""
    count = measures["distance"].shape[1]
    columns: dict[str, object] = {"order": pd.Index(orders).repeat(len(policies))}
    for name, levels in policies.items():
        if pd.api.types.is_integer_dtype(levels):
            columns[str(name)] = np.tile(levels.to_numpy(np.int32), count)
        else:
            codes, kind = _coded(tuple(levels), levels.dtype)
            columns[str(name)] = pd.Categorical.from_codes(
                np.tile(codes, count), dtype=kind, validate=False
            )
    for name, values in measures.items():
        number = np.int64 if name in _WHOLE else np.float64
        columns[name] = values.T.astype(number, order="C").ravel()
    if "proven" in measures:
        columns["proven"] = pd.array(columns["proven"], dtype="boolean")
    return pd.DataFrame(columns, copy=False)


@lru_cache(maxsize=32)  # Every chunk of a simulation asks for the same.
def _coded(levels: tuple[str, ...], kind: Any) -> tuple[np.ndarray, pd.CategoricalDtype]:
    """Return the codes of some text, and its categories in the order of first appearance."""
    codes, categories = pd.Series(levels, dtype=kind).factorize()
    text = pd.Categorical.from_codes(codes, categories)
    return text.codes, text.dtype


def as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """Turn categories into plain text columns, which hold no surprises for their user."""
    return frame.astype(dict.fromkeys(frame.select_dtypes("category"), "str"))


def tours_frame(policies: pd.DataFrame, measures: Measures) -> pd.DataFrame:
    """Return a row for each policy and tour. Its wave is that of its first order."""
    sums = dict.fromkeys(("lines", "units", "locations", "distance", "time"), "sum")
    table = _grouped(policies, measures, "tour", {"wave": "min", "orders": "size"} | sums)
    return table[[*policies, "wave", "tour", "orders", *sums]]


def waves_frame(policies: pd.DataFrame, measures: Measures) -> pd.DataFrame:
    """Return a row for each policy and wave. A tour of several waves counts in the first."""
    wave, tour = measures["wave"], measures["tour"]
    leads = np.zeros(wave.shape, np.int64)
    for cell, turn in enumerate(np.argsort(wave, kind="stable")):
        leads[cell, turn[np.unique(tour[cell, turn], return_index=True)[1]]] = 1
    parts = {"orders": "size", "tours": "sum", "distance": "sum", "time": "sum"}
    parts |= {name: "first" for name in WAVE_PROOF if name in measures}
    table = _grouped(policies, measures | {"tours": leads}, "wave", parts)
    if "wave_proven" in table:
        table["wave_proven"] = pd.array(table["wave_proven"].to_numpy(), dtype="boolean")
    return table.rename(
        columns=lambda name: name.removeprefix("wave_") if name in WAVE_PROOF else name
    )


def _grouped(
    policies: pd.DataFrame, measures: Measures, key: str, parts: dict[str, str]
) -> pd.DataFrame:
    tables = []
    for cell, levels in enumerate(policies.to_dict("records")):
        orders = pd.DataFrame({name: all_[cell] for name, all_ in measures.items()})
        orders = orders.astype(dict.fromkeys(_WHOLE, np.int64)).assign(orders=1)
        table = orders.groupby(key).agg(parts).reset_index()
        tables.append(table.assign(**levels)[[*levels, *table]])
    return pd.concat(tables, ignore_index=True)
