"""Surveys before and after a known patch has changed."""

import numpy as np
import xarray as xr
from interferometry_models import RECEIVERS, SHOTS, table

import seisbridge as sb

_CELLS = xr.Dataset(
    coords={"z": np.arange(-11.875, 0, 0.25), "x": np.arange(-0.375, 36, 0.25)}
)
_DEPTH = -xr.broadcast(_CELLS.z, _CELLS.x)[0]
BACKGROUNDS = {
    "gradient": 300 + 60 * _DEPTH,
    "sand on rock": xr.where(_DEPTH < 4, 300 + 45 * _DEPTH, 1100 + 30 * _DEPTH),
    "two layers": xr.where(_DEPTH < 2, 350.0, 1200.0),
}
# Of the difference between two surveys.
NOISE = 2.5e-4


def patch(grid, centre=17.75, top=0.0):
    """1 in a patch 4 m wide and 1 m deep."""
    inside = (abs(grid.x - centre) < 2) & (abs(grid.z + top + 0.5) < 0.5)
    return inside.transpose("z", "x").astype(float)


def exact_picks(vp, shots=SHOTS):
    pairs = table(np.zeros((len(shots), len(RECEIVERS))), shots)
    return pairs.assign(time=sb.refraction.traveltimes(vp, pairs, divisions=4))


def noisy(picks, seed):
    error = NOISE / np.sqrt(2)
    noise = np.random.default_rng(seed).normal(0, error, len(picks))
    return picks.assign(time=picks.time + noise, error=error)


def correlation(image, truth, field="vp"):
    """Of the relative change with the truth, over every cell that has a value."""
    change = image[f"{field}_change"]
    return float(xr.corr(change / (image[field] - change), truth))


def above_floor(result, field="vp"):
    return abs(result[f"{field}_change"]) > result[f"{field}_noise"]


def repeat_blows(data):
    """The five real blows at each of six shots, as five surveys of unchanged ground."""
    folder, first = data / "field/wghs", (6, 11, 16, 26, 31, 36)
    return [sb.read([folder / f"{n + blow}.dat" for n in first]) for blow in range(5)]
