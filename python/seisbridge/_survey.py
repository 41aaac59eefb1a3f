"""Traces with their geometry: what every method takes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, warn
from ._files import PathLike
from ._geometry import RECEIVER, SOURCE, complete_geometry, equal_rows, offsets_of
from ._noise_records import is_noise, noise_summary

_SAMPLES_CHECKED_AT_ONCE = 2**22
_LONGEST_OFFSET = 1e5  # beyond it, one of the two positions is unset or not in metres


class Survey:
    """Seismic traces that share one sample interval, and where each was recorded.

    Parameters
    ----------
    data : (trace, sample) array
        Kept without a copy if it is float32 and C-contiguous. NaN and infinite
        samples become zero, with a warning.
    dt : float
        Sample interval in s.
    geometry : DataFrame or dict, optional
        One row a trace: source_x and receiver_x in m, and optionally source_y,
        source_z, receiver_y, receiver_z (elevation), shot, line, delay (the time of
        the first sample, in s), file, channel (from 1), station (by default the
        receivers' positions, numbered from 1) and component ("vertical", "radial",
        "transverse", "north", "east" or "auxiliary"; by default "", for unknown).
        Other columns are kept.

    Attributes
    ----------
    headers : DataFrame
        The raw trace headers, one row a trace; no columns unless read from files.
    file_headers : dict
        The raw file headers, by file name.
    history : tuple of str
        What has been done to the samples, oldest first.

    Examples
    --------
    >>> geometry = {"source_x": -5, "receiver_x": [0, 2, 4]}
    >>> Survey(np.zeros((3, 500)), 0.001, geometry).offset
    array([5., 7., 9.])
    """

    def __init__(
        self,
        data: ArrayLike,
        dt: float,
        geometry: pd.DataFrame | Mapping[str, Any] | None = None,
        *,
        headers: pd.DataFrame | None = None,
        file_headers: Mapping[str, Mapping[str, Any]] | None = None,
        history: Sequence[str] = (),
    ) -> None:
        samples = as_samples(data)
        self.dt = checked_interval(dt)
        self.geometry = complete_geometry(geometry, len(samples))
        self.data = without_gaps(samples, self.geometry)
        if headers is None:
            headers = pd.DataFrame(index=self.geometry.index)
        if len(headers) != len(samples):
            raise InputError(
                f"headers has {len(headers)} rows, but there are {len(samples)} traces."
            )
        self.headers = headers.reset_index(drop=True)
        self.file_headers = dict(file_headers or {})
        self.history = tuple(history)

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, traces: Any) -> "Survey":
        """Select traces by mask, slice, index or list of indices."""
        rows = self._rows(traces)
        return self._derive(
            data=np.ascontiguousarray(self.data[rows]),
            geometry=self.geometry.iloc[rows].reset_index(drop=True),
            headers=self.headers.iloc[rows].reset_index(drop=True),
        )

    def __iter__(self) -> Any:
        return (self[row] for row in range(len(self)))

    def __repr__(self) -> str:
        if is_noise(self):
            return f"<Survey: {noise_summary(self)}>"
        shots = len(self.shot_rows())
        where = "no geometry"
        if self.has_geometry:
            where = f"offsets {self.offset.min():g} to {self.offset.max():g} m"
        return (
            f"<Survey: {shots} shot{'s' * (shots != 1)}, {len(self)} "
            f"trace{'s' * (len(self) != 1)} of {self.data.shape[1]} samples "
            f"at {self.dt * 1e3:g} ms, {where}>"
        )

    @property
    def offset(self) -> NDArray[np.float64]:
        """Horizontal distance from source to receiver in m; NaN where unknown."""
        return offsets_of(self.geometry)

    @property
    def delay(self) -> NDArray[np.float64]:
        """Time of each trace's first sample after the shot, in s."""
        return self._column("delay").copy()

    @property
    def time(self) -> NDArray[np.float64]:
        """Time of each sample after the shot, in s, where all traces start together."""
        delay = self.delay
        if np.ptp(delay) > 1e-6 * self.dt:
            raise InputError(
                f"The traces start at different times ({delay.min():g} to "
                f"{delay.max():g} s), so they share no time axis. Take one of "
                "survey.shots(), or add survey.delay to multiples of survey.dt."
            )
        return np.asarray(delay[0] + self.dt * np.arange(self.data.shape[1]))

    @property
    def has_geometry(self) -> bool:
        """Whether every trace has positions, and they are more than placeholders."""
        return self._geometry_fault() is None

    def require_geometry(self, purpose: str = "This method") -> None:
        """Raise an InputError that says what `purpose` lacks, if there is none."""
        fault = self._geometry_fault()
        if fault:
            raise InputError(
                f"{purpose} needs source and receiver positions, but {fault}. Give "
                "them with geometry= (--geometry on the command line)."
            )

    def shot_rows(self) -> list[NDArray[np.intp]]:
        """The trace indices of each shot, in order of first appearance."""
        return equal_rows(self.geometry["line"], self.geometry["shot"])

    def shots(self) -> list["Survey"]:
        """One Survey a shot. Shots whose traces are adjacent share our samples."""
        return [self[slice_if_adjacent(rows)] for rows in self.shot_rows()]

    def with_data(
        self,
        data: ArrayLike,
        step: str | None = None,
        *,
        dt: float | None = None,
        delay: ArrayLike | None = None,
    ) -> "Survey":
        """The same traces with new samples; `step` is added to the history."""
        samples = as_samples(data)
        if len(samples) != len(self):
            raise InputError(
                f"data has {len(samples)} traces, but the survey has {len(self)}."
            )
        geometry = self.geometry.copy()
        if delay is not None:
            columns = {**dict(geometry.items()), "delay": delay}
            geometry = complete_geometry(columns, len(self))
        return self._derive(
            data=samples,
            dt=self.dt if dt is None else checked_interval(dt),
            geometry=geometry,
            history=self.history if step is None else (*self.history, step),
        )

    def to_obspy(self) -> Any:
        """A copy as an ObsPy Stream, ready for `plot(type="section")`.

        Time zero is the shot. `stats.distance` is the offset, and `stats.seisbridge`
        holds the geometry, so that `sb.read` takes the stream back.
        """
        from .formats._obspy import to_stream

        return to_stream(self)

    def write(self, path: PathLike, *, format: str | None = None) -> None:
        """Write SEG-Y or SU, as the suffix or `format` ("segy", "su") says."""
        from .formats._segy_writer import write_survey

        write_survey(self, path, format)

    def _derive(self, **changes: Any) -> "Survey":
        survey = object.__new__(type(self))
        survey.__dict__.update(self.__dict__, **changes)
        return survey

    def _column(self, name: str) -> NDArray[np.float64]:
        return np.asarray(self.geometry[name], dtype=np.float64)

    def _rows(self, traces: Any) -> Any:
        key: Any = traces if isinstance(traces, slice) else np.asarray(traces)
        try:
            if isinstance(traces, tuple):
                raise IndexError("only traces can be selected, not samples")
            empty = not isinstance(key, slice) and key.size == 0
            rows = np.arange(0) if empty else np.atleast_1d(np.arange(len(self))[key])
            if rows.ndim != 1:
                raise IndexError("the selection has more than one dimension")
        except (IndexError, TypeError) as error:
            raise InputError(
                f"Cannot select from {len(self)} traces: {error}. "
                "Give one boolean a trace, a slice or trace indices."
            ) from None
        if not len(rows):
            raise InputError(f"The selection holds none of the {len(self)} traces.")
        return key if isinstance(key, slice) else rows

    def _geometry_fault(self) -> str | None:
        for name in [*SOURCE, *RECEIVER]:
            unknown = np.isnan(self._column(name))
            if unknown.any():
                return (
                    f"the geometry has no {name} for {unknown.sum()} of {len(self)} "
                    f"traces, first {_name_trace(self.geometry, unknown.argmax())}"
                )
        places = [self._column(name) for name in ("source_x", "source_y", *RECEIVER)]
        if len(self) > 1 and not any(np.ptp(values) for values in places):
            return "the geometry puts every trace at the same place"
        if not self.offset.any():
            return "the geometry gives every trace zero offset"
        if np.median(self.offset) > _LONGEST_OFFSET:
            return (
                f"the geometry gives offsets of {np.median(self.offset) / 1e3:.0f} km"
            )
        return None


