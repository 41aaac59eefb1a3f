"""The elastic solver against exact answers, for the tests and the benchmark."""

import lamb
import numpy as np
import xarray as xr

import seisbridge as sb
from seisbridge.modelling import elastic, elastic_model

HALF_SPACE = ([], 1732, 1000, 2000)
SOIL = ([4, 6], [400, 700, 1000], [180, 300, 450], [1700, 1850, 2000])


def misfit(found, expected):
    return np.linalg.norm(found - expected, axis=-1) / np.linalg.norm(expected, axis=-1)


def lamb_misfit(cells, vp=1732, q=None):
    """On (component, offset), at 1 to 4 wavelengths of the peak frequency.

    `cells` span the shortest wavelength. No amplitude or time is adjusted.
    """
    offsets = np.array([20, 40, 60, 80.3, 100])
    grid = dict(width=140, depth=50, spacing=10 / cells, qp=q, qs=q)
    model = elastic_model([], vp, 1000, 2000, **grid)
    records = [
        elastic(model, 20, 20 + offsets, frequency=40, duration=0.17, component=name)
        for name in ("horizontal", "vertical")
    ]
    exact = lamb.surface_velocity(offsets, records[0].time, 40, vp, 1000, 2000, q)
    return misfit(np.array([survey.data for survey in records]), exact)


def echo(layers, frequency):
    """The worst trace's difference from a model too large to echo, in dB."""
    duration = 0.15 + 2 / frequency
    reach = int(duration * np.max(layers[1]) / 2) + 80
    small, large = (
        elastic(
            elastic_model(*layers, width=2 * half, depth=half, spacing=1),
            half,
            half + np.arange(-58, 59, 8),
            frequency=frequency,
            duration=duration,
        ).data
        for half in (60, reach)
    )
    return 20 * np.log10(np.max(abs(small - large).max(1) / abs(large).max(1)))


def soil_shot(spacing=0.25):
    """48 channels 1.5 m apart on `SOIL`, from 10 m."""
    model = elastic_model(*SOIL, width=86, depth=30, spacing=spacing)
    return elastic(model, 2, 12 + 1.5 * np.arange(48), frequency=25, duration=0.7)


def against_the_kernel(velocity):
    """The relative error of phase velocities on `frequency`, where there are any."""
    velocity = velocity.dropna("frequency")
    return velocity / sb.dispersion.phase_velocity(velocity.frequency.values, *SOIL) - 1


def ridge(survey):
    """Phase velocity from 15 to 50 Hz by a slant stack in NumPy, with no picker."""
    frequency, trial = np.arange(15.0, 51), np.arange(150, 440, 0.2)
    spectra = survey.data @ np.exp(-2j * np.pi * np.outer(survey.time, frequency))
    steering = 2j * np.pi * np.outer(1 / trial, survey.offset)
    best = [
        trial[np.abs(np.exp(hertz * steering) @ spectrum).argmax()]
        for hertz, spectrum in zip(frequency, spectra.T)
    ]
    return xr.DataArray(best, {"frequency": frequency})
