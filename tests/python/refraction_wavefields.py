"""Refraction lines from the elastic solver, with their ray times."""

import warnings

import numpy as np
from refraction_cases import gradient_times, two_layer_times

import seisbridge as sb

SOURCES, RECEIVERS = np.arange(-1.0, 96, 12), np.arange(0.0, 96, 2)
BODY_WAVE = {"source": "explosion", "component": "horizontal", "free_surface": False}


def layer(depth):
    return np.where(depth < 6, 600.0, 1800.0)


def gradient(depth):
    return 600 + 50 * depth


def uniform(depth):
    return 800 + 0 * depth


def three_layers(depth):
    return np.select([depth < 3, depth < 12], [550.0, 1200], 2400)


def ray_times(speed, offset):
    if speed is uniform:
        return offset / 800
    if speed is gradient:
        return gradient_times(offset, 600, 50)
    return two_layer_times(offset, 600, 1800, 6)


def line(speed, q=None, noise=1e-3, **options):
    """Nine shots on level ground whose Vp is `speed(depth)`, and Vs half that.

    The source starts at time zero. `noise` is a share of the farthest trace's peak.
    """
    model = sb.modelling.elastic_model(
        [], 1, 1, 1900, width=104, depth=40, spacing=0.4, qp=q, qs=q
    )
    model["vp"] = model.vp * speed(-model.z.values)[:, None]
    model["vs"] = model.vp / 2
    phase = np.linspace(0, 2 * np.pi, 51)
    wavelet = np.sin(phase) - np.sin(2 * phase) / 2
    shot = sb.modelling.elastic(
        model,
        3,
        3 + np.arange(98.0),
        wavelet=wavelet,
        dt=0.0005,
        duration=0.2,
        **options,
    )
    source, receiver = (
        x.ravel() for x in np.meshgrid(SOURCES, RECEIVERS, indexing="ij")
    )
    data = np.pad(shot.data, ((0, 0), (40, 0)))[np.abs(receiver - source).astype(int)]
    data += (
        noise
        * abs(shot.data[-1]).max()
        * np.random.default_rng(0).standard_normal(data.shape)
    )
    return sb.Survey(
        data, shot.dt, {"source_x": source, "receiver_x": receiver, "delay": -0.02}
    )


def attenuation(survey, nearest=0, **options):
    """From the records alone, at offsets of `nearest` or more."""
    picks = sb.refraction.pick(survey)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Rays run along the bottom")
        tomogram = sb.refraction.tomography(picks)
    picks["time"] = picks.time.where(survey.offset >= nearest)
    return sb.refraction.attenuation(survey, picks, tomogram, **options)


def mean_inverse_q(found):
    """Weighted by the length of the rays in each cell."""
    return float(found.inverse_q.weighted(found.coverage).mean())
