"""Automatic first breaks, and their check by reciprocity."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError, warn
from .._geometry import POSITIONS, labels
from .._results import labelled, provenance
from .._runtime import call
from .._survey import Survey, require_survey
from ._picks import pick_table, positions_of


def pick(
    survey: Survey,
    *,
    frequency: float | None = None,
    minimum_velocity: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Pick the onset of the first arrival on every trace.

    Each side of a shot is picked as one curve, then again with the times that
    neighbouring and reciprocal shots suggest. Shots that fail `reciprocity` get a
    warning; their times stay as recorded until `correct_timing` moves them.

    Parameters
    ----------
    frequency : float, optional
        Of the first arrivals, in Hz, which sets every window. By default measured.
    minimum_velocity : float, optional
        The slowest that a first arrival may be; 80 m/s.

    Returns
    -------
    DataFrame
        One row a trace: source_x, source_z, receiver_x, receiver_z in m; time and
        error in s (NaN: no pick); signal_to_noise, shot, file and channel. If y varies
        it is kept too. `attrs["settings"]` holds the settings used.
    """
    gathers = gathers_of(survey, "Picking")
    options = {"frequency": frequency, "minimum_velocity": minimum_velocity}
    reply = call(
        "Refraction.Pick",
        options=options,
        threads=threads,
        progress=progress,
        label="First breaks",
        **gathers,
    )
    geometry = survey.geometry
    across = ["source_y", "receiver_y"]
    kept = [*(across if np.ptp(geometry[across].to_numpy()) else []), "shot"]
    picks = geometry[POSITIONS].assign(
        time=reply["time"],
        error=reply["error"],
        signal_to_noise=reply["signal_to_noise"],
        **{name: geometry[name] for name in [*kept, "file", "channel"]},
    )
    picks.attrs = provenance(reply["settings"], cures=" ".join(reply["cures"]))
    missed = picks["time"].isna()
    if missed.mean() > 0.5:
        warn(
            f"No first arrival was found on {missed.sum()} of {len(picks)} traces. "
            "Check the delay, or give the arrivals' frequency."
        )
    _warn_of_mistimed(picks, gathers)
    return picks


def reciprocity(picks: Any, *, tolerance: float | None = None) -> xr.Dataset:
    """Compare each time from A to B with that from B to A, to find mistimed shots.

    Shots between receivers are compared by interpolation. Most shots must be on time.

    Parameters
    ----------
    tolerance : float, optional
        The largest shift that passes, in s. By default four times the scatter of the
        pairs, and at least 2 ms.

    Returns
    -------
    Dataset
        On shot: mistimed, shift (how late its times are, in s; NaN without pairs),
        scatter, pairs, source_x and, if known, file. On pick: difference, its time
        less the reverse time, where a shot stood at its receiver.
    """
    table = pick_table(picks)
    shot, positions = shot_index(table), positions_of(table)
    reply = _compare(positions, table["time"], shot, tolerance)
    first = table.iloc[np.unique(shot, return_index=True)[1]]
    fields = {
        "mistimed": ("shot", reply["mistimed"], "", "shift beyond the tolerance"),
        "shift": ("shot", reply["shift"], "s", "lateness of the shot's times"),
        "scatter": ("shot", reply["scatter"], "s", "scatter of reciprocal times"),
        "pairs": ("shot", reply["pairs"], "1", "reciprocal pairs"),
        "difference": ("pick", reply["difference"], "s", "time minus reverse time"),
    }
    numbers = np.asarray(first.get("shot", np.arange(1, len(first) + 1)))
    if numbers.dtype.kind == "f" and not (numbers % 1).any():
        numbers = numbers.astype(np.int64)
    coords = {
        "shot": labelled("shot", numbers, "", "shot"),
        "source_x": labelled("shot", first["source_x"], "m", "source position"),
    }
    if "file" in first:
        coords["file"] = labelled("shot", np.array(first["file"], str), "", "file")
    return xr.Dataset(
        {name: labelled(*field) for name, field in fields.items()},
        coords,
        provenance({"tolerance": reply["tolerance"]}),
    )


def correct_timing(picks: Any, *, tolerance: float | None = None) -> pd.DataFrame:
    """The picks with each mistimed shot moved by the shift that `reciprocity` finds.

    The column `shift` holds what has been subtracted from each time, in s.
    """
    table = pick_table(picks)
    shot = shot_index(table)
    reply = _compare(positions_of(table), table["time"], shot, tolerance)
    shift = np.where(reply["mistimed"], reply["shift"], 0.0)[shot]
    corrected = picks.copy() if _is_canonical(picks, table) else table
    corrected["time"] = table["time"].to_numpy() - shift
    corrected["shift"] = np.asarray(table.get("shift", 0.0)) + shift
    return corrected


def _is_canonical(picks: Any, table: pd.DataFrame) -> bool:
    return isinstance(picks, pd.DataFrame) and set(table) <= set(picks)


def shot_index(table: pd.DataFrame) -> NDArray[np.int64]:
    """Each pick's shot, from 0 in order of first appearance."""
    keys = ["shot", "file", "source_x", "source_y", "source_z"]
    return labels(*(table[name] for name in keys if name in table))


def gathers_of(survey: Survey, purpose: str) -> dict[str, Any]:
    """The arguments by which the traces of one line cross to C#."""
    require_survey(survey)
    geometry = survey.geometry
    is_vertical = np.isfinite(survey.offset).all() and np.ptp(
        geometry["receiver_z"].values
    )
    if not (is_vertical and np.isfinite(geometry["source_z"]).all()):
        survey.require_geometry(purpose)
    if geometry["line"].nunique() > 1:
        raise InputError(
            f"{purpose} takes one line, and the survey has {geometry['line'].nunique()}"
            ". Select one, as in survey[survey.geometry.line == 1]."
        )
    return {
        "data": survey.data,
        "dt": survey.dt,
        "delay": survey.delay,
        "shot": shot_index(geometry),
        "positions": positions_of(geometry),
    }


def _compare(positions: Any, time: Any, shot: Any, tolerance: float | None) -> Any:
    return call(
        "Refraction.Reciprocal",
        positions=positions,
        time=time,
        shot=shot,
        tolerance=tolerance,
    )


def _warn_of_mistimed(picks: pd.DataFrame, gathers: dict[str, Any]) -> None:
    shot = gathers["shot"]
    reply = _compare(gathers["positions"], picks["time"], shot, None)
    names = []
    for index in np.flatnonzero(reply["mistimed"]):
        row = picks.iloc[int(np.argmax(shot == index))]
        name = row["file"] or f"shot {row['shot']}"
        names.append(f"{name} ({reply['shift'][index] * 1e3:+.1f} ms)")
    if names:
        warn(
            f"By reciprocity, {len(names)} shot(s) are mistimed: {', '.join(names[:8])}"
            f"{', ...' * (len(names) > 8)}. sb.refraction.correct_timing moves them."
        )
