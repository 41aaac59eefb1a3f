"""Stacked traces from wherever the user keeps them."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._results import labelled
from .._runtime import as_numbers
from .._survey import Survey, checked_interval
from ..formats import SegyFile
from ._places import Places, place_columns

_BLOCK_SAMPLES = 2**20
_MOST_SAMPLES_IN_MEMORY = 500_000_000


@dataclass(frozen=True)
class Section:
    """Traces on one time axis, in memory or still in their file."""

    source: NDArray[np.float32] | SegyFile
    time: NDArray[np.float64]
    dt: float
    places: Places

    @property
    def time_axis(self) -> xr.Variable:
        return labelled("time", self.time, "s", "two-way time")

    def read(self, start: int, stop: int) -> NDArray[np.float32]:
        if isinstance(self.source, SegyFile):
            return self.source.read(start, stop).data
        return self.source[start:stop]

    def whole(self) -> NDArray[np.float32]:
        count = len(self.places) * len(self.time)
        if isinstance(self.source, SegyFile) and count > _MOST_SAMPLES_IN_MEMORY:
            raise InputError(
                f"{self.source.path} has {count:,} samples, and the limit in memory is "
                f"{_MOST_SAMPLES_IN_MEMORY:,}. Use sb.attributes.dispersion_cube."
            )
        return self.read(0, len(self.places))


def block_ranges(file: SegyFile, traces: int | None = None) -> list[tuple[int, int]]:
    usual = max(1, _BLOCK_SAMPLES // (file.samples + 250))
    return file.ranges(usual if traces is None else traces)


def open_section(
    source: Any, dt: float | None = None, block_traces: int | None = None
) -> Section:
    """A SEG-Y path, a Survey, a DataArray along `time`, or an array with `dt`."""
    if isinstance(source, (str, os.PathLike)):
        source = SegyFile(source, dt=dt)
    if isinstance(source, xr.Dataset) and "amplitude" in source:
        source = source["amplitude"]
    if isinstance(source, SegyFile):
        section = _from_file(source, block_traces)
    elif isinstance(source, Survey):
        places = Places.of_table(place_columns(source.geometry))
        section = Section(source.data, source.time, source.dt, places)
    elif isinstance(source, xr.DataArray):
        section = _from_labelled(source)
    else:
        section = _from_labelled(_label(source, dt))
    if dt is not None and not np.isclose(checked_interval(dt), section.dt, atol=0):
        raise InputError(f"dt is {dt}, but the traces say {section.dt:g} s. Omit it.")
    if len(section.time) < 2:
        raise InputError("The traces need two samples or more.")
    return section


def _from_file(file: SegyFile, block_traces: int | None) -> Section:
    tables, delays = [], set()
    for start, stop in block_ranges(file, block_traces):
        block = file.read(start, stop)
        tables.append(place_columns(block.geometry))
        delays.update(np.unique(block.delay).tolist())
    if len(delays) > 1:
        raise InputError(
            f"The traces of {file.path} start at different times ({min(delays):g} to "
            f"{max(delays):g} s). A stacked section needs one time axis."
        )
    time = delays.pop() + file.dt * np.arange(file.samples)
    places = Places.of_table(pd.concat(tables, ignore_index=True))
    return Section(file, time, file.dt, places)


def _label(source: Any, dt: float | None) -> xr.DataArray:
    samples = as_numbers("section", source, np.float32)
    if not 1 <= samples.ndim <= 3:
        raise InputError(
            f"section has the shape {samples.shape}. Give it as (time), (trace, time) "
            "or (inline, crossline, time)."
        )
    if dt is None:
        raise InputError("A plain array needs dt=, its sample interval in s.")
    dims = {2: ["trace"], 3: ["inline", "crossline"]}.get(samples.ndim, [])
    coords = {name: np.arange(1, n + 1) for name, n in zip(dims, samples.shape)}
    time = checked_interval(dt) * np.arange(samples.shape[-1])
    return xr.DataArray(samples, {**coords, "time": time}, [*dims, "time"])


def _from_labelled(source: xr.DataArray) -> Section:
    if "time" not in source.dims or "time" not in source.coords:
        raise InputError("section needs a dimension `time`, with its values in s.")
    if source.size == 0 or source.sizes["time"] < 2:
        raise InputError("section needs a trace or more, of two samples or more.")
    time = as_numbers("time", source["time"])
    dt = float(f"{(time[-1] - time[0]) / (len(time) - 1):.12g}")
    if not (dt > 0 and np.allclose(np.diff(time), dt, rtol=1e-2, atol=0)):
        raise InputError("The section's time must rise in even steps.")
    samples = as_numbers("section", source.transpose(..., "time"), np.float32)
    places = Places.of_array(source.isel(time=0, drop=True))
    return Section(samples.reshape(-1, len(time)), time, dt, places)
