"""Automatic curves along lines."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
import xarray as xr

from .._errors import InputError
from .._executors import run_tasks, task_threads
from .._files import PathLike
from .._records import records
from .._runtime import call
from .._survey import Survey, report_gaps, require_survey
from ..formats._catalogue import Catalogue, StoredTraces, names_files
from ..formats._read import read
from ..quality._findings import Finding, tell
from ..quality._screen import Rows, Screened, examine, on_line, screen
from ..quality._selection import Channels, Selection, select
from ._line_curves import join_lines
from ._pick import Range

_PURPOSE = "sb.masw.pick_line"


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
    wave: Literal["rayleigh", "love"] | None = None,
    channels: Channels | None = None,
    component: str | None = None,
    check: bool = True,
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
    wave, channels, component, check
        Which traces to use, and whether to check and cure each line's, as for `pick`.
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
        and `distance`. The attrs hold the `verdict`, its `doubts` and any `cures`.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.landstreamer(shots=4)
    >>> pick_line(survey, step=10)["x"].values
    array([11.5, 21.5, 31.5, 41.5])
    """
    options: dict[str, Any] = {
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
    if not isinstance(survey, Screened) and names_files(survey):
        if executor is None:
            source = read(survey, **reading)
        else:
            source = Catalogue(survey, executor, progress, **reading)
    elif not (geometry is None and delay is None and dt is None and descale):
        raise InputError(
            "geometry, delay, dt and descale are for reading files. To change a "
            "Survey, pass it through sb.read."
        )
    if executor is None or isinstance(source, Screened):
        traces: Any = {"wave": wave, "channels": channels, "component": component}
        used = screen(
            source,
            "surface_waves",
            _PURPOSE,
            check=check,
            threads=threads,
            split=partial(_split, options=options),
            **traces,
        )
        options["wave"], notes, chosen = used.wave, used.notes, used.settings
        lines = _pick_here(used.survey, options, threads, progress)
    else:
        outline = source.outline if isinstance(source, Catalogue) else source
        require_survey(outline)
        selection = select(outline.geometry, wave, component, channels)
        options["wave"], chosen = selection.wave, {**selection.settings, "check": check}
        lines = _pick_on(executor, source, selection, options, check, threads, progress)
        found = [each for line in lines for each in line["findings"]]
        notes = tell([*selection.findings, *found], "surface_waves")
    return join_lines(lines, options, chosen, notes)


def _split(survey: Survey, options: dict[str, Any]) -> list[Rows]:
    places = records(survey, _PURPOSE)["geometry"]
    return list(call("Masw.SplitLines", geometry=places, options=options))


def _pick_on(
    executor: Any,
    source: Survey | Catalogue,
    selection: Selection,
    options: dict[str, Any],
    check: bool,
    threads: int | None,
    progress: bool | None,
) -> list[dict[str, Any]]:
    if isinstance(source, Survey):
        source = outline = selection.of(source)
        stored = np.arange(len(source))
    elif selection.needs_rotation:
        raise InputError(
            "Workers do not rotate north and east traces. Give the Survey that sb.read "
            "makes of the files, or choose one of the two with component=."
        )
    else:
        outline, stored = selection.of(source.outline), selection.rows
    places, lines = records(outline, _PURPOSE)["geometry"], _split(outline, options)
    job = options, check, task_threads(threads, executor)
    tasks = (
        partial(_pick_one_line, source[stored[rows]], places[rows], *job)
        for rows in lines
    )
    labels = outline.geometry["line"].to_numpy()
    with run_tasks(tasks, len(lines), executor, progress, "Picking") as picked:
        found = [{**line, "label": labels[at[0]]} for line, at in zip(picked, lines)]
    for line in found if len(found) > 1 else ():
        line["findings"] = on_line(line["findings"], line["label"])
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
    check: bool,
    threads: int | None,
) -> dict[str, Any]:
    survey = traces.read() if isinstance(traces, StoredTraces) else traces
    findings: list[Finding] = []
    if survey is None:
        assert isinstance(traces, StoredTraces)
        arguments = {"data": traces.zeros(), "dt": traces.dt, "geometry": places}
    else:
        if check:
            survey, findings = examine(survey, threads, [np.arange(len(survey))])
        arguments = records(survey, _PURPOSE)
    (line,) = call("Masw.PickLines", options=options, threads=threads, **arguments)
    return {**line, "is_void": survey is None, "findings": findings}


def _pick_here(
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
