"""The gaps in a trace, and its constant offset."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

SAMPLES_AT_ONCE = 2**20
_SHORTEST_FLAT = 100  # equal samples in a row: more than the quietest ground gives
_DWARFING = 1024  # offset over range, at which float32 has lost 10 of its 24 bits
_EXACT_COUNTS = 2**24
_FAR_FROM_ZERO = 10  # median deviations
_SAMPLES_TRIED = 4096

Runs = NDArray[np.intp]  # one row a run: its start and stop


def live_runs(samples: Any, *, flat_is_gap: bool) -> Runs:
    """What is not masked or NaN, nor a gap that another program has filled."""
    values = np.ma.getdata(samples)
    is_live = ~np.ma.getmaskarray(samples) & np.isfinite(values)
    if not flat_is_gap or not is_live.any():
        return _runs(is_live)
    is_moving = is_live.copy()
    flats = _runs(values[1:] == values[:-1]) + (0, 1)
    is_filled = np.diff(flats).ravel() >= _SHORTEST_FLAT
    tried = values[:: 1 + len(values) // _SAMPLES_TRIED].astype(np.float64)
    tried = tried[np.isfinite(tried)]
    middle = np.median(tried) if len(tried) else 0.0
    if middle and abs(middle) > _FAR_FROM_ZERO * np.median(abs(tried - middle)):
        is_filled |= values[flats[:, 0]] == 0
    for start, stop in flats[is_filled]:
        is_moving[start:stop] = False
    runs = _runs(is_moving)
    # Brief pulses on a flat line are a made-up signal, and not what gaps have left.
    is_pulses = len(runs) and np.diff(runs).max() < _SHORTEST_FLAT
    return _runs(is_live) if is_pulses else runs


def _runs(mask: NDArray[np.bool_]) -> Runs:
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def mean_of(samples: Any, runs: Runs) -> float:
    total = sum(samples[start:stop].sum(dtype=np.float64) for start, stop in runs)
    return float(total / np.diff(runs).sum())


def dwarfs(samples: Any) -> bool:
    """Whether float32 would round the signal away for the sake of its offset."""
    if np.can_cast(samples.dtype, np.float32):
        return False
    low, high = float(samples.min()), float(samples.max())
    size = max(abs(low), abs(high))
    if samples.dtype.kind in "iu":
        return size > _EXACT_COUNTS and low * high > 0
    return 0 < _DWARFING * (high - low) < size


def without_offsets(
    given: Any, samples: NDArray[np.float32], *, always: bool = False
) -> NDArray[np.float32]:
    """The `samples` of `given`, less offsets that cost precision or are a step at gaps.

    They are copied first if they are the caller's own.
    """
    for index, row in enumerate(given):
        runs = live_runs(row, flat_is_gap=False)
        has_gaps = np.diff(runs).sum() < len(row)
        if len(runs) and (always or has_gaps or dwarfs(row)):
            if np.may_share_memory(given, samples):
                samples = samples.copy()
            level = row.astype(np.float64) - mean_of(np.ma.getdata(row), runs)
            samples[index] = np.ma.filled(level, 0)
    return samples
