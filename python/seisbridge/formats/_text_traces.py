"""Traces saved as columns of text, with or without a first column of time."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import InputError, warn
from .._tables import Column, read_table
from .._tables.numbers import is_blank, is_number
from ._discovery import some_of
from ._recording import Recording

_COLUMNS = [
    Column("time", "time", ("t", "times", "twt", "two way time"), required=False),
    Column(
        "sample", "integer", ("index", "sample number", "sample no"), required=False
    ),
]
_CHANNEL = re.compile(
    r"(?:ch|chan|channel|trace|geophone)\W?_?(\d{1,9})", re.IGNORECASE
)
_LONGEST_INTERVAL = 0.02  # above it, times without a unit are probably ms or counts


def read_text_traces(path: Path, dt: float | None) -> Recording:
    table = read_table(path, _COLUMNS, order=["..."], keep_others=True)
    units, has_header = table.attrs["units"], table.attrs["has_header"]
    table = table.drop(columns="sample", errors="ignore")
    remarks = [name for name in table if _is_remark(table[name], path)]
    if 2 * len(remarks) >= table.shape[1] or (remarks and not has_header):
        raise InputError(
            f"{path} is not SEG-2, SEG-Y, SU or a table of traces. Give a table of "
            "positions as geometry=, and for records in subfolders name those."
        )
    table = table.drop(columns=remarks)
    unnamed = not has_header or list(table)[:1] == ["column 1"]
    if unnamed and table.shape[1] > 1 and _step(table.iloc[:, 0].to_numpy()):
        table = table.rename(columns={table.columns[0]: "time"})
    interval, delay = np.nan, 0.0
    if "time" in table:
        time = table.pop("time").to_numpy()
        interval, delay = _timing(time, "time" in units, dt, path)
    if table.shape[1] == 0 or len(table) < 2:
        raise InputError(f"{path} holds no traces. Give one column a trace.")
    if remarks:
        warn(f"{path}: left out the text in {some_of(remarks)}.")
    with np.errstate(over="ignore"):
        samples = np.ascontiguousarray(table.to_numpy().T, dtype=np.float32)
    count = len(samples)
    return Recording(
        str(path),
        samples,
        np.full(count, interval),
        {"delay": np.full(count, delay), "channel": _channels(table.columns)},
        {"column": table.columns.to_numpy(dtype=object)},
        {"format": "text"},
    )


def _is_remark(column: pd.Series, path: Path) -> bool:
    """Whether a column is all text. A mixture with numbers is refused."""
    if column.dtype.kind in "fi":
        return False
    texts = [cell for cell in column if not is_number(cell) and not is_blank(cell)]
    if any(map(is_number, column)):
        raise InputError(
            f"{path} is not a table of traces: '{column.name}' holds "
            f"'{(texts or list(column))[0][:40]}', which is no plain number."
        )
    return True


def _channels(names: pd.Index) -> NDArray[np.int64]:
    """The numbers in names such as ch12; 0 for other names."""
    matches = map(_CHANNEL.fullmatch, names)
    return np.array([int(match[1]) if match else 0 for match in matches])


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
