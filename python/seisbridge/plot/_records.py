"""Shot gathers."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from .._arguments import index_among
from .._errors import InputError
from .._survey import Survey, require_survey
from ._axes import axes, literal

_MOST_SAMPLES = 2000
_MOST_TRACES = 600


def gather(
    survey: Survey,
    *,
    shot: int = 0,
    times: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """One shot as wiggles, each trace scaled to its own peak, with time downward.

    `shot` counts the survey's shots from 0. `times` is the (first, last) time shown in
    s; by default, from the shot until the waves have passed. Traces stand at their
    receiver's x on a line along x, at their offset on any other, and at their channel
    where there is no geometry.
    """
    rows = rows_of_shot(survey, shot)
    record = survey[rows[:: 1 + len(rows) // _MOST_TRACES]]
    position, label = trace_positions(record)
    time = record.delay[:, None] + record.dt * np.arange(record.data.shape[1])
    samples = record.data - np.median(record.data, axis=1, keepdims=True)
    first, last = times or lively_times(time, samples)
    shown = np.flatnonzero(((time >= first) & (time <= last)).any(axis=0))
    if not shown.size:
        raise InputError(f"The record has no samples between {first:g} and {last:g} s.")
    shown = shown[:: 1 + len(shown) // _MOST_SAMPLES]
    time, samples = time[:, shown], samples[:, shown]
    gaps = np.diff(np.unique(position))
    swing = 0.9 * (np.median(gaps) if gaps.size else 1.0)
    wiggle = (
        swing * samples / np.maximum(abs(samples).max(axis=1, keepdims=True), 1e-38)
    )

    ax = axes(ax)
    lobes = np.pad(np.maximum(wiggle, 0), ((0, 0), (1, 1))) + position[:, None]
    filled = np.stack([lobes, np.pad(time, ((0, 0), (1, 1)), "edge")], axis=-1)
    ax.add_collection(PolyCollection(list(filled), facecolors="0.15", linewidths=0))
    lines = np.stack([wiggle + position[:, None], time], axis=-1)
    ax.add_collection(LineCollection(list(lines), colors="0.15", linewidths=0.4))
    ax.set_xlim(position.min() - 1.5 * swing, position.max() + 1.5 * swing)
    ax.set(ylim=(last, first), xlabel=label, ylabel="Time (s)")
    row = record.geometry.iloc[0]
    name = literal(row["file"] or f"Shot {row['shot']}")
    at = f", source at {row['source_x']:g} m" if label == "Receiver x (m)" else ""
    ax.set_title(name + at)
    return ax


def rows_of_shot(survey: Survey, shot: int) -> np.ndarray:
    require_survey(survey)
    shots = survey.shot_rows()
    return shots[index_among("shot", shot, len(shots))]


def trace_positions(record: Survey) -> tuple[np.ndarray, str]:
    """Where the traces of one shot stand on a gather's axis, and its label."""
    geometry = record.geometry
    if not record.has_geometry:
        return np.arange(1.0, len(record) + 1), "Channel"
    east, north = (
        (geometry[f"receiver_{axis}"] - geometry[f"source_{axis}"]).to_numpy()
        for axis in "xy"
    )
    if np.ptp(north) <= 0.05 * np.ptp(east):
        return geometry["receiver_x"].to_numpy(), "Receiver x (m)"
    far = record.offset.argmax()
    side = np.sign(east * east[far] + north * north[far])
    return side * record.offset, "Offset (m)"


def lively_times(time: np.ndarray, samples: np.ndarray) -> tuple[float, float]:
    first = max(time.min(), 0.0) if time.max() > 0 else time.min()
    strongest = np.take_along_axis(time, abs(samples).argmax(axis=1)[:, None], axis=1)
    last = first + 2 * (np.quantile(strongest, 0.9) - first)
    return first, (min(last, time.max()) if last > first else time.max())
