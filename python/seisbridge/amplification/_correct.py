"""Dividing the factors out of the traces."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError, warn
from .._geometry import ENDS, End
from .._results import require_fields, settings_of
from .._runtime import call, to_json
from .._survey import Survey, require_survey
from ..processing._stations import match_stations
from ._estimate import BY_BIN, MAKER


def correct(
    survey: Survey,
    factors: xr.Dataset,
    *,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Divide each trace's spectrum by its source's and its receiver's factor.

    The filter has zero phase. Stations are found by line and position, so `factors`
    from `estimate`, or from `sb.load`, apply to any part or version of the survey,
    whatever its length or sample interval. Traces with both ends on the sabkha keep
    their samples bit for bit. Stations without a factor are left alone.

    Examples
    --------
    >>> import seisbridge as sb
    >>> line = sb.synthetic.dune_line(shots=20, receivers=40)
    >>> factors = sb.amplification.estimate(line.survey, *line.on_dune)
    >>> rms = sb.processing.rms
    >>> bool(np.allclose(rms(correct(line.survey, factors)), rms(line.bare), rtol=0.15))
    True
    """
    require_survey(survey, "The dune correction")
    require_factors(factors)
    data, unknown = divide(survey, factors, threads, progress)
    report_unknown(unknown, len(survey))
    return survey.with_data(data, f"dune correction {to_json(settings_of(factors))}")


def require_factors(factors: xr.Dataset) -> None:
    wanted = [f"{end}_{name}" for end in ENDS for name in ("factor", "line", "x", "y")]
    require_fields(factors, [*wanted, "frequency"], "factors", MAKER)
    for end in ENDS:
        if set(factors[f"{end}_factor"].dims) != {end, "frequency"}:
            raise InputError(f"{end}_factor must be on ({end}, frequency).")
    if "trapped_factor" in factors:
        wanted = [f"{end}_on_dune" for end in ENDS]
        require_fields(factors, [*wanted, "line", "offset"], "factors", MAKER)
        offset = np.atleast_1d(factors["offset"])
        if not (
            set(factors["trapped_factor"].dims) == set(BY_BIN)
            and np.allclose(offset, offset[0] * (1 + 2 * np.arange(len(offset))))
            and np.isin(factors["receiver_line"], factors["line"]).all()
        ):
            raise InputError("trapped_factor must keep all its lines and offsets.")


def divide(
    survey: Survey, factors: xr.Dataset, threads: int | None, progress: bool | None
) -> tuple[NDArray[np.float32], int]:
    """The corrected samples, and how many traces have a station the factors lack."""
    source, receiver = (match_stations(survey.geometry, factors, end) for end in ENDS)
    source_factors, source_row = _in_use(factors, "source", source, 0)
    receiver_factors, receiver_row = _in_use(
        factors, "receiver", receiver, len(source_factors)
    )
    run: Any = dict(
        dt=survey.dt, frequency=factors["frequency"].values, threads=threads
    )
    corrected = _filtered(
        survey.data,
        factors=np.concatenate([source_factors, receiver_factors]),
        source=source_row,
        receiver=receiver_row,
        progress=progress,
        **run,
    )
    if "trapped_factor" in factors:
        rows, values, row = _trapped(survey, factors, source, receiver)
        if len(rows):
            ends = {"source": row, "receiver": np.full(len(rows), -1)}
            corrected[rows] = _filtered(corrected[rows], factors=values, **ends, **run)
    return corrected, int(np.sum((source < 0) | (receiver < 0)))


def report_unknown(unknown: int, traces: int) -> None:
    if unknown == traces:
        raise InputError(
            "No trace has both its source and its receiver among the stations of the "
            "factors. They belong to another survey, line number or coordinate system."
        )
    if unknown:
        warn(
            f"{unknown} of {traces} traces have a source or receiver that the factors "
            "do not know. That end was left alone."
        )


def _in_use(
    factors: xr.Dataset, end: End, station: NDArray[np.int32], first_row: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The factors that change these traces, and each trace's row; -1 for none."""
    values = factors[f"{end}_factor"].transpose(end, "frequency").values
    present = np.unique(station[station >= 0])
    idle = (values[present] == 1).all(axis=1) | np.isnan(values[present]).all(axis=1)
    active = present[~idle]
    row = np.full(len(values) + 1, -1, np.int32)
    row[active] = first_row + np.arange(len(active))
    return values[active], row[station]


def _filtered(data: NDArray[np.float32], **arguments: Any) -> NDArray[np.float32]:
    corrected = np.empty_like(data)
    arguments.update(data=data, corrected=corrected, label="Dune correction")
    call("Amplification.Correct", **arguments)
    return corrected


def _trapped(
    survey: Survey, factors: xr.Dataset, source: NDArray[Any], receiver: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The dune-to-dune traces, the factors of their bins, and each one's row there."""
    values = factors["trapped_factor"].transpose(*BY_BIN).values
    width = 2 * float(factors["offset"][0])
    bins = np.floor(survey.offset / width + 1e-6)
    chosen = bins < values.shape[1]
    for end, station in zip(ENDS, (source, receiver)):
        chosen &= np.append(factors[f"{end}_on_dune"].values, False)[station]
    rows = np.flatnonzero(chosen)
    line = factors.get_index("line").get_indexer(factors["receiver_line"].values)
    line = line[receiver[rows]]
    used, row = np.unique(
        line * values.shape[1] + bins[rows].astype(int), return_inverse=True
    )
    return rows, values.reshape(-1, values.shape[2])[used], row
