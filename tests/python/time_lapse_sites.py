"""Full wavefields of grounds that change, by other solvers than the fit's."""

import dataclasses
from collections.abc import Callable

import numpy as np
import xarray as xr
from scipy.ndimage import binary_dilation, gaussian_filter
from scipy.signal import lfilter

import seisbridge as sb


@dataclasses.dataclass(frozen=True)
class Change:
    """Shares by which a box changes. Its bounds are in receiver spacings."""

    vp: float = 0.0
    vs: float = 0.0
    along: tuple = (-np.inf, np.inf)
    down: tuple = (-np.inf, np.inf)
    density: float = 0.0
    quality: float = 0.0


@dataclasses.dataclass(frozen=True)
class Site:
    """`speeds` gives Vp and Vs at a place and depth, both in receiver spacings."""

    speeds: Callable
    spacing: float
    channels: int
    shots: tuple
    frequency: float
    cell: float = 1 / 3
    slope: float = 0.0
    roughness: float = 0.0

    def inside(self, change, x, z):
        along, down = x / self.spacing, (self.slope * x - z) / self.spacing
        (left, right), (top, bottom) = change.along, change.down
        return (along > left) & (along < right) & (down > top) & (down < bottom)

    def records(self, change):
        """By finite differences, for a blow that is not the Ricker wavelet."""
        step, length = self.cell * self.spacing, self.channels * self.spacing
        x = np.arange(-6 * self.spacing, length + 5 * self.spacing, step) + step / 2
        z = np.arange(step / 2, length * (0.25 - self.slope), step)
        z = -z + step * np.ceil(self.slope * x[0] / step)
        places, heights = np.meshgrid(x, z)
        depth = (self.slope * places - heights) / self.spacing
        speeds = self.speeds(places / self.spacing, np.maximum(depth, 0))
        rough = gaussian_filter(np.random.default_rng(0).normal(size=depth.shape), 2)
        rough = np.exp(self.roughness * rough / rough.std())
        box = self.inside(change, places, heights)
        fields = {
            "vp": np.where(depth < 0, np.nan, speeds[0])
            * rough
            * (1 + change.vp * box),
            "vs": speeds[1] * rough * (1 + change.vs * box),
            "density": 1700 * (1 + change.density * box),
            "qp": 35 * (1 + change.quality * box),
            "qs": 22 * (1 + change.quality * box),
        }
        model = xr.Dataset(
            {n: (("z", "x"), v) for n, v in fields.items()}, {"z": z, "x": x}
        )
        dt = 1 / (32 * self.frequency)
        return sb.modelling.elastic(
            model,
            self.spacing * np.array(self.shots),
            self.spacing * np.arange(self.channels),
            frequency=self.frequency,
            duration=2 * length / speeds[1].min(),
            dt=dt,
            wavelet=np.sin(np.linspace(0, np.pi, 28)) ** 3,
            absorbing_cells=15,
        )


def as_recorded(survey, seed, noise=0.005):
    """With uneven geophones, and blows that differ in strength, shape and trigger."""
    random, table = np.random.default_rng(seed), survey.geometry
    shot = np.unique(table.source_x, return_inverse=True)[1]
    station = np.unique(table.receiver_x, return_inverse=True)[1]
    gains = np.random.default_rng(0).lognormal(0, 0.2, station.max() + 1)
    data, delay = survey.data * gains[station, None], survey.delay.copy()
    for rows in (shot == each for each in range(shot.max() + 1)):
        blow = random.uniform(0.7, 1.4) * np.array([1, random.uniform(0, 0.5)])
        data[rows] = lfilter(blow, 1, data[rows])
        delay[rows] += random.normal(0, 0.4 * survey.dt)
    data += random.normal(0, noise * np.median(abs(data).max(1)), data.shape)
    return sb.Survey(data / abs(data).max(), survey.dt, table.assign(delay=delay))


def box_scores(image, field, site, change):
    """The mean change in the box, the share of it over the floor, and false cells.

    The box counts down to a sixth of the spread. A false cell passes the floor with the
    wrong sign, or over two spacings from where that velocity has changed.
    """
    x, z = np.meshgrid(image.x, image.z)
    moved, true = image[f"{field}_change"].values, getattr(change, field)
    share = moved / (image[field].values - moved)
    over = abs(moved) > image[f"{field}_noise"].values
    box = site.inside(change, x, z)
    seen = Change(down=(0, site.channels / 6))
    core = box & site.inside(seen, x, z) & np.isfinite(share)
    reach = [round(2 * site.spacing / np.diff(image[n]).mean()) for n in "zx"]
    near = binary_dilation(box, np.ones(2 * np.array(reach) + 1)) & (true != 0)
    false = over & (~near | (box & (share * true < 0)))
    return share[core].mean(), over[core].mean(), abs(share[false])


def _dune(x, d):
    return np.where(d < 8, 350 + 22 * d, 1150.0), np.where(d < 8, 200 + 14 * d, 600.0)


def _hillside(x, d):
    vs = np.where(d < 4 + x / 16, 150 + 16 * d, 330 + 6 * d)
    return 2.1 * vs, vs


def _tank(x, d):
    vp = 120 * (1 + d) ** 0.25
    return vp, vp / 1.7


SITES = {
    "dune": Site(_dune, 0.5, 72, (0, 14, 28, 42, 56, 71), 50, roughness=0.04),
    "hillside": Site(_hillside, 1.0, 48, (-2, 11, 23, 36, 49), 30, 0.25, slope=-0.05),
    "tank": Site(_tank, 0.015, 48, (0, 16, 31, 47), 900, 0.25),
}
SMALL = Site(_dune, 0.5, 32, (0, 10, 21, 31), 60)
