"""Random sites with a hammer spread and a noise array, and the wghs arrays."""

import functools

import numpy as np
import pytest

import hard_sites
import profiles
import seisbridge as sb


def random_site(seed):
    """Its layers, its shot records from another solver, and its noise with the truth.

    The spread is 16 to 46 m long. The noise is a full wavefield, from all around or
    from one side, on a circle.
    """
    site = hard_sites.random_site(hard_sites.KINDS[seed % 6], seed)
    bearing, scale = np.random.default_rng(seed).uniform([0, 0.35], [360, 1])
    noise, truth = sb.synthetic.noise(
        aperture=80,
        layers=site[:4],
        qs=site.qs,
        reference_frequency=25,
        directions=(bearing, bearing + [360, 90][seed // 6 % 2]),
        distances=(2, 10),
        dt=0.025,
        seed=seed,
    )
    spread = scale * hard_sites.SOURCES, scale * hard_sites.RECEIVERS
    return site, hard_sites.records(site, seed, *spread), noise, truth


def scores(profile, site):
    """Of Vs30, and of the band of Vs at the resolved depths."""
    vs30, depth = profiles.time_average(site, [30.0])[0], profile.depth.values
    vs = profiles.at_depth(site, depth)
    is_held = (profile.vs_low.values <= vs) & (vs <= profile.vs_high.values)
    return {
        "error": float(profile.vs30 / vs30 - 1),
        "held": bool(profile.vs30_low <= vs30 <= profile.vs30_high),
        "width": float(profile.vs30_high / profile.vs30_low - 1),
        "vs_held": is_held[profile.resolved.values].mean(),
        "reach": float(profile.depth_of_investigation),
        "good": profile.verdict == "good",
    }


@functools.cache
def wghs(data, array):
    """The array "c50" or "bigx"."""
    pytest.importorskip("obspy")
    site = data / "field/wghs_passive"
    return sb.read(site / array, geometry=site / f"nz_wghs_{array}.txt")


def wghs_errors(data, curve):
    """Of each pick that the published curve spans, by frequency."""
    frequency, slowness, _ = np.loadtxt(data / "field/wghs/published_site_curve.txt").T
    picks = curve.velocity.dropna("frequency").sel(frequency=slice(frequency[0], None))
    return picks * np.interp(np.log(picks.frequency), np.log(frequency), slowness) - 1
