"""Automatic first breaks, and their check by reciprocity."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._components import DEAD, components_of, sensors_among
from .._errors import InputError
from .._geometry import POSITIONS
from .._results import labelled, provenance
from .._runtime import call
from .._survey import Survey, require_survey
from .._verdict import raised
from ..quality._screen import Screened, screen
from ..quality._selection import Channels
from ._picks import pick_table, positions_of, shot_index
from ._traces import traces_of
from ._verdicts import judge_picks, warned


def pick(
    survey: Survey | Screened,
    *,
    frequency: float | None = None,
    minimum_velocity: float | None = None,
    offsets: tuple[float, float] | None = None,
    channels: Channels | None = None,
    component: str | None = None,
    check: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Pick the onset of the first arrival on every trace.

    Each side of a shot is picked as one curve, then again with the times that
    neighbouring and reciprocal shots suggest. Repeated blows are picked as one stack.
    Shots that fail `reciprocity` get a warning; their times stay as recorded until
    `correct_timing` moves them.

    Parameters
    ----------
    frequency : float, optional
        Of the first arrivals, in Hz, which sets every window. By default measured.
    minimum_velocity : float, optional
        The slowest that a first arrival may be; 80 m/s.
    offsets : (float, float), optional
        The lowest and highest offset to pick, in m.
    channels : numbers or text, optional
        The channels to pick, such as "1-12,15".
    component : str, optional
        The component to pick, such as "transverse". By default the vertical.
    check : bool
        Whether to run `sb.quality.check`, apply its cures and take on its doubts.

    Returns
    -------
    DataFrame
        One row a trace, but for auxiliary traces and those not chosen; the index is
        the trace's number in the survey. It has source_x, source_z, receiver_x,
        receiver_z in m; time and error in s (NaN: no pick); signal_to_noise, shot,
        file and channel. If y varies it is kept too, and so is a named component.
        If a blow was moved into line with its repeats, `shift` holds what was
        subtracted from its times. The attrs hold the `verdict`, its `doubts`, any
        `cures` and the `settings`.
    """
    traces: Any = {"offsets": offsets, "channels": channels, "component": component}
    used = screen(survey, "first_breaks", None, check=check, threads=threads, **traces)
    options = {"frequency": frequency, "minimum_velocity": minimum_velocity}
    reply = call(
        "Refraction.Pick",
        options=options,
        had_hum=check and any("mains hum" in step for step in used.survey.history),
        threads=threads,
        progress=progress,
        label="First breaks",
        **gathers_of(used.survey, "Picking"),
    )
    geometry = used.survey.geometry
    across = ["source_y", "receiver_y"]
    kept = [*(across if np.ptp(geometry[across].to_numpy()) else []), "shot"]
    picks = geometry[POSITIONS].assign(
        time=reply["time"],
        error=reply["error"],
        signal_to_noise=reply["signal_to_noise"],
        **{name: geometry[name] for name in [*kept, "file", "channel"]},
    )
    if used.settings["component"]:
        picks["component"] = used.settings["component"]
    if used.lateness.any():
        picks["shift"] = used.lateness
    if isinstance(survey, Survey) and len(picks) < len(survey):
        picks.index = pd.Index(traces_of(geometry, survey.geometry))
        if not any(each is not None for each in traces.values()):
            picks = _with_dead_geophones(picks, survey.geometry)
    cures = " ".join([used.notes["cures"], *reply["cures"]]).strip()
    notes = judge_picks(picks, used.notes, warned(reply))
    settings = {**reply["settings"], **used.settings}
    picks.attrs = provenance(settings, cures=cures, **notes)
    return picks


def _with_dead_geophones(picks: pd.DataFrame, geometry: pd.DataFrame) -> pd.DataFrame:
    """A trace that the headers call dead keeps its row, if it lies on the line."""
    names = components_of(geometry)
    is_kept = (names == DEAD) & (len(sensors_among(names)) == 1)
    for axis in "xyz":
        places = geometry[[f"source_{axis}", f"receiver_{axis}"]].to_numpy()
        live = places[picks.index]
        reach = np.ptp(live)
        is_kept &= (abs(places - np.median(live)) <= 2 * reach).all(axis=1)
    dead = geometry.loc[
        is_kept, [n for n in picks if n in geometry and n != "component"]
    ]
    if dead.empty:
        return picks
    sources = picks.groupby("shot")["source_z"].first()
    dead = dead.assign(source_z=dead["shot"].map(sources).fillna(dead["source_z"]))
    table: pd.DataFrame = pd.concat([picks, dead]).sort_index()
    return table.fillna({"shift": 0.0})


def reciprocity(picks: Any, *, tolerance: float | None = None) -> xr.Dataset:
    """Compare each time from A to B with that from B to A, to find mistimed shots.

    Shots between receivers are compared by interpolation, and repeated blows with each
    other. Most shots must be on time.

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

    The column `shift` holds what has been subtracted from each time, in s. The moved
    times are judged anew; doubts about the records remain.
    """
    table = pick_table(picks)
    shot = shot_index(table)
    reply = _compare(positions_of(table), table["time"], shot, tolerance)
    shift = np.where(reply["mistimed"], reply["shift"], 0.0)[shot]
    corrected = picks.copy() if _is_canonical(picks, table) else table
    corrected["time"] = table["time"].to_numpy() - shift
    corrected["shift"] = np.asarray(table.get("shift", 0.0)) + shift
    if moved := int(reply["mistimed"].sum()):
        cure = f"{moved} mistimed shot(s) were moved."
        corrected.attrs["cures"] = f"{corrected.attrs.get('cures', '')} {cure}".strip()
    premise = raised(
        call(
            "Refraction.JudgeMoves",
            **{name: reply[name] for name in ("mistimed", "pairs")},
        )
    )
    corrected.attrs.update(judge_picks(corrected, table, premise))
    return corrected


def _is_canonical(picks: Any, table: pd.DataFrame) -> bool:
    return isinstance(picks, pd.DataFrame) and set(table) <= set(picks)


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
