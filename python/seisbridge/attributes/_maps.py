"""Maps of Dp and amplitude along a horizon."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._results import provenance, require_fields, settings_of
from .._runtime import as_numbers, call
from ._dispersion import DP_LABELS
from ._horizons import horizon_times
from ._section import Section, open_section

_REFERENCE = ("reference_time", "reference_frequency")
_LABELS = {**DP_LABELS, "rms_amplitude": ("1", "RMS amplitude")}


class Target(NamedTuple):
    """A horizon's time, and the interval about it in s from the first sample."""

    time: NDArray[np.float64]
    start: NDArray[np.float64]
    end: NDArray[np.float64]
    settings: dict[str, Any]


def horizon_map(
    result: xr.Dataset,
    horizon: Any,
    *,
    window: tuple[float, float] | None = None,
    base: Any = None,
) -> xr.Dataset:
    """Average Dp, and take the RMS amplitude, over an interval along a horizon.

    Parameters
    ----------
    result
        From `dispersion`.
    horizon
        The top of the target: a time in s, a time for each trace, or a horizon as
        `read_horizon` takes or returns it.
    window
        (start, end) in s from the horizon, negative above it. None is a quarter of the
        dominant period either side, and (0, 0) reads the horizon itself.
    base
        A second horizon, from which the window's end then counts.

    Returns
    -------
    Dataset
        dp, dp_centre, rms_amplitude and horizon_time for each trace. They are NaN
        where the interval is unknown, leaves the record or touches a mute. The
        reference's time and frequency are passed on.
    """
    require_fields(result, [*DP_LABELS, "amplitude"], "result", "dispersion")
    settings = settings_of(result)
    sections = {name: open_section(result[name]) for name in [*DP_LABELS, "amplitude"]}
    traces = sections["dp"]
    target = find_target(traces, horizon, window, base, settings.get("frequency"))
    volumes = {name: section.whole() for name, section in sections.items()}
    columns = average(volumes, traces.dt, target.start, target.end)
    reference = {name: result[name] for name in _REFERENCE if name in result}
    return assemble_map(traces, target, columns, settings).assign(reference)


def find_target(
    traces: Section, horizon: Any, window: Any, base: Any, frequency: float | None
) -> Target:
    if window is None:
        if frequency is None:
            raise InputError("Give window=, as the result does not hold its settings.")
        window = (-0.25 / frequency, 0.25 / frequency)
    edges = as_numbers("window", window)
    if edges.shape != (2,) or not (base is not None or edges[0] <= edges[1]):
        raise InputError(f"window must be (start, end) in s, not {window!r}.")
    top = horizon_times(horizon, traces, "horizon")
    bottom = top if base is None else horizon_times(base, traces, "base")
    start, end = top + edges[0] - traces.time[0], bottom + edges[1] - traces.time[0]
    length = traces.time[-1] - traces.time[0]
    if not (start <= end).any():
        raise InputError("base lies above the horizon, or shares no trace with it.")
    if not ((start >= -1e-9) & (end <= length + 1e-9)).any():
        raise InputError(
            f"The window of {edges[0]:g} to {edges[1]:g} s about the horizon runs off "
            f"the section, which spans {traces.time[0]:g} to {traces.time[-1]:g} s."
        )
    return Target(top, start, end, {"window": edges, "to_base": base is not None})


def average(
    volumes: Mapping[str, Any], dt: float, start: Any, end: Any
) -> dict[str, Any]:
    return {
        name: call(
            "Attributes.Average",
            values=volumes[name.removeprefix("rms_")],
            dt=dt,
            start=start,
            end=end,
            root_mean_square=name.startswith("rms_"),
        )
        for name in _LABELS
    }


def assemble_map(
    traces: Section,
    target: Target,
    columns: Mapping[str, Any],
    settings: Mapping[str, Any],
) -> xr.Dataset:
    places = traces.places
    fields = {n: places.variable(columns[n], *label) for n, label in _LABELS.items()}
    fields["horizon_time"] = places.variable(+target.time, "s", "horizon two-way time")
    return places.dataset(fields, provenance({**settings, **target.settings}))
