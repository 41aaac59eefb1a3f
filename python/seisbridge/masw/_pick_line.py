"""Automatic curves along lines."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
import xarray as xr

from .._curves import pick_fields
from .._errors import InputError, warn
from .._executors import run_tasks, task_threads
from .._files import PathLike
from .._records import records
from .._results import labelled, provenance
from .._runtime import call
from .._survey import Survey, report_gaps
from ..formats._catalogue import Catalogue, StoredTraces, names_files
from ..formats._read import read
from ._pick import Range, around_picks, reason_field

_PURPOSE = "sb.masw.pick_line"
_PLACES = {"x": "x", "y": "y", "z": "elevation", "distance": "distance along the line"}


def pick_line(
    survey: Survey | PathLike | Sequence[PathLike],
    *,
    window: int | None = None,
    step: int | None = None,
    offsets: Range | None = None,
    gather: Literal["window", "cmpcc"] = "window",
    frequencies: Range | None = None,
    velocities: Range | None = None,
    wavelengths: Range | None = None,
    geometry: Any = None,
    delay: Any = None,
    dt: float | None = None,
    descale: bool = True,
    executor: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Pick the fundamental mode in a window that moves along every line of a survey.

    Lines are told apart by the geometry's `line`, and then by position.

    Parameters
    ----------
    survey
        A Survey, or its files as `sb.read` takes them. Given files, the workers of an
        `executor` read their own lines.
    window, step
        In receivers. By default half a spread, within 12 to 24, and 1.
    offsets
        The (low, high) offsets to use in m; by default two spacings to three windows.
    gather
        "window" stacks the images of the shots. "cmpcc" images CMP cross-correlation
        gathers, which weight the middle of the window more.
    frequencies, velocities, wavelengths
        Limits, as for `pick`.
    geometry, delay, dt, descale
        How to read the files, as for `sb.read`.
    executor
        A Dask client or a `concurrent.futures` executor, which gets a task for each
        line. `threads` is then for each task, and 1 by default.

    Returns
    -------
    Dataset
        `velocity` and `uncertainty` in m/s on (station, frequency), with a `gap` code
        where they are NaN. On `station`: `quality` from 0 to 1, the number of `shots`,
        a `reason` where there is no curve, and the coordinates `x`, `y`, `z`, `line`
        and `distance`.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.landstreamer(shots=4)
    >>> pick_line(survey, step=10)["x"].values
    array([11.5, 21.5, 31.5, 41.5])
    """
    options = {
        "window": window,
        "step": step,
        "offsets": offsets,
        "gather": gather,
        "frequencies": frequencies,
        "velocities": velocities,
        "wavelengths": wavelengths,
    }
    reading = {"geometry": geometry, "delay": delay, "dt": dt, "descale": descale}
    source: Any = survey
    if names_files(survey):
        if executor is None:
            source = read(survey, **reading)
        else:
            source = Catalogue(survey, executor, progress, **reading)
    elif not (geometry is None and delay is None and dt is None and descale):
        raise InputError(
            "geometry, delay, dt and descale are for reading files. To change a "
            "Survey, pass it through sb.read."
        )
    if executor is None:
        lines = pick_each_line(source, options, threads, progress)
    else:
        lines = _pick_on(executor, source, options, threads, progress)
    return join_lines(lines, options)


def _pick_on(
    executor: Any,
    source: Survey | Catalogue,
    options: dict[str, Any],
    threads: int | None,
    progress: bool | None,
) -> list[dict[str, Any]]:
    outline = source.outline if isinstance(source, Catalogue) else source
    places = records(outline, _PURPOSE)["geometry"]
    lines = call("Masw.SplitLines", geometry=places, options=options)
    threads = task_threads(threads, executor)
    tasks = (
        partial(_pick_one_line, source[rows], places[rows], options, threads)
        for rows in lines
    )
    labels = outline.geometry["line"].to_numpy()
    with run_tasks(tasks, len(lines), executor, progress, "Picking") as picked:
        found = [{**line, "label": labels[at[0]]} for line, at in zip(picked, lines)]
    void = [rows for rows, line in zip(lines, found) if line["is_void"]]
    if void:
        spoilt = np.zeros(len(outline), bool)
        spoilt[np.concatenate(void)] = True
        report_gaps(outline.geometry, spoilt, is_fatal=len(void) == len(lines))
    return found


