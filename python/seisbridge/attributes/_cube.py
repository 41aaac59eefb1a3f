"""Dp of a SEG-Y file of any size, block by block."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._executors import run_tasks, task_threads
from .._files import PathLike, replacing
from .._results import save, settings_of
from ..formats import SegyFile
from ._dispersion import (
    DP_LABELS,
    REFERENCE_FREQUENCY,
    Plan,
    describe,
    fit,
    make_plan,
    reference_time,
    warn_if_blank,
)
from ._maps import Target, assemble_map, average, find_target
from ._places import Places
from ._section import Section, block_ranges, open_section

_VOLUMES = {**DP_LABELS, "amplitude": ("1", "amplitude")}
_FREQUENCY = "reference_frequency"


class BlockResult(NamedTuple):
    start: int
    volumes: dict[str, NDArray[np.float32]]
    columns: dict[str, NDArray[np.float64]]


@dataclass(frozen=True)
class Block:
    """Some traces of a file, with all that they need. It pickles."""

    file: SegyFile
    start: int
    stop: int
    plan: Plan
    interval: tuple[NDArray[np.float64], NDArray[np.float64]] | None
    threads: int | None


def run_block(block: Block) -> BlockResult:
    """Read a block's traces and work on them, in this process or any other."""
    samples, dt = block.file.read(block.start, block.stop).data, block.file.dt
    volumes, frequency = fit(samples, dt, block.plan, block.threads)
    volumes["amplitude"] = samples
    columns = average(volumes, dt, *block.interval) if block.interval else {}
    return BlockResult(block.start, volumes, {**columns, _FREQUENCY: frequency})


def dispersion_cube(
    path: PathLike | SegyFile,
    reference: Any,
    folder: PathLike,
    *,
    horizon: Any = None,
    window: tuple[float, float] | None = None,
    base: Any = None,
    dt: float | None = None,
    block_traces: int | None = None,
    executor: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> xr.Dataset:
    """Stream a SEG-Y section or cube through `dispersion`, into files in `folder`.

    dp.nc holds what `dispersion` would return. dp.sgy and dp_centre.sgy carry the
    input's headers, with zero for NaN. They appear only once they are whole.
    `reference`, `dt` and `options` are as in `dispersion`, and `horizon`, `window` and
    `base` as in `horizon_map`. `block_traces` is how many traces are held at once;
    None is about a million samples. With `executor`, a Dask client or a
    `concurrent.futures` executor, workers read and process the blocks; `threads` is
    then for each, and 1 by default.

    Returns reference_time and reference_frequency for each trace and, given a horizon,
    all that `horizon_map` would.
    """
    file = path if isinstance(path, SegyFile) else SegyFile(path, dt=dt)
    if horizon is None and not (window is None and base is None):
        raise InputError("window and base need a horizon.")
    traces = open_section(file, dt, block_traces)
    plan = make_plan(traces, reference, options)
    summary = traces.places.dataset(
        {"reference_time": reference_time(traces, plan)}, describe(traces, plan)
    )
    target = None
    if horizon is not None:
        target = find_target(traces, horizon, window, base, plan.options["frequency"])
    ranges = block_ranges(file, block_traces)
    blocks = split(file, plan, target, ranges, task_threads(threads, executor))
    tasks = (partial(run_block, block) for block in blocks)

    parts, has_values = [], False
    with run_tasks(tasks, len(ranges), executor, progress, "Dp") as results:
        with _writers(file, traces, summary, Path(folder)) as write:
            for done in results:
                write(done)
                parts.append(done.columns)
                has_values = has_values or not np.isnan(done.volumes["dp"]).all()
    warn_if_blank(has_values)
    joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    summary[_FREQUENCY] = traces.places.variable(
        joined[_FREQUENCY], *REFERENCE_FREQUENCY
    )
    if target is None:
        return summary
    return assemble_map(traces, target, joined, settings_of(summary)).assign(summary)


def split(
    file: SegyFile,
    plan: Plan,
    target: Target | None,
    ranges: list[tuple[int, int]],
    threads: int | None,
) -> Iterator[Block]:
    for start, stop in ranges:
        rows = slice(start, stop)
        part = Plan(plan.options, plan.start[rows], plan.end[rows])
        interval = (target.start[rows], target.end[rows]) if target else None
        yield Block(file, start, stop, part, interval, threads)


@contextmanager
def _writers(
    file: SegyFile, traces: Section, summary: xr.Dataset, folder: Path
) -> Iterator[Callable[[BlockResult], None]]:
    if folder.is_file():
        raise InputError(f"{folder} is a file. Give a folder for the results.")
    folder.mkdir(parents=True, exist_ok=True)
    suffix = ".su" if file.file_header["format"] == "SU" else ".sgy"
    with ExitStack() as stack:
        copies = {
            name: stack.enter_context(file.copy_with_samples(folder / (name + suffix)))
            for name in DP_LABELS
        }
        skeleton = summary.assign_coords(time=traces.time_axis)
        blank = np.full(len(file), np.nan)
        skeleton[_FREQUENCY] = traces.places.variable(blank, *REFERENCE_FREQUENCY)
        store = stack.enter_context(_netcdf(skeleton, traces.places, folder / "dp.nc"))

        def write(done: BlockResult) -> None:
            start, volumes, columns = done
            cells = traces.places.cell[start : start + len(volumes["dp"])]
            for where, rows in _runs(cells, tuple(traces.places.sizes.values())):
                store[_FREQUENCY][where] = columns[_FREQUENCY][rows]
                for name, values in volumes.items():
                    store[name][where] = values[rows]
            for name, copy in copies.items():
                copy(np.where(np.isnan(volumes[name]), 0, volumes[name]), start)

        yield write


@contextmanager
def _netcdf(skeleton: xr.Dataset, places: Places, path: Path) -> Iterator[Any]:
    """xarray cannot write in parts, so the volumes are added to the file it made."""
    import netCDF4

    with replacing(path) as scratch:
        save(skeleton, scratch)
        with netCDF4.Dataset(scratch, "a") as store:
            for name, (units, long_name) in _VOLUMES.items():
                volume = store.createVariable(
                    name, "f4", (*places.sizes, "time"), fill_value=np.nan
                )
                volume.setncatts({"units": units, "long_name": long_name})
            yield store


def _runs(cells: NDArray[np.intp], shape: tuple[int, ...]) -> Iterator[Any]:
    """Traces that are neighbours in the output, so that each run is one write."""
    order = np.argsort(cells)
    ordered = cells[order]
    breaks = (np.diff(ordered) != 1) | (ordered[1:] % shape[-1] == 0)
    for rows in np.split(order, np.flatnonzero(breaks) + 1):
        *outer, first = map(int, np.unravel_index(cells[rows[0]], shape))
        yield (*outer, slice(first, first + len(rows))), rows
