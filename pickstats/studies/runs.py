"""Simulations of which a study needs only a part."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from pickstats.engine.evaluation import Measures
from pickstats.feedback import progress
from pickstats.simulation.parts import part_frame
from pickstats.simulation.runner import run_orders
from pickstats.simulation.settings import read_study
from pickstats.simulation.study import Study
from pickstats.simulation.workers import start_workers


def simulated(**options: Any) -> pd.DataFrame:
    """Return the `results` of `pickstats.simulate`, without the cost of its statistics."""
    study = read_study(None, options)
    parts = (part_frame(study, *chunk) for chunk in _chunks(study))
    return pd.concat(parts, ignore_index=True)


def summarised(measures: Sequence[str], **options: Any) -> pd.DataFrame:
    """Return the `summary` of `pickstats.simulate`, at the cost of these measures alone."""
    study = read_study(None, options)
    analysis = study.analysis(measures)
    for orders, values in _chunks(study):
        analysis.add(values, study.units(orders))
    return analysis.summary()


def _chunks(study: Study) -> Iterator[tuple[range, Measures]]:
    orders = range(study.settings["orders"])
    with start_workers(None, None) as pool, progress("Simulating", len(orders)) as advance:
        for chunk, values in run_orders(study, orders, pool, None, study.chunk_size()):
            advance(len(chunk))
            yield chunk, values
