"""Traces saved as columns of text, with or without a first column of time."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import InputError
from .._tables import Column, read_table
from ._recording import Recording

_COLUMNS = [
    Column("time", "time", ("t", "times", "twt", "two way time"), required=False),
    Column(
        "sample", "integer", ("index", "sample number", "sample no"), required=False
    ),
]
_LONGEST_INTERVAL = 0.02  # above it, times without a unit are probably ms or counts


def read_text_traces(path: Path, dt: float | None) -> Recording:
    table = read_table(path, _COLUMNS, order=["..."], keep_others=True)
    units, has_header = table.attrs["units"], table.attrs["has_header"]
    table = table.drop(columns="sample", errors="ignore")
    for name, column in table.items():
        _require_numbers(column, f"{path} is not a table of traces: '{name}'")
    unnamed = not has_header or str(table.columns[:1].tolist()) == "['column 1']"
    if unnamed and table.shape[1] > 1 and _step(table.iloc[:, 0].to_numpy()):
        table = table.rename(columns={table.columns[0]: "time"})
    interval, delay = np.nan, 0.0
    if "time" in table:
        time = table.pop("time").to_numpy()
        interval, delay = _timing(time, "time" in units, dt, path)
    if table.shape[1] == 0 or len(table) < 2:
        raise InputError(f"{path} holds no traces. Give one column a trace.")
    with np.errstate(over="ignore"):
        samples = np.ascontiguousarray(table.to_numpy().T, dtype=np.float32)
    count = len(samples)
    return Recording(
        str(path),
        samples,
        np.full(count, interval),
        {"delay": np.full(count, delay)},
        {"column": table.columns.to_numpy(dtype=object)},
        {"format": "text"},
    )


def _require_numbers(column: pd.Series, what: str) -> None:
    if column.dtype.kind not in "fi":
        texts = column[
            pd.to_numeric(column.str.replace(",", "."), errors="coerce").isna()
        ]
        example = (texts if len(texts) else column).iloc[0]
        raise InputError(f"{what} holds '{example[:40]}', which is no plain number.")


def _step(time: NDArray[np.float64]) -> float | None:
    """The step of evenly rising values, allowing for their rounding."""
    if len(time) < 2 or not np.isfinite(time).all():
        return None
    step = (time[-1] - time[0]) / (len(time) - 1)
    error = np.abs(time - time[0] - step * np.arange(len(time))).max()
    return float(f"{step:.12g}") if step > 0 and error < 0.3 * step else None


def _timing(
    time: NDArray[np.float64], has_unit: bool, dt: float | None, path: Path
) -> tuple[float, float]:
    step = _step(time)
    if step is None:
        raise InputError(f"{path}: its times do not rise in even steps.")
    if has_unit or (dt is None and step <= _LONGEST_INTERVAL):
        return step, float(time[0])
    if dt is None:
        raise InputError(
            f"{path}: its times rise by {step:g} with no unit. Head the column "
            "'time (s)' or 'time (ms)', or give dt= in s (--dt on the command line)."
        )
    counts_from_one = step == 1 and time[0] == 1
    return dt, float((time[0] - counts_from_one) / step * dt)
