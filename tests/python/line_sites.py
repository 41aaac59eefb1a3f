"""Lines over known ground, as full wavefields, and scores of sections against them."""

import numpy as np
import xarray as xr

import hard_sites
import profiles
import seisbridge as sb

FLAT = (*hard_sites.KINDS, "sabkha")
UNEVEN = ("channel", "dip")
DEPTH = np.arange(0, 80, 0.25)
_ONE: dict = {"threads": 1, "progress": False}


def sabkha(rock=800.0, stretch=1.0):
    """Site SJUW of Eleslambouly et al. (2025) on rock. Two modes merge near 20 Hz."""
    vs, q = np.array([179, 252, 476, rock]), np.array([20.0, 25, 33, 100])
    vp = np.array([294, 832, 2250, max(2500, 1.9 * rock)])
    density = np.array([1390.0, 1440, 1880, 2050])
    thickness = stretch * np.array([1.1, 4.4, 7.5])
    return hard_sites.Site(thickness, vp, vs, density, q, q, thickness[:2].sum())


def flat_line(kind, seed):
    """Records and true Vs. Odd seeds are 72 channels 2 m apart, and even 60 at 1 m."""
    random = np.random.default_rng([seed, 7])
    if kind == "sabkha":
        site = sabkha(random.uniform(600, 1300), random.uniform(0.7, 1.5))
    else:
        site = hard_sites.random_site(kind, seed)
    spacing, count = (2.0, 72) if seed % 2 else (1.0, 60)
    sources, receivers = spacing * np.arange(-3.5, count + 4, 6), np.arange(count)
    survey = hard_sites.records(site, seed, sources, spacing * receivers)
    vs = np.tile(profiles.at_depth(site, DEPTH), (2, 1))
    return survey, xr.DataArray(vs, {"x": [-1e3, 1e3], "depth": DEPTH})


def uneven_line(kind, seed):
    """Soil on rock that dips or holds a channel, by finite differences."""
    draw = np.random.default_rng([seed, UNEVEN.index(kind)]).uniform
    model = sb.modelling.elastic_model(
        [], [400], [200], 1850, width=130, depth=36, spacing=0.6, qp=30, qs=20
    )
    x, depth = model["x"], -model["z"]
    shape = np.exp(-(((x - 65) / 22) ** 2)) if kind == "channel" else x / 130
    top = draw(4, 8) + draw(4, 9) * shape
    soil, rock = draw(150, 200) * (1 + depth) ** draw(0.1, 0.25), draw(550, 1000)
    vs = soil.where(depth < top, rock).transpose("z", "x")
    vp = draw(1.75, 2.1) * vs
    if seed % 2:
        vp = vp.where(depth < draw(2, 4), np.maximum(vp, 1500))
    model = model.assign(vs=vs, vp=vp, density=1850 + 350.0 * (vs == rock))
    survey = sb.modelling.elastic(
        model,
        np.arange(5.0, 126, 12),
        np.arange(18.0, 113, 2),
        frequency=22,
        duration=0.55,
        **_ONE,
    )
    noise = np.random.default_rng(seed).standard_normal(survey.data.shape)
    noise *= 0.02 * np.median(abs(survey.data).max(axis=1))
    truth = vs.assign_coords(z=depth.values).rename(z="depth")
    truth = truth.reindex(depth=DEPTH, method="nearest").transpose("x", "depth")
    return survey.with_data(survey.data + noise), truth


def line(kind, seed):
    return (flat_line if kind in FLAT else uneven_line)(kind, seed)


def scores(section, truth):
    """Over the resolved cells. A gross miss lies over 1.5 times outside the band."""
    true = truth.interp(x=section["x"].values, depth=section["depth"].values).values
    vs, low, high, true = (
        np.asarray(each)[section["resolved"].values]
        for each in (section["vs"], section["vs_low"], section["vs_high"], true)
    )
    return {
        "held": (low <= true) & (true <= high),
        "gross": (low > 1.5 * true) | (true > 1.5 * high),
        "error": abs(np.log(vs / true)),
        "width": high / low,
        "reach": section["depth_of_investigation"].dropna("station").values,
    }
