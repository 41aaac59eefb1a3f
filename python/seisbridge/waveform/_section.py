"""Labelling C#'s WaveformSection."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._results import labelled, provenance
from ..refraction._picks import with_map_positions

_CELLS = ("z", "x")
_PROPERTIES = {"vs": ("m/s", "Vs"), "vp": ("m/s", "Vp"), "qs": ("1", "Qs")}
_SHARE = "share of left-out shots explained"


def section_dataset(
    found: dict[str, Any], settings: dict[str, Any], **notes: str
) -> xr.Dataset:
    fields: dict[str, Any] = {}
    for (name, (units, title)), field in zip(_PROPERTIES.items(), found["fields"]):
        flag = "resolved" if name == "vs" else f"{name}_resolved"
        fields[name] = (_CELLS, field["value"], units, title)
        fields[f"{name}_low"] = (
            _CELLS,
            field["low"],
            units,
            f"5th percentile of {title}",
        )
        fields[f"{name}_high"] = (
            _CELLS,
            field["high"],
            units,
            f"95th percentile of {title}",
        )
        fields[flag] = (_CELLS, field["is_resolved"], "", f"the data fix {title}")
    shares, (odd, even) = found["shares"], found["halves"]
    fields.update(
        vs_start=(_CELLS, found["fields"][0]["start"], "m/s", "Vs of the start"),
        vs_odd=(_CELLS, odd, "m/s", "Vs, odd shots"),
        vs_even=(_CELLS, even, "m/s", "Vs, even shots"),
        halves_difference=((), found["halves_apart"], "1", "RMS of ln(vs_odd/vs_even)"),
        depth_of_investigation=("x", found["reach"], "m", "depth of investigation"),
        explained=((), shares.max(), "1", _SHARE),
        explained_start=((), shares[0], "1", f"{_SHARE} by the start"),
        explained_history=("stage", shares, "1", f"{_SHARE} after each stage"),
        explained_along=("x", found["explained_along"], "1", f"{_SHARE} nearby"),
        first_break_residual=((), found["break_residual"], "s", "typical residual"),
        reference_frequency=(
            (),
            found["reference_frequency"],
            "Hz",
            "frequency at which the velocities hold",
        ),
    )
    coords = {
        "x": labelled("x", found["x"], "m", "distance"),
        "z": labelled("z", found["z"], "m", "elevation"),
        "surface": labelled("x", found["surface"], "m", "ground elevation"),
    }
    method = "waveform" if shares.max() > shares[0] else "start"
    wave = "love" if settings["component"] == "transverse" else "rayleigh"
    variables = {name: labelled(*field) for name, field in fields.items()}
    attrs = provenance(settings, method=method, wave=wave, **notes)
    return xr.Dataset(variables, coords, attrs)


def on_the_map(section: xr.Dataset, geometry: pd.DataFrame) -> xr.Dataset:
    """With `easting` and `northing`, unless the line is the map's x axis."""
    placed, north = (
        with_map_positions(section, geometry),
        geometry["receiver_y"].iloc[0],
    )
    if "easting" in placed.coords or not np.nan_to_num(north):
        return placed
    return section.assign_coords(
        easting=labelled("x", section["x"].values, "m", "map x"),
        northing=labelled("x", np.full(section.sizes["x"], north), "m", "map y"),
    )
