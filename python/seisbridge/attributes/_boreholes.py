"""Calibrating a map against boreholes."""

from typing import Any

import numpy as np
import xarray as xr

from .._errors import InputError, warn
from .._results import labelled, provenance, require_fields, settings_of
from .._runtime import call
from .._tables import Column, read_table
from ._horizons import KEY_COLUMNS, extent, match
from ._places import Places

_NAME = Column("name", "text", ["borehole", "well", "hole", "id"], required=False)
_STATISTICS = {
    "slope": "slope of the line",
    "intercept": "intercept of the line",
    "leave_one_out_error": "RMS error of boreholes predicted by the others",
    "baseline_error": "the same error without the map",
    "rank_correlation": "rank correlation",
    "chance": "chance of so good a ranking by luck",
}


def calibrate(
    attribute_map: xr.Dataset,
    boreholes: Any,
    *,
    measured: str = "inflow",
    field: str | None = None,
    reach: float | None = None,
) -> xr.Dataset:
    """Fit what boreholes measured to a map with a straight line, and test the fit.

    Parameters
    ----------
    boreholes
        A file or table with inline and crossline, or x and y, the column named by
        `measured`, and optionally name. Three or more must lie on the map.
    field
        None is dp_detuned where the map has it, and otherwise dp.
    reach
        How far in m a borehole may lie from a trace. None is one trace spacing.

    Returns
    -------
    Dataset
        calibrated, the map in the measurement's own units. By borehole: attribute,
        measured, and left_out, its value as the other boreholes predict it. Single
        values: slope, intercept, rank_correlation, chance (of ranking so well by luck),
        leave_one_out_error and baseline_error (of predicting by the others' mean).
        The map is of use only if the first error is well below the second.
    """
    require_fields(attribute_map, [field or "dp"], "attribute_map", "horizon_map")
    field = field or ("dp_detuned" if "dp_detuned" in attribute_map else "dp")
    values = attribute_map[field]
    if "time" in values.dims:
        raise InputError("attribute_map has a time axis. Pass it to horizon_map first.")
    columns = [*KEY_COLUMNS, _NAME, Column(measured, gaps=True)]
    table = read_table(boreholes, columns, what="the boreholes")
    names = np.array(table.get("name", np.arange(1, len(table) + 1)), dtype=str)
    places = Places.of_array(values)
    reach = places.spacing() if reach is None else reach
    rows = match(table, places.table, reach, "boreholes")
    attribute = np.where(rows >= 0, values.values.ravel()[rows], np.nan)
    used = np.isfinite(attribute) & table[measured].notna().to_numpy()
    if used.sum() < 3:
        raise InputError(
            f"Three boreholes are needed, but only {used.sum()} of {len(table)} have "
            f"both {measured} and a value on the map. They cover {extent(table)}, and "
            f"the map {extent(places.table)}."
        )
    if not used.all():
        warn(f"Left out, for lack of {measured} or {field}: {', '.join(names[~used])}.")
    fit = call(
        "Attributes.Calibrate",
        attribute=attribute[used],
        measured=table[measured][used],
    )
    left_out = np.full(len(table), np.nan)
    left_out[used] = fit["left_out"]
    units = table.attrs["units"].get(measured, "")
    units = "1" if units in ("%", "percent", "pct") else units
    line = fit["intercept"] + fit["slope"] * values.values.ravel()
    fields = {
        "calibrated": places.variable(line, units, f"predicted {measured}"),
        "attribute": xr.Variable("borehole", attribute, values.attrs),
        "measured": labelled("borehole", table[measured], units, measured),
        "left_out": labelled("borehole", left_out, units, f"{measured}, left out"),
        **{
            name: labelled([], fit[name], "", text)
            for name, text in _STATISTICS.items()
        },
    }
    settings = settings_of(attribute_map)
    settings["calibration"] = {"measured": measured, "field": field, "reach": reach}
    where = {
        f"borehole_{key}": (
            "borehole",
            np.where(rows >= 0, column.values[rows], np.nan),
        )
        for key, column in places.table.items()
    }
    return places.dataset(fields, provenance(settings), borehole=names, **where)
