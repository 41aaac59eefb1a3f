"""What each format's reader hands over, and joining those into a Survey."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import InputError, warn
from .._geometry import DEFAULTS, RECEIVER, count_within, labels, number_shots
from .._survey import checked_interval

MOST_TRACES = 50_000_000
MOST_SAMPLES = 2**33  # 32 GiB as float32
CUT_SHORT = 2  # samples by which windows that were cut alike may differ
_MOST_PADDING = 16
_FREE_PADDING = 2**28  # samples: 1 GiB
WORKING_COLUMNS = ("record", "part", "stated_channel", "blow")

Columns = dict[str, NDArray[Any]]


@dataclass
class Recording:
    """The traces of one file, with their headers both raw and interpreted."""

    name: str
    samples: NDArray[np.float32]
    dt: NDArray[np.float64]  # of each trace; NaN where no header gives it
    columns: Columns  # of geometry, and "record": the field record number or 0
    headers: Columns = field(default_factory=dict)
    file_header: dict[str, Any] = field(default_factory=dict)


def check_size(name: str, traces: int, samples: int) -> None:
    if traces > MOST_TRACES or traces * samples > MOST_SAMPLES:
        raise InputError(
            f"{name} would be {traces:,} traces of {samples:,} samples; a Survey holds "
            f"up to {MOST_TRACES:,} traces and {MOST_SAMPLES:,} samples in all. Read "
            "fewer files, or stream it with sb.formats.SegyFile."
        )


def common_interval(recordings: Sequence[Recording], dt: float | None) -> float:
    """The one sample interval of all traces: `dt` if given, else the headers'."""
    first: tuple[float, str] | None = None
    for recording in recordings:
        known = recording.dt[recording.dt > 0]
        if not len(known) and dt is None:
            raise InputError(
                f"{recording.name} gives no sample interval. "
                "Give it in s with dt= (--dt on the command line)."
            )
        for value in np.unique(known):
            first = first or (float(value), recording.name)
            if abs(value - first[0]) > 1e-6 * value:
                fault = (
                    f"The sample rates are mixed: {first[1]} has an interval of "
                    f"{first[0] * 1e3:g} ms and {recording.name} {value * 1e3:g} ms."
                )
                if dt is None:
                    raise InputError(f"{fault} Read each rate on its own.")
                warn(f"{fault} All were given dt={dt}, without resampling.")
                return checked_interval(dt)
    return checked_interval(first[0] if first and dt is None else dt)


def common_length(recordings: Sequence[Recording], is_noise: bool = False) -> int:
    """The number of samples to which every trace is padded."""
    shortest = min(recordings, key=lambda recording: recording.samples.shape[1])
    lengths = [recording.samples.shape[1] for recording in recordings]
    traces = [len(recording.dt) for recording in recordings]
    check_padding(shortest.name, lengths, traces, is_expected=is_noise)
    return int(max(lengths))


def check_padding(
    name: str, lengths: list[int], traces: list[int], *, is_expected: bool = False
) -> None:
    """Of `traces` with these `lengths`. Noise records are expected to differ."""
    if min(lengths) == max(lengths):
        return
    fault = f"{name} has {min(lengths)} samples a trace and others have {max(lengths)}."
    allowed = max(_MOST_PADDING * np.dot(lengths, traces), _FREE_PADDING * is_expected)
    if sum(traces) * max(lengths) > allowed:
        raise InputError(f"{fault} Read them separately.")
    if not is_expected:
        warn(f"{fault} The shorter traces were padded with zeros.")


def join_samples(
    recordings: Sequence[Recording], is_noise: bool = False
) -> NDArray[np.float32]:
    """Stack the samples, letting go of each file's so that memory is not doubled."""
    if len(recordings) == 1:
        return recordings[0].samples
    traces = sum(len(recording.dt) for recording in recordings)
    check_size("The survey", traces, max(r.samples.shape[1] for r in recordings))
    data = np.zeros((traces, common_length(recordings, is_noise)), dtype=np.float32)
    start = 0
    for recording in recordings:
        rows, columns = recording.samples.shape
        data[start : start + rows, :columns] = recording.samples
        recording.samples = data[start : start + rows]
        start += rows
    return data


def join_columns(
    tables: Sequence[Columns], sizes: Sequence[int], fills: dict[str, Any]
) -> Columns:
    """Stack tables; where one lacks a column it gets `fills[name]`, or no value."""
    joined = {}
    for name in dict.fromkeys(name for table in tables for name in table):
        parts = [
            table[name] if name in table else np.full(size, fills.get(name, np.nan))
            for table, size in zip(tables, sizes)
        ]
        joined[name] = parts[0] if len(parts) == 1 else np.concatenate(parts)
    return joined


def join_geometry(recordings: Sequence[Recording]) -> Columns:
    """The geometry columns of all traces, with "part" numbering the recordings."""
    sizes = [len(recording.dt) for recording in recordings]
    fills = {**DEFAULTS, "record": 0, "channel": 0, "station": 0}
    columns = join_columns([r.columns for r in recordings], sizes, fills)
    for name in fills.keys() - columns.keys():
        columns[name] = np.full(sum(sizes), fills[name])
    columns["part"] = np.repeat(np.arange(len(sizes)), sizes)
    columns["stated_channel"] = columns["channel"]
    return columns


def number_traces(columns: Columns) -> None:
    columns["shot"] = _find_shots(columns)
    number_channels(columns)


def number_channels(columns: Columns) -> None:
    """Count the channels of those shots that do not number theirs."""
    shot, channel = labels(columns["line"], columns["shot"]), columns["stated_channel"]
    unusable = (channel < 1) | (count_within(labels(shot, channel)) > 0)
    recount = np.bincount(shot, weights=unusable)[shot] > 0
    columns["channel"] = np.where(recount, count_within(shot) + 1, channel)


def _find_shots(columns: Columns) -> NDArray[np.int64]:
    """Field record numbers where they tell the shots apart; otherwise 1, 2, ..."""
    record, channel = columns["record"], columns["stated_channel"]
    if (record > 0).all() and (channel > 0).all():  # surer than positions
        columns = {**columns, **dict.fromkeys(RECEIVER, channel)}
    elif np.isnan(columns["receiver_x"]).all():  # no receiver can be seen to repeat
        columns = {**columns, "receiver_x": np.arange(len(record))}
    if "blow" in columns or "start_time" in columns:
        shot = _number_blows(columns)
    else:
        shot = number_shots(columns, labels(columns["part"], record))
    if (record > 0).all() and labels(columns["line"], record).max() + 1 == shot.max():
        return record.astype(np.int64)
    return shot


def _number_blows(columns: Columns) -> NDArray[np.int64]:
    """Traces that the clock has grouped may come in any order, from a file each."""
    blow = labels(*(columns[n] for n in ("part", "record", "blow") if n in columns))
    order = np.argsort(blow, kind="stable")
    ordered = {name: columns[name][order] for name in columns if name != "file"}
    shot = np.empty(len(blow), np.int64)
    shot[order] = number_shots(ordered, blow[order])
    return shot


def header_table(recordings: Sequence[Recording]) -> pd.DataFrame:
    sizes = [len(recording.dt) for recording in recordings]
    headers = join_columns([recording.headers for recording in recordings], sizes, {})
    return pd.DataFrame(headers, index=pd.RangeIndex(sum(sizes)))
