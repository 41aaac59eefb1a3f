"""Correcting first breaks over their shot gathers."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .. import plot
from .._arguments import index_among
from .._errors import InputError, held_warnings
from .._geometry import ENDS, POSITIONS
from .._runtime import as_numbers
from .._survey import Survey, require_survey
from .._verdict import judged
from ..plot._records import trace_positions
from ..refraction._traces import picked_traces, rows_of_traces
from ..refraction._verdicts import judge_picks, of_records
from ._editor import Editor
from ._history import Floats, History


def first_breaks(
    picks: pd.DataFrame | None,
    survey: Survey,
    *,
    shot: int = 0,
    times: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Editor[pd.DataFrame]:
    """Open a figure to delete, add and grade first breaks, shot by shot.

    A left click sets the time of the nearest trace, and a left drag that of every
    trace it crosses. A right click deletes a pick. A right drag selects: `d` then
    deletes, and a digit sets the error to that many times the table's median error.
    `u` undoes, `y` redoes, and `n` and `b` change the shot. The figure needs an
    interactive backend, such as `%matplotlib widget`.

    Parameters
    ----------
    picks
        From `sb.refraction.pick` or `read_picks`; None to pick from nothing.
    shot
        The first one shown, counted from 0.
    times
        The (first, last) time shown in s; by default a little beyond the picks.

    Returns
    -------
    Editor
        Its `result` is the whole table, with an `edited` column once anything has
        changed. A pick on a trace that had no row is added at the end. Of several
        components, the one that was picked is shown.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey = sb.Survey(np.eye(2, 50), 0.001, {"source_x": 0, "receiver_x": [2, 4]})
    >>> picks = pd.DataFrame({"source_x": 0, "receiver_x": [2, 4], "time": 0.01})
    >>> first_breaks(picks, survey).result["time"].tolist()
    [0.01, 0.01]
    """
    require_survey(survey, "Editing first breaks")
    if picks is None:
        picks = pd.DataFrame(columns=[*POSITIONS, "time", "error"], dtype=float)
        picks = picks.join(survey.geometry[["source_y", "receiver_y", "shot"]])
    if not isinstance(picks, pd.DataFrame):
        raise InputError(
            "picks must be a table such as sb.refraction.pick or read_picks returns, "
            f"not a {type(picks).__name__}."
        )
    if missing := [n for n in ("source_x", "receiver_x", "time") if n not in picks]:
        raise InputError(f"picks has no {', '.join(missing)}.")
    return _FirstBreakEditor(picks, picked_traces(survey, picks), shot, times, ax)


class _FirstBreakEditor(Editor[pd.DataFrame]):
    _labels, _meaning = tuple("123456789"), "grade"
    _label = 1

    def __init__(
        self, picks: pd.DataFrame, survey: Survey, shot: int, times: Any, ax: Any
    ) -> None:
        self._given, self._survey, self._times = picks.copy(), survey, times
        self._shots = survey.shot_rows()
        page = index_among("shot", shot, len(self._shots))
        self._rows = rows_of_traces(picks, survey.geometry)
        time, error, shift = (
            np.append(_column(picks, name), np.nan)[self._rows]
            for name in ("time", "error", "shift")
        )
        # The gather shows the times as recorded, before any correction of timing.
        self._shift = np.zeros(len(survey))
        for traces in self._shots:
            known = shift[traces][np.isfinite(shift[traces])]
            self._shift[traces] = np.nan_to_num(
                shift[traces], nan=known[0] if known.size else 0
            )
        stated = _column(picks, "error")
        stated = stated[stated > 0]
        self._unit = float(np.median(stated)) if stated.size else 2 * survey.dt
        self._lacks_errors = not stated.size
        history = History((time + self._shift)[None], error[None])
        super().__init__(history, range(len(self._shots)), page, ax)

    @property
    def result(self) -> pd.DataFrame:
        traces = np.flatnonzero(self._picks.changed[0])
        if not traces.size:
            return self._given.copy()
        rows = self._rows[traces]
        is_new = rows < 0
        rows[is_new] = len(self._given) + np.arange(is_new.sum())
        table = self._with_rows_for(traces[is_new])
        columns = {
            "time": self._picks.value[0, traces] - self._shift[traces],
            "error": self._picks.error[0, traces],
            "edited": 1,
            **({"shift": self._shift[traces]} if "shift" in table else {}),
        }
        for name, values in columns.items():
            column = _column(table, name).copy()
            column[rows] = values
            table[name] = column
        table["edited"] = table["edited"] > 0
        if self._lacks_errors:
            # Errors are given for all picks or for none.
            is_graded = (table["error"] > self._unit).any()
            filled = table["error"].fillna(self._unit)
            table["error"] = filled.where(table["time"].notna() & is_graded)
        table.attrs = dict(self._given.attrs)
        if of_records(table) != judged(table):  # the edits may have cured those
            with held_warnings():
                table.attrs.update(judge_picks(table, self._given))
        return table

    def _with_rows_for(self, traces: Any) -> pd.DataFrame:
        if not traces.size:
            return self._given.copy()
        geometry = self._survey.geometry
        added = geometry.iloc[traces][[n for n in self._given if n in geometry]]
        if self._given.empty:
            return added.reindex(columns=self._given.columns).reset_index(drop=True)
        # Elevations may have been added to the picks after the records were read.
        for end in ENDS:
            x, z = f"{end}_x", f"{end}_z"
            if z in added and not geometry[z].any():
                known = self._given.sort_values(x)
                added = added.assign(**{z: np.interp(added[x], known[x], known[z])})
        return pd.concat([self._given, added], ignore_index=True)

    def _draw_page(self, page: int) -> tuple[Any, Floats]:
        traces = self._shots[page]
        record = self._survey[traces]
        picked = self._picks.value[0, traces]
        times, start = self._times, float(record.delay.min())
        latest = picked[np.isfinite(picked)].max(initial=0)
        if times is None and latest > max(start, 0):
            times = (max(start, -0.1 * latest), 1.5 * latest + 10 * record.dt)
        plot.gather(record, times=times, ax=self.ax)
        self.ax.set_autoscale_on(False)
        self.ax.set_title(f"{self.ax.get_title()} (shot={page})")
        return traces, trace_positions(record)[0]

    def _style(self, label: int) -> dict[str, Any]:
        return {"marker": "_", "ms": 10, "mec": "red", "mew": 1.5}

    def _add(
        self, value: Floats, error: Floats, columns: Any, y: Floats, exact: bool
    ) -> None:
        value[0, columns], error[0, columns] = y, self._label * self._unit

    def _relabel(self, value: Floats, error: Floats, chosen: Any, digit: int) -> None:
        error[chosen] = digit * self._unit


def _column(table: pd.DataFrame, name: str) -> Floats:
    return as_numbers(name, table[name] if name in table else [np.nan] * len(table))