def _pick_one_line(
    traces: Survey | StoredTraces,
    places: Any,
    options: dict[str, Any],
    threads: int | None,
) -> dict[str, Any]:
    if isinstance(traces, StoredTraces):
        survey = traces.read()
        data = traces.zeros() if survey is None else survey.data
    else:
        survey, data = traces, traces.data
    arguments: Any = {"data": data, "dt": traces.dt, "geometry": places}
    (line,) = call("Masw.PickLines", options=options, threads=threads, **arguments)
    return {**line, "is_void": survey is None}


def pick_each_line(
    survey: Survey, options: dict[str, Any], threads: int | None, progress: bool | None
) -> list[dict[str, Any]]:
    """C#'s LineCurves, each with the `label` that the geometry gives its line."""
    lines = call(
        "Masw.PickLines",
        threads=threads,
        progress=progress,
        label="Picking",
        options=options,
        **records(survey, _PURPOSE),
    )
    labels = survey.geometry["line"].to_numpy()
    return [{**line, "label": labels[line["first_trace"]]} for line in lines]


def join_lines(lines: list[dict[str, Any]], options: dict[str, Any]) -> xr.Dataset:
    frequency = np.unique(np.concatenate([line["frequency"] for line in lines]))
    gap_names = call("Masw.Gaps", quick=True)

    def table(name: str, missing: Any) -> Any:
        rows = [np.full((len(line[name]), len(frequency)), missing) for line in lines]
        for part, line in zip(rows, lines):
            part[:, np.searchsorted(frequency, line["frequency"])] = line[name]
        return np.concatenate(rows)

    def column(name: str) -> Any:
        return np.concatenate([line["stations"][name] for line in lines])

    dims = ("station", "frequency")
    no_wave = np.int8(gap_names.index("no-coherent-wave"))
    fields = {
        **pick_fields(dims, table("velocity", np.nan), table("uncertainty", np.nan)),
        "gap": labelled(dims, table("gaps", no_wave), "", "why there is no pick"),
        "quality": labelled("station", column("quality"), "1", "quality index"),
        "shots": labelled("station", column("shots"), "1", "shots stacked"),
        "reason": reason_field("station", column("reason"), "curve"),
    }
    fields["gap"].attrs.update(
        flag_values=np.arange(len(gap_names), dtype=np.int8),
        flag_meanings=" ".join(gap_names).replace("-", "_"),
    )
    names = _line_names([line["label"] for line in lines])
    line = np.repeat(names, [len(line["velocity"]) for line in lines])
    coords = {
        "frequency": labelled("frequency", frequency, "Hz", "frequency"),
        "line": labelled("station", line, "", "line"),
        **{n: labelled("station", column(n), "m", t) for n, t in _PLACES.items()},
    }
    chosen = [line["settings"] for line in lines]
    settings = {
        name: value if all(each[name] == value for each in chosen) else options[name]
        for name, value in chosen[0].items()
    }
    attrs = provenance(settings, wave="rayleigh", labels="automatic")
    curves = xr.Dataset(fields, coords, attrs)
    _warn_of_empty_lines(line, fields["reason"].values)
    return around_picks(curves) if frequency.size else curves


def _line_names(labels: list[Any]) -> Any:
    """The geometry's labels; parts of one that lie side by side get numbers."""
    counts, seen = Counter(labels), Counter[Any]()
    if len(counts) == len(labels):
        return np.array(labels, dtype=object if isinstance(labels[0], str) else None)
    if len(counts) == 1:
        return 1 + np.arange(len(labels))
    names = []
    for label in labels:
        seen[label] += 1
        names.append(f"{label}/{seen[label]}" if counts[label] > 1 else str(label))
    return np.array(names, dtype=object)


def _warn_of_empty_lines(line: Any, reason: Any) -> None:
    picked = set(line[reason == ""])
    empty = [name for name in dict.fromkeys(line) if name not in picked]
    if empty:
        causes = Counter(reason[np.isin(line, empty)])
        listed = ", ".join(map(str, empty[:5])) + ", ..." * (len(empty) > 5)
        warn(f"Nothing was picked on line {listed}: {'; '.join(causes)}.")
