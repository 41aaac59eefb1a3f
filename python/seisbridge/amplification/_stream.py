"""The correction on SEG-Y files of any size, a block at a time.

`sum_block` and `correct_block` read their own block, and their arguments and results
pickle, so blocks can run in any order and in any process.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._executors import run_tasks, task_threads
from .._files import PathLike
from .._results import settings_of
from ..formats import SegyFile
from ..formats._segy import header_columns
from ..processing._levels import spherical_divergence
from ._classify import classify_stations
from ._correct import divide, report_unknown, require_factors
from ._estimate import Average, Estimation, Sums, spectrum_options, sum_spectra
from ._layout import Layout

LINE_COLUMNS = ("line", "inline", "crossline", "receiver_x", "receiver_y")
_BLOCK_BYTES = 2**24
_HEADERS_AT_ONCE = 50_000


def estimate_file(
    path: PathLike,
    *,
    floor: Any = None,
    threshold: float | None = None,
    line: str = "line",
    divergence: float = 0.0,
    offsets: tuple[float, float] | None = None,
    offset_bin: float | None = None,
    trapped: bool | None = None,
    average: Average = "arithmetic",
    time_bandwidth: float | None = None,
    white_noise: float | None = None,
    executor: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """`classify` and `estimate` on a SEG-Y or SU file, without holding its traces.

    Positions and elevations come from the trace headers. In 3D, `line` says what
    numbers the receiver lines: "inline" (bytes 189-192), "crossline" (193-196),
    "receiver_x" or "receiver_y". The spectra are taken after a gain of t^`divergence`.
    With `executor`, a Dask client or a `concurrent.futures` executor, workers read and
    process the blocks; `threads` is then for each, and 1 by default.
    """
    file = SegyFile(path)
    options = spectrum_options(average, time_bandwidth)
    layout = _scan(file, line)
    found = classify_stations(layout, floor, threshold)
    matching = dict(offsets=offsets, offset_bin=offset_bin, white_noise=white_noise)
    estimation = Estimation(layout, found["on_dune"], {**matching, "trapped": trapped})
    group, ranges = estimation.group, _ranges(file)
    each = task_threads(threads, executor)
    tasks = (
        partial(sum_block, file, start, group[start:stop], options, divergence, each)
        for start, stop in ranges
    )
    noted = {name: found[name] for name in ("floor", "threshold")}
    noted.update(line=line, divergence=divergence)
    with run_tasks(tasks, len(ranges), executor, progress, "Estimating") as blocks:
        return estimation.factors(blocks, noted, threads)


def correct_file(
    path: PathLike,
    output: PathLike,
    factors: xr.Dataset,
    *,
    line: str | None = None,
    executor: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> None:
    """`correct` a SEG-Y or SU file into `output`, which appears only when complete.

    Every header is kept byte for byte, except that integer samples become IEEE floats
    and the format code says so. `line` is as in `estimate_file`; by default, as it was
    when the factors were estimated. `executor` is as there too.
    """
    require_factors(factors)
    file = SegyFile(path)
    line = line or str(settings_of(factors).get("line", "line"))
    ranges, each = _ranges(file), task_threads(threads, executor)
    tasks = (partial(correct_block, file, *at, factors, line, each) for at in ranges)
    with (
        run_tasks(tasks, len(ranges), executor, progress, "Correcting") as blocks,
        file.copy_with_samples(output) as write,
    ):
        unknown = 0
        for (samples, lacking), (start, _) in zip(blocks, ranges):
            write(samples, start)
            unknown += lacking
        report_unknown(unknown, file.traces)


def sum_block(
    file: SegyFile,
    start: int,
    group: NDArray[np.int32],
    options: dict[str, Any],
    divergence: float,
    threads: int | None,
) -> Sums:
    """The summed spectra of the traces from `start` on, one for each of `group`."""
    block = file.read(start, start + len(group))
    if divergence:
        block = spherical_divergence(block, power=divergence, threads=threads)
    return sum_spectra(block, group, options, threads)


def correct_block(
    file: SegyFile,
    start: int,
    stop: int,
    factors: xr.Dataset,
    line: str,
    threads: int | None,
) -> tuple[NDArray[np.float32], int]:
    """A block's corrected samples, and how many traces have an unknown station."""
    block = file.read(start, stop)
    block.geometry["line"] = _line_numbers(block.geometry, line)
    return divide(block, factors, threads, False)


def _ranges(file: SegyFile) -> list[tuple[int, int]]:
    return file.ranges(max(1, _BLOCK_BYTES // (4 * file.samples + 1000)))


def _scan(file: SegyFile, line: str) -> Layout:
    """The layout from the headers, in parts: a whole geometry table is too large."""

    def parts() -> Iterator[Layout]:
        for start, stop in file.ranges(_HEADERS_AT_ONCE):
            geometry = header_columns(file, start, stop)
            geometry["line"] = _line_numbers(geometry, line)
            yield Layout.of(geometry)

    layout = Layout.joined(parts())
    if not layout.offset.any() or np.isnan(layout.offset).any():
        raise InputError(
            f"The trace headers of {file.path} hold no source and receiver positions "
            "in metres (bytes 73-88), which the dune correction needs."
        )
    return layout


def _line_numbers(geometry: Any, line: str) -> NDArray[Any]:
    if line not in LINE_COLUMNS:
        raise InputError(f"line must be one of {LINE_COLUMNS}, not {line!r}.")
    if line in ("inline", "crossline") and not np.any(geometry.get(line, 0)):
        raise InputError(f"The file's trace headers have no {line} number.")
    return np.asarray(geometry.get(line, np.ones(len(geometry["source_x"]), int)))
