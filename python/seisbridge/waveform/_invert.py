"""Waveform inversion of one line, or of several."""

from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import InputError, held_warnings, warn
from .._executors import run_tasks, task_threads
from .._files import PathLike
from .._records import records
from .._runtime import call
from .._survey import Survey
from .._verdict import judged, raised
from ..masw._invert_records import recording, stand_in
from ..quality._screen import Screened, screen
from ..quality._selection import Channels
from ..refraction._picks import pick_table, positions_of
from ._breaks import break_arguments
from ._checkpoint import Checkpoint
from ._given import given_section
from ._lines import lines_of, split_lines
from ._section import on_the_map, section_dataset

_PURPOSE = "sb.waveform.invert"


def invert(
    survey: Survey,
    *,
    start: Any = None,
    wave: Literal["rayleigh", "love"] | None = None,
    component: Literal["vertical", "radial", "transverse"] | None = None,
    source: Literal["point", "line"] | None = None,
    first_breaks: Any = True,
    frequencies: tuple[float, float] | None = None,
    offsets: tuple[float, float] | None = None,
    depth: float | None = None,
    smoothing: tuple[float, float] | None = None,
    fineness: float | None = None,
    stages: int | None = None,
    iterations: int | None = None,
    channels: Channels | None = None,
    check: bool = True,
    checkpoint: PathLike | None = None,
    seed: int = 0,
    executor: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Any:
    """Fit the records of a line with 2D elastic waves, for Vs, Vp and Qs under it.

    Odd and even shots are fitted apart, and each section predicts the other's shots.
    That decides when to stop and how wide the bands are; a last fit then takes all
    shots. If the fit predicts no better than its start, the start is returned, with a
    warning.

    Parameters
    ----------
    survey : Survey
        Shots from two or more places along a straight line: a fixed spread, a
        roll-along or a streamer. Its elevations give the topography.
    start : optional
        A section or profile of `vs`, `vp` or `qs`: an earlier result, or one of
        `sb.masw.invert_line`, `sb.masw.invert_records` or `sb.refraction.tomography`.
        By default flat layers are fitted in moving windows.
    wave : "rayleigh" or "love", optional
        What the records hold. By default it follows `component`.
    component : "vertical", "radial" or "transverse", optional
        The component to use, or the geophones' direction if no header gives it.
    source : "point" or "line", optional
        "line" is for records of a 2D solver. By default the waves' spreading tells.
        The wavelet and trigger time of each shot are always fitted.
    first_breaks : bool or table
        Picks to fit with the waveforms. By default they are picked, and the clear ones
        used. Love records use none.
    frequencies : (low, high), optional
        Fit only within this band, in Hz. By default, wherever a wave is coherent and
        about two receiver spacings long or more.
    offsets : (nearest, farthest), optional
        In m. By default all that the surface wave reaches within the record.
    depth : float, optional
        Of the section, in m below the ground. By default 0.3 to 0.5 of the offsets.
    smoothing : (horizontal, vertical), optional
        The finest detail at the surface, in m; it coarsens with depth. By default 0.7
        and 0.15 of the shortest wavelength.
    fineness : float, optional
        Divides the size of the elements, from 0.5 to 4; 1.
    stages, iterations : int, optional
        How many stages to run, and the most gradients in each; 18. By default there
        are 3 to 7 stages, for as long as left-out shots are predicted better.
    channels, check : optional
        Which traces to use, and whether to check and cure them, as for `sb.masw.pick`.
    checkpoint : path, optional
        A folder that gets the state after each stage. The same call then goes on from
        there, to the same result.
    seed : int
        Of the search for the start, and of the draws for the bands.
    executor : optional
        A Dask client or a `concurrent.futures` executor, which gets a task for each
        line. `threads` is then for each task, and 1 by default.
    threads, progress : optional
        The most threads to use, and whether to show a progress bar.

    Returns
    -------
    Dataset
        On (z, x): `vs`, `vp` (m/s, at `reference_frequency`) and `qs`, each with its
        90% band, as `vs_low` and `vs_high`; `resolved`, `vp_resolved` and
        `qs_resolved`; `vs_start`, `vs_odd` and `vs_even`. `explained` and
        `explained_start` are shares of the shots left out. ``attrs["verdict"]`` is
        "good", "doubtful" or "unreliable", ``attrs["doubts"]`` says why, and
        ``attrs["method"]`` is "waveform" or "start". Records of several lines give a
        dict of these, by line.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey = sb.modelling.layered(
    ...     [3], [400, 800], [180, 350], 1900, [-3, 9, 21, 33], range(0, 32, 2), qs=20
    ... )
    >>> section = invert(survey, stages=1, first_breaks=False)
    >>> int(round(float(section.vs.sel(x=15, z=-1, method="nearest")), -1))
    180
    """
    traces: Any = {"wave": wave, "component": component, "channels": channels}
    used = screen(
        survey,
        "surface_waves",
        _PURPOSE,
        offsets=offsets,
        check=check,
        threads=threads,
        split=split_lines,
        **traces,
    )
    recorded = recording(used, component, source)
    options = {
        "component": recorded["component"],
        "source": source or {"line": "line"}.get(recorded["source"]),
        "frequencies": frequencies,
        "depth": depth,
        "smoothing": smoothing,
        "fineness": fineness,
        "stages": stages,
        "iterations": iterations,
        "seed": seed,
    }
    used = used._replace(
        notes={
            **used.notes,
            **judged(used.notes, stand_in(used, recorded["component"])),
        }
    )
    lines = lines_of(used)
    is_alone = len(lines) == 1
    if start is not None and not is_alone and "x" in getattr(start, "coords", ()):
        raise InputError(
            f"start is a section, but the records hold {len(lines)} lines. Invert "
            "them one at a time, or start from one profile."
        )
    picks = first_breaks if isinstance(first_breaks, bool) else pick_table(first_breaks)
    job = start, picks, options, checkpoint, task_threads(threads, executor)
    if is_alone and executor is None:
        return _invert_line(used, *job, progress)
    tasks = (
        partial(_one_of_lines, None if is_alone else name, line, *job)
        for name, line in lines.items()
    )
    with run_tasks(tasks, len(lines), executor, progress, "Lines") as results:
        sections = {n: each for n, each in zip(lines, results) if each is not None}
    if not sections:
        raise InputError("No line could be inverted; the warnings say why.")
    return sections.popitem()[1] if is_alone else sections


def _one_of_lines(name: Any, *job: Any) -> xr.Dataset | None:
    """One bad line costs only itself. A line with no name is the only one."""
    if name is None:
        return _invert_line(*job)
    try:
        with held_warnings() as held:
            section = _invert_line(*job)
    except InputError as error:
        warn(f"Line {name} has no section. {error}")
        return None
    for text in held:
        warn(f"Line {name}: {text}")
    return section


def _invert_line(
    used: Screened,
    start: Any,
    picks: pd.DataFrame | bool,
    options: dict[str, Any],
    checkpoint: PathLike | None,
    threads: int | None,
    progress: bool | None = False,
) -> xr.Dataset:
    geometry = used.survey.geometry
    with held_warnings():  # C# judges the bends
        positions = positions_of(geometry)
    is_love = options["component"] == "transverse"
    arguments: dict[str, Any] = {
        **records(used.survey, _PURPOSE),
        **given_section(start, "start", geometry, positions),
        **break_arguments(used, False if is_love else picks, positions, threads),
        "positions": positions,
        "options": options,
    }
    saved = Checkpoint(checkpoint, arguments)
    while True:
        reply = call(
            "Waveform.Invert",
            threads=threads,
            progress=progress,
            label=saved.label,
            pauses=checkpoint is not None,
            **arguments,
            **saved.state,
        )
        if reply["section"] is not None:
            break
        saved.save(reply["state"])
    found = reply["section"]
    settings = {
        **found["settings"],
        **{name: used.settings[name] for name in ("channels", "check")},
        "offsets": found["offsets"],
        "start": "layers" if start is None else "given",
        "first_breaks": bool(np.isfinite(found["break_residual"])),
    }
    is_start = found["shares"].argmax() == 0
    notes = judged(used.notes, raised(found["doubts"]), start if is_start else None)
    section = section_dataset(found, settings, cures=used.notes["cures"], **notes)
    return on_the_map(section, geometry)
