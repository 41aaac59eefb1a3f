"""What each array of a passive curve saw, as fields on `array`."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._results import labelled
from ._arrays import NoiseArray

_TRIAL_VELOCITIES = 240
# The image reaches this factor beyond the picks; with none, it spans these m/s.
_MARGIN, _ANY_GROUND = 1.8, (90.0, 1400.0)
_CURVES = {
    "velocity": ("array_velocity", "m/s", "phase velocity of one array"),
    "uncertainty": ("array_uncertainty", "m/s", "its standard deviation"),
    "capon": ("capon_velocity", "m/s", "phase velocity by Capon's beam"),
    "beam": ("beam_velocity", "m/s", "phase velocity by the conventional beam"),
    "spac": ("spac_velocity", "m/s", "phase velocity by SPAC"),
    "kept": ("kept", "1", "share of the windows without transients"),
}
BAND = {
    "shortest": ("shortest_wavelength", "m", "shortest wave without aliases"),
    "longest": ("longest_wavelength", "m", "longest wave that is resolved"),
    "aperture": ("array_aperture", "m", "greatest distance between stations"),
}


def evidence_of(picked: list[tuple[NoiseArray, Any]], frequency: Any) -> xr.Dataset:
    """From each array with C#'s reply, on the frequencies of all."""
    picks = np.concatenate([reply["velocity"] for _, reply in picked])
    picks = picks[np.isfinite(picks)] if np.isfinite(picks).any() else _ANY_GROUND
    trials = np.geomspace(min(picks) / _MARGIN, max(picks) * _MARGIN, _TRIAL_VELOCITIES)
    groups = range(max(len(reply["separation"]) for _, reply in picked))
    parts = [
        _of_one(reply, trials).reindex(frequency=frequency, pairs=groups)
        for _, reply in picked
    ]
    stations = pd.concat(
        array.stations.assign(array=number, used=array.stations.index.isin(used))
        for number, (array, reply) in enumerate(picked, 1)
        for used in [reply["stations"]]
    )
    columns = {
        "name": (stations.index.to_numpy(object), "", "station"),
        "x": (stations["receiver_x"], "m", "east"),
        "y": (stations["receiver_y"], "m", "north"),
        "array": (stations["array"], "", "its array"),
        "used": (stations["used"], "", "it was sound, and used"),
    }
    fields = {
        "array": labelled("array", 1 + np.arange(len(parts)), "", "array"),
        "frequency": labelled("frequency", frequency, "Hz", "frequency"),
        **{f"sensor_{n}": labelled("sensor", *each) for n, each in columns.items()},
    }
    return xr.concat(parts, "array").assign(fields)


def _of_one(reply: Any, trials: Any) -> xr.Dataset:
    power = [
        np.interp(2 * np.pi * hertz / trials, reply["rings"], row, np.nan, np.nan)
        for hertz, row in zip(reply["frequency"], reply["image"])
    ]
    on_pairs = ("frequency", "pairs")
    fields = {
        **{n: labelled("frequency", reply[k], *r) for k, (n, *r) in _CURVES.items()},
        **{n: labelled((), reply["band"][k], *r) for k, (n, *r) in BAND.items()},
        "power": labelled(
            ("frequency", "trial_velocity"), power, "1", "coherent power"
        ),
        "separation": labelled("pairs", reply["separation"], "m", "distance apart"),
        "coherence": labelled(on_pairs, reply["coherence"], "1", "real coherence"),
        "coherence_fit": labelled(
            on_pairs, reply["coherence_fit"], "1", "that of diffuse noise at the pick"
        ),
    }
    coords = {
        "frequency": reply["frequency"],
        "trial_velocity": labelled("trial_velocity", trials, "m/s", "phase velocity"),
        "pairs": labelled("pairs", range(len(reply["separation"])), "", "pair group"),
    }
    return xr.Dataset(fields, coords)


def noise_image(curve: xr.Dataset) -> xr.DataArray:
    """The arrays' mean power, laid out as `sb.masw.image` does."""
    power = curve["power"].fillna(0).sum("array") / curve["power"].count("array").clip(
        1
    )
    return power.rename(trial_velocity="velocity").transpose("frequency", "velocity")