def require_survey(survey: Any, purpose: str | None = None) -> None:
    """With a `purpose`, the survey must have geometry too."""
    if not isinstance(survey, Survey):
        raise InputError(
            f"survey must be a Survey, such as sb.read returns, not a "
            f"{type(survey).__name__}."
        )
    if purpose:
        survey.require_geometry(purpose)


def as_surveys(given: Any) -> list[Survey]:
    """One Survey, or a list of them, as a checked list."""
    surveys = list(given) if isinstance(given, (list, tuple)) else [given]
    if not surveys:
        raise InputError("The list of surveys is empty. Give at least one.")
    for each in surveys:
        require_survey(each)
    return surveys


def outline_of(survey: Survey, traces: Any) -> Survey:
    """The geometry of some traces, at no cost in samples."""
    return survey._derive(data=np.zeros((len(survey), 1), np.float32))[traces]


def checked_interval(dt: Any) -> float:
    """Return `dt` as a positive number of seconds."""
    try:
        seconds = float(dt)
    except (TypeError, ValueError):
        seconds = np.nan
    if not 0 < seconds < np.inf:
        raise InputError(f"dt is {dt!r}. Give the sample interval in s, above zero.")
    return seconds


def as_samples(data: Any) -> NDArray[np.float32]:
    try:
        array = np.asarray(np.ma.filled(data, 0) if np.ma.isMA(data) else data)
        if array.dtype.kind not in "fiub":
            raise TypeError(f"its type is {array.dtype}")
        with np.errstate(over="raise", under="ignore", invalid="ignore"):
            samples = np.require(np.atleast_2d(array), np.float32, ["C", "A"])
    except (TypeError, ValueError, FloatingPointError) as error:
        raise InputError(
            f"data must be real numbers that fit float32, as (trace, sample): {error}."
        ) from None
    if array.ndim not in (1, 2) or array.size == 0:
        raise InputError(f"data has shape {array.shape}. Give it as (trace, sample).")
    return samples


