"""Random ground of several kinds, and scores of an inversion against it."""

import numpy as np
import xarray as xr

import seisbridge as sb

KINDS = ("steps", "few layers", "gradient", "soil on rock")


def vp_of(vs, poisson):
    return vs * np.sqrt((2 - 2 * poisson) / (1 - 2 * poisson))


def random_model(kind, seed):
    """(thickness, vp, vs, density), with a water table in a third of them."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    if kind == "steps":
        depth = np.sort(np.exp(random.uniform(np.log(0.7), np.log(35), 6)))
        steps = random.uniform(0, 0.35, 6)
    elif kind == "few layers":
        depth = np.cumsum(random.uniform(2, 8, random.integers(2, 5)))
        steps = random.uniform(0.1, 0.5, len(depth))
    elif kind == "gradient":
        depth = np.geomspace(0.5, 50, 25)
        steps = random.uniform(0.15, 0.4) * np.diff(np.log1p(np.r_[0, depth]))
    else:
        depth = random.uniform(6, 20) * np.array([0.15, 0.45, 1])
        steps = np.r_[random.uniform(0.05, 0.25, 2), random.uniform(0.6, 1.3)]
    vs = random.uniform(120, 260) * np.exp(np.cumsum(np.r_[0, steps]))
    vp = vp_of(vs, random.uniform(0.25, 0.4))
    if seed % 3 == 0:
        vp = np.where(np.r_[0, depth] > random.uniform(1, 8), np.maximum(vp, 1500), vp)
    return np.diff(np.r_[0, depth]), vp, vs, np.linspace(1800, 2000, len(vs))


def curve_of(model, noise=0.02, seed=0, frequency=None, **branch):
    """40 picks from 5 to 60 Hz, unless `frequency` is given."""
    frequency = np.geomspace(5, 60, 40) if frequency is None else frequency
    exact = sb.dispersion.phase_velocity(frequency, *model, **branch)
    errors = noise * np.random.default_rng(seed).standard_normal(len(frequency))
    fields = {"velocity": exact * (1 + errors), "uncertainty": (noise or 0.01) * exact}
    fields = {name: ("frequency", values) for name, values in fields.items()}
    return xr.Dataset(fields, {"frequency": frequency}, branch)


def at_depth(model, depth, values=2):
    """Vs (or with values=1, Vp) of a layered model at each depth."""
    interfaces = np.cumsum(model[0][: len(model[2]) - 1])
    return np.asarray(model[values])[np.searchsorted(interfaces, depth, "right")]


def time_average(model, depth, values=2):
    tops = np.r_[0, np.cumsum(model[0][: len(model[2]) - 1]), np.inf]
    crossed = np.diff(np.minimum(tops, np.asarray(depth)[:, None]), axis=1)
    return depth / (crossed / np.asarray(model[values])).sum(axis=1)


def scores(profile, model):
    """Where it is resolved: errors of time-average Vs, and hits of the band."""
    known = profile.isel(depth=profile["resolved"].values).isel(depth=slice(1, None))
    depth = known["depth"].values
    truth = at_depth(model, depth)
    error = known["vs_average"].values / time_average(model, depth) - 1
    return error, ((known["vs_low"] <= truth) & (truth <= known["vs_high"])).values


def vs30_band_of_cut_curves(models, third, frequency=None, **options):
    """How often it holds the truth, and the median ratio of its edges."""
    found = []
    for seed, model in enumerate(models):
        curve = curve_of(model, seed=seed, frequency=frequency)
        count = curve.sizes["frequency"] // 3
        part = {"lowest": slice(count), "highest": slice(-count, None)}[third]
        profile = sb.masw.invert(curve.isel(frequency=part), **options)
        found.append(
            [profile.vs30_low, *time_average(model, [30.0]), profile.vs30_high]
        )
    low, truth, high = np.array(found).T
    return np.mean((low <= truth) & (truth <= high)), np.median(high / low)
