"""The field surveys with their true geometry. Each takes the `data` fixture.

Results are cached and shared between tests, so their samples are read-only.
"""

import functools
import warnings

import numpy as np
import pandas as pd

import seisbridge as sb

FE_GATHERS = ("46m_2m_-10m", "46m_2m_-20m", "60m_Xm_-10m")


def _shared(reader):
    @functools.cache
    @functools.wraps(reader)
    def cached(*arguments, **options):
        survey = reader(*arguments, **options)
        survey.data.flags.writeable = False
        return survey

    return cached


@_shared
def wghs(data):
    """30 blows into 24 channels, from -20, -10, -5, 51, 56 and 66 m."""
    return sb.read(data / "field/wghs")


@_shared
def fontaines(data):
    """31 shots into 60 channels. `geometry.trigger_ok` is 0 on four mistimed ones."""
    site = data / "field/fontaines"
    tables = {"sources": site / "shots.csv", "receivers": site / "receivers.geo"}
    return sb.read(site, geometry=tables)


@_shared
def danube(data):
    """24 shots of a roll-along line, 48 channels each."""
    site = data / "field/danube"
    return sb.read(site, geometry=site / "shots.csv")


@_shared
def refrapy_slope(data):
    """Nine shots into three spreads of 24 channels, with topography."""
    site = data / "field/refrapy_slope"
    with warnings.catch_warnings():  # it ends before the last three, dead, channels
        warnings.filterwarnings("ignore", ".*topography.txt covers x from 0 to 220 m")
        return sb.read(site, geometry={"topography": site / "topography.txt"})


@_shared
def fe_synthetic(data, model, gather="*"):
    """Model 0 to 3; `gather` is 46m_2m_-10m, 46m_2m_-20m, 60m_Xm_-10m or all three."""
    return sb.read(data / f"field/fe_synthetic/model{model}_{gather}.su")


def fe_model(data, model):
    """The true (thickness, vp, vs, density) of one of those models."""
    table = pd.read_csv(data / "field/fe_synthetic/models.csv")
    thickness, *speeds = table[table["model"] == model].to_numpy(float).T[1:]
    return thickness[:-1], *speeds


def wghs_pick_errors(data, profile):
    """How far the fundamental mode of a profile lies from each published pick."""
    published = pd.read_csv(data / "field/wghs/published_picks.csv")
    layers = (profile[f"best_{name}"] for name in ("thickness", "vp", "vs", "density"))
    curve = sb.dispersion.phase_velocity(published["frequency_hz"], *layers)
    return abs(curve / published["velocity_m_s"].values - 1)


def agreement_both_ways(survey):
    """Forward and reverse traces, inverted apart, over the depths that both reach.

    The share of depths at which their bands overlap, the share at which each profile
    lies in the other's band, and the worst difference of time-average Vs from 2 m down.
    """
    ahead = survey.geometry["receiver_x"] > survey.geometry["source_x"]
    both = [sb.masw.invert_records(survey[side]) for side in (ahead, ~ahead)]
    reach = min(float(each.depth_of_investigation) for each in both)
    depth = np.linspace(0, reach, 100)
    fields = ["vs", "vs_low", "vs_high", "vs_average"]
    a, b = (each[fields].interp(depth=depth) for each in both)
    overlap = (a.vs_low <= b.vs_high) & (b.vs_low <= a.vs_high)
    inside = [(y.vs_low <= x.vs) & (x.vs <= y.vs_high) for x, y in ((a, b), (b, a))]
    difference = abs(a.vs_average / b.vs_average - 1)[depth >= 2]
    return float(overlap.mean()), np.mean(inside), float(difference.max())
