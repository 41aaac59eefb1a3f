"""Estimating each dune station's factor.

The work has three parts, so that a file can be taken in blocks, in any process:
`Estimation` assigns each trace to a mean from the geometry alone, `sum_spectra` works
on one block, and `Estimation.factors` adds the blocks up.
"""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError, warn
from .._geometry import ENDS
from .._results import labelled, provenance, require_fields
from .._runtime import call
from .._survey import Survey, require_survey
from ._layout import Layout

Average = Literal["arithmetic", "geometric"]
MAKER = "sb.amplification.estimate"
BY_BIN = ("line", "offset", "frequency")
_MOST_LISTED = 12


def estimate(
    survey: Survey,
    source_on_dune: ArrayLike,
    receiver_on_dune: ArrayLike,
    *,
    offsets: tuple[float, float] | None = None,
    offset_bin: float | None = None,
    trapped: bool | None = None,
    average: Average = "arithmetic",
    time_bandwidth: float | None = None,
    white_noise: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Estimate how much each dune station amplifies each frequency.

    A station's factor is the mean multitaper spectrum of its traces whose other end is
    on the sabkha, over that of sabkha-to-sabkha traces at the same offsets (after
    Al-Marzooq 2017). Each `line` of the geometry is treated by itself. Correct for
    spherical divergence first.

    Parameters
    ----------
    source_on_dune, receiver_on_dune : (trace,) arrays of bool
        See `classify`.
    offsets : (least, greatest), optional
        Use the traces in this window, in m, with one reference for all stations. By
        default every offset is used, and matched in bins.
    offset_bin : float, optional
        The width of those bins in m. By default there are 8 to 100, with about 30
        sabkha traces in each. With `offsets`, this matches inside the window.
    trapped : bool, optional
        Whether to turn down, bin by bin, what traces with both ends on dunes hold
        beyond their two factors: waves trapped in the sand. Their reflections weaken
        too. By default, only in bins where that excess is over 6 dB.
    average : "arithmetic" or "geometric"
        The geometric mean weighs strong and weak traces alike.
    time_bandwidth : float, optional
        The spectra are smoothed over ± this many cycles a trace; 2 by default.
    white_noise : float, optional
        Added to both spectra, as a share of the reference's peak, so that a factor
        tends to 1 where there is no signal; 0.001 by default.

    Returns
    -------
    Dataset
        `source_factor` (source, frequency) and `receiver_factor` (receiver, frequency):
        1 on the sabkha, and NaN, with a warning, for a station with no usable trace
        (see `unestimated`). Each end also has `_on_dune`, `_fold` and the coordinates
        `_x`, `_y`, `_z` and `_line`. `reference` (line, offset, frequency) holds the
        sabkha spectra, and `reference_fold` their traces. `trapped_factor`, if there
        is one, is on the same dimensions.

    Examples
    --------
    >>> import seisbridge as sb
    >>> line = sb.synthetic.dune_line(shots=20, receivers=40)
    >>> factors = estimate(line.survey, line.source_on_dune, line.receiver_on_dune)
    >>> round(float(factors.receiver_factor.max()))
    3
    """
    require_survey(survey, "The dune correction")
    layout = Layout.of(survey.geometry)
    on_dune = layout.dune_stations(survey, source_on_dune, receiver_on_dune)
    options = spectrum_options(average, time_bandwidth)
    matching = dict(offsets=offsets, offset_bin=offset_bin, white_noise=white_noise)
    estimation = Estimation(layout, on_dune, {**matching, "trapped": trapped})
    whole = sum_spectra(survey, estimation.group, options, threads, progress)
    return estimation.factors([whole], {}, threads)


def unestimated(factors: xr.Dataset) -> pd.DataFrame:
    """The dune stations that have no factor, and that `correct` leaves alone.

    One row a station: end ("source" or "receiver"), line, x, y and z.
    """
    columns = ("line", "x", "y", "z")
    wanted = [f"{end}_{name}" for end in ENDS for name in ("factor", *columns)]
    require_fields(factors, wanted, "factors", MAKER)
    tables = []
    for end in ENDS:
        lacking = factors[f"{end}_factor"].isnull().all("frequency").values
        table: Any = {name: factors[f"{end}_{name}"].values for name in columns}
        tables.append(pd.DataFrame({"end": end, **table})[lacking])
    return pd.concat(tables, ignore_index=True)


class Sums(NamedTuple):
    """The summed spectra of each of `groups`, and which traces went into them."""

    groups: NDArray[Any]
    sums: NDArray[np.float64]
    live: NDArray[np.bool_]
    frequency: NDArray[np.float64]
    settings: dict[str, Any]


def spectrum_options(average: Average, time_bandwidth: float | None) -> dict[str, Any]:
    if average not in ("arithmetic", "geometric"):
        raise InputError(f"average is 'arithmetic' or 'geometric', not {average!r}.")
    return {"time_bandwidth": time_bandwidth, "logarithmic": average == "geometric"}


def sum_spectra(
    survey: Survey,
    group: NDArray[Any],
    options: dict[str, Any],
    threads: int | None,
    progress: bool | None = False,
) -> Sums:
    """Sum the spectra of the traces of each group; those of group -1 are skipped."""
    groups = np.unique(group[group >= 0])
    reply = call(
        "Amplification.Sum",
        data=survey.data,
        dt=survey.dt,
        group=np.where(group >= 0, np.searchsorted(groups, group), -1),
        groups=len(groups),
        options=options,
        threads=threads,
        progress=progress,
        label="Spectra",
    )
    return Sums(groups, **reply)


class Estimation:
    """Which mean each trace enters (`group`), and how those means become factors."""

    def __init__(
        self, layout: Layout, on_dune: NDArray[np.bool_], options: dict[str, Any]
    ) -> None:
        self.layout, self.on_dune = layout, on_dune
        self.lines, line = np.unique(layout.column("line"), return_inverse=True)
        self.geometry: dict[str, Any] = dict(
            on_dune=on_dune,
            line=line,
            line_names=[str(name) for name in self.lines],
            source=layout.source.of_trace,
            receiver=layout.receiver.of_trace + len(layout.source.table),
            offset=layout.offset,
        )
        self.plan = call("Amplification.Assign", **self.geometry, options=options)
        self.group: NDArray[np.int32] = self.plan["group"]

    def factors(
        self, blocks: Iterable[Sums], noted: dict[str, Any], threads: int | None
    ) -> xr.Dataset:
        """`blocks` are in the order of the traces; `noted` joins the settings."""
        total, live = None, []
        for block in blocks:
            if total is None:
                chosen = self.plan["settings"]
                kinds = 1 + bool(
                    chosen["offset_bin"] and chosen["trapped"] is not False
                )
                groups = kinds * self.plan["references"] + len(self.on_dune)
                total = np.zeros((groups, len(block.frequency)))
            total[block.groups] += block.sums
            live.append(block.live)
        reply = call(
            "Amplification.Factors",
            **{name: self.plan[name] for name in ("group", "reference", "bins")},
            options=self.plan["settings"],
            sums=total,
            live=np.concatenate(live),
            **self.geometry,
            logarithmic=block.settings["logarithmic"],
            threads=threads,
        )
        settings = {
            **self.plan["settings"],
            "time_bandwidth": block.settings["time_bandwidth"],
            "average": "geometric" if block.settings["logarithmic"] else "arithmetic",
        }
        factors = xr.Dataset(
            self._fields(reply),
            self._coords(block.frequency),
            provenance({**settings, **noted}),
        )
        _report(unestimated(factors), len(self.lines) > 1)
        return factors

    def _fields(self, reply: dict[str, Any]) -> dict[str, xr.Variable]:
        fields = {}
        parts = map(self.layout.split, (reply["factor"], reply["fold"], self.on_dune))
        for end, factor, fold, on_dune in zip(ENDS, *parts):
            dims = (end, "frequency")
            fields[f"{end}_factor"] = labelled(dims, factor, "1", f"{end} factor")
            fields[f"{end}_fold"] = labelled(end, fold, "1", "traces used")
            fields[f"{end}_on_dune"] = labelled(end, on_dune, "", "on a dune")
        fold = reply["reference_fold"].reshape(len(self.lines), -1)
        fields["reference_fold"] = labelled(("line", "offset"), fold, "1", "traces")
        for name, values, long_name in (
            ("reference", reply["reference"], "sabkha amplitude"),
            ("trapped_factor", reply["trapped"], "trapped-wave factor"),
        ):
            if values.size:
                fields[name] = labelled(
                    BY_BIN, values.reshape(*fold.shape, -1), "1", long_name
                )
        return fields

    def _coords(self, frequency: NDArray[np.float64]) -> dict[str, xr.Variable]:
        width, window = (self.plan["settings"][k] for k in ("offset_bin", "offsets"))
        if width:
            offset = width * (np.arange(self.plan["bins"]) + 0.5)
        else:
            offset = np.minimum(window, self.layout.offset.max()).mean(keepdims=True)
        return {
            "frequency": labelled("frequency", frequency, "Hz", "frequency"),
            "line": labelled("line", self.lines, "", "line"),
            "offset": labelled("offset", offset, "m", "offset"),
            **self.layout.source.coords("source", "source_"),
            **self.layout.receiver.coords("receiver", "receiver_"),
        }


def _report(stations: pd.DataFrame, several_lines: bool) -> None:
    if stations.empty:
        return
    names = [
        f"{row.end} at x = {row.x:.10g} m" + several_lines * f" on line {row.line}"
        for row in stations.head(_MOST_LISTED).itertuples()
    ]
    more = ", and more" * (len(stations) > _MOST_LISTED)
    warn(
        f"{len(stations)} dune stations cannot be estimated, as they have no live "
        "trace to the sabkha at a usable offset, and will be left alone: "
        f"{', '.join(names)}{more}. sb.amplification.unestimated lists them all."
    )