def without_gaps(
    samples: NDArray[np.float32], geometry: pd.DataFrame
) -> NDArray[np.float32]:
    """NaN and infinities set to zero, unless there is nothing else."""
    step = 1 + _SAMPLES_CHECKED_AT_ONCE // samples.shape[1]
    blocks = [samples[start : start + step] for start in range(0, len(samples), step)]
    whole = np.concatenate([np.isfinite(block).all(axis=1) for block in blocks])
    if whole.all():
        return samples
    report_gaps(geometry, ~whole, is_fatal=is_void(samples))
    return np.nan_to_num(samples, nan=0.0, posinf=0.0, neginf=0.0)


def is_void(samples: NDArray[np.float32]) -> bool:
    """Whether no sample is finite. It stops at the first trace that has one."""
    return not any(np.isfinite(trace).any() for trace in samples)


def report_gaps(
    geometry: pd.DataFrame, spoilt: NDArray[np.bool_], *, is_fatal: bool
) -> None:
    first = _name_trace(geometry, spoilt.argmax())
    if is_fatal:
        raise InputError(f"Every sample is NaN or infinite, from {first} on.")
    warn(
        f"{spoilt.sum()} of {len(spoilt)} traces hold NaN or infinite samples, "
        f"first {first}. Those samples were set to zero."
    )


def _name_trace(geometry: pd.DataFrame, row: Any) -> str:
    file, channel = geometry["file"].iloc[row], geometry["channel"].iloc[row]
    return f"channel {channel} of {file}" if file else f"trace {row}"


def slice_if_adjacent(rows: NDArray[np.intp]) -> Any:
    adjacent = rows[-1] - rows[0] + 1 == len(rows) and (np.diff(rows) == 1).all()
    return slice(int(rows[0]), int(rows[-1]) + 1) if adjacent else rows
