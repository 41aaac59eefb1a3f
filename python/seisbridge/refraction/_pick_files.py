"""Reading and writing picks."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import InputError, warn
from .._files import PathLike
from .._tables import write_csv
from ._picks import pick_table, positions_of
from ._sgt import write_sgt
from ._verdicts import with_verdict


def read_picks(path: PathLike) -> pd.DataFrame:
    """Read first-arrival picks from pyGIMLi's .sgt, or from a CSV or xlsx table.

    A table needs source_x, receiver_x and time, and may have source_z, receiver_z
    (elevations) and error. Units in its header, as in "time (ms)", are converted.

    Returns
    -------
    DataFrame
        One row a pick, in the file's order: source_x, source_z, receiver_x,
        receiver_z in m, time and error in s (NaN if not given), then other columns.
        The attrs hold the `verdict` and `doubts` that the file states, if any.
    """
    return pick_table(path)


def write_picks(picks: Any, path: PathLike) -> None:
    """Write picks as .sgt or .csv, by the name's ending, whole or not at all.

    CSV keeps every row and column. An .sgt file lists each position once (those
    within 1 mm are merged) and leaves out rows without a time. The picks' verdict
    becomes the columns verdict and doubts, or the last comment of an .sgt file.
    """
    table = pick_table(picks)
    suffix = Path(path).suffix.lower()
    if suffix == ".csv":
        write_csv(with_verdict(table, table) if table.attrs else table, path)
    elif suffix == ".sgt":
        write_sgt(path, *timed_picks(table), table.attrs)
    else:
        raise InputError(f"Cannot write picks to {path}: name it .sgt or .csv.")


def timed_picks(
    table: pd.DataFrame,
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64] | None]:
    """Positions, times and errors of the rows with a time; errors for all or none."""
    timed = table["time"].notna().to_numpy()
    if not timed.any():
        raise InputError("None of the picks has a time.")
    time, error = (table[name].to_numpy()[timed] for name in ("time", "error"))
    unknown = np.isnan(error)
    if unknown.any() and not unknown.all():
        warn(f"{unknown.sum()} picks have no error, and were given the largest one.")
        error = np.where(unknown, np.nanmax(error), error)
    return positions_of(table)[timed], time, None if unknown.all() else error
