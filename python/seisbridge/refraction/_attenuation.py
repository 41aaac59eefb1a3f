"""Attenuation tomography on first arrivals."""

from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import InputError, held_warnings, warn
from .._results import labelled, provenance
from .._runtime import call
from .._survey import Survey
from .._verdict import adds_doubts, judged
from ..quality._screen import Screened, screen
from ._first_breaks import gathers_of
from ._forward import medium_of, section_of
from ._picks import pick_table, positions_of
from ._tomography import SECTION
from ._traces import as_recorded, component_of, traces_of


def attenuation(
    survey: Survey | Screened,
    picks: Any,
    tomogram: xr.Dataset | xr.DataArray,
    *,
    method: Literal["centroid", "amplitude"] | None = None,
    spreading: float | None = None,
    window: float | None = None,
    smoothing: float | None = None,
    check: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """A section of 1/Q, from how first arrivals change along the tomogram's rays.

    Traces that are clipped, noisy, unpicked or close to the source are left out.
    On surface records, waves that overlap the first arrival often pass for loss. Where
    the spectra show this, there is a DataWarning and `resolved` is false.

    Parameters
    ----------
    picks : DataFrame
        As `pick` gives, or with one row a trace; moved by `correct_timing` or not.
    method : "centroid" or "amplitude"
        The fall of the centroid frequency (the default), or of amplitude. The second
        needs true amplitudes and the right `spreading`.
    spreading : float, optional
        Amplitude falls as the distance to this power: 1 (the default) for a
        direct wave, and nearer 2 for a head wave.
    window : float, optional
        The length of the first arrival in s; by default two periods.
    smoothing : float, optional
        The weight of roughness; by default chosen by cross-validation.
    check : bool
        Whether to run `sb.quality.check`, apply its cures and take on its doubts.

    Returns
    -------
    Dataset
        On (z, x): inverse_q, coverage, and the flag extrapolated where no ray passes.
        On pick: t_star (NaN if left out) and predicted, in s. Also frequency, and
        explained, the share of the variance along the spreads that 1/Q accounts for;
        distortion, the change of shape that absorption cannot cause, as the 1/Q that
        would change the arrivals as much; and the flag resolved. The attrs hold the
        `verdict` and its `doubts`, which include those of the picks and the tomogram.

    References
    ----------
    Quan and Harris (1997), Geophysics 62, 895-905.
    """
    table = pick_table(picks)
    used = _screened(survey, table, check, threads)
    gathers = _gathers(as_recorded(used), table)
    if spreading is not None and method != "amplitude":
        raise InputError('spreading applies only to method="amplitude".')
    reply = call(
        "Refraction.Absorption",
        time=table["time"] + table.get("shift", 0.0),
        options=dict(
            method=method, spreading=spreading, window=window, smoothing=smoothing
        ),
        threads=threads,
        progress=progress,
        label="Attenuation",
        **gathers,
        **medium_of(tomogram),
    )
    notes = judged(reply, used.notes, table, tomogram)
    coverage = np.nan_to_num(reply["coverage"])
    fields = {
        "inverse_q": (SECTION, reply["inverse_q"], "1", "attenuation 1/Q"),
        "coverage": (SECTION, coverage, "m", "ray length"),
        "extrapolated": (SECTION, coverage == 0, "", "crossed by no ray"),
        "t_star": ("pick", reply["observed"], "s", "measured t*"),
        "predicted": ("pick", reply["predicted"], "s", "predicted t*"),
        "explained": ((), reply["explained"], "1", "share of variance explained"),
        "distortion": ((), reply["distortion"], "1", "other change of shape, as 1/Q"),
        "resolved": ((), reply["resolved"], "", "1/Q stands above distortion"),
        "frequency": ((), reply["frequency"], "Hz", "centroid of the first arrivals"),
    }
    return xr.Dataset(
        {name: labelled(*field) for name, field in fields.items()},
        section_of(tomogram, "tomogram").coords,
        provenance(reply["settings"], **notes),
    )


def _screened(
    survey: Survey | Screened, table: pd.DataFrame, check: bool, threads: int | None
) -> Screened:
    """The traces that were picked. What the picker has warned of is not said again."""
    channels = None
    if isinstance(survey, Survey) and len(table) < len(survey) and "channel" in table:
        is_ours = table["channel"].isin(survey.geometry["channel"]).all()
        channels = table["channel"].unique() if is_ours else None
    traces: Any = {"component": component_of(table), "channels": channels}
    with held_warnings():
        used = screen(
            survey, "first_breaks", None, check=check, threads=threads, **traces
        )
    if adds_doubts(used.notes, table):
        warn(used.notes["doubts"])
    return used


def _gathers(survey: Survey, table: pd.DataFrame) -> dict[str, Any]:
    """A trace for each pick, in the picks' order."""
    gathers, positions = gathers_of(survey, "Attenuation"), positions_of(table)
    is_in_order = len(table) == len(survey) and np.allclose(
        positions[:, ::2], gathers["positions"][:, ::2], rtol=0, atol=0.05
    )
    if not is_in_order:
        rows = traces_of(table, survey.geometry)
        if "channel" not in table or table["time"][rows < 0].notna().any():
            raise InputError(
                f"picks must have a row for each of the {len(survey)} traces, in their "
                "order and at their positions, or name each trace's channel, as "
                f"sb.refraction.pick does; it has {len(table)} rows. Give unpicked "
                "traces a time of NaN."
            )
        gathers.update(
            {name: gathers[name][rows] for name in ("data", "delay", "shot")}
        )
    return {**gathers, "positions": positions}
