"""Noise of plane waves, made in NumPy apart from the C# core, and scores of curves."""

import numpy as np

import seisbridge as sb

AROUND, ONE_SIDE = (0, 360), (20, 50)


def rayleigh(frequency):
    """About that of 25 m of soil on stiffer ground."""
    return 170 + 420 / (1 + (frequency / 5) ** 2.5)


def love(frequency):
    return 165 + 450 / (1 + (frequency / 3.6) ** 2.5)


def layout(name):
    """Positions as east + i north, in m."""
    arm = np.array([6.0, 14, 26, 42, 60])
    return {
        "circle": np.r_[0, 9 + 4j, 26 * np.exp(2j * np.pi * np.arange(7) / 7)],
        "L": np.r_[0, arm, 1j * arm],
        "line": 3.0 * np.arange(24) + 0j,
        "triangle": np.r_[0, 15 * np.exp(2j * np.pi * np.arange(3) / 3)],
        "grid": (12.0 * (np.arange(4) + 1j * np.arange(4)[:, None])).ravel(),
    }[name]


def plane_waves(
    places,
    bearings=AROUND,
    seed=0,
    seconds=600,
    dt=0.02,
    horizontals=False,
    own=0.2,
    vertical=rayleigh,
):
    """Each Fourier component is three waves of each kind, from random bearings."""
    places = layout(places) if isinstance(places, str) else np.asarray(places)
    random, count = np.random.default_rng(seed), round(seconds / dt)
    frequency = np.fft.rfftfreq(count, dt)
    spectra = np.zeros((3 if horizontals else 1, len(places), len(frequency)), complex)
    for speed in [vertical, love][: 1 + horizontals] * 3:
        bearing = np.radians(random.uniform(*bearings, len(frequency)))
        east, north = np.sin(bearing), np.cos(bearing)
        ahead = np.outer(places.real, east) + np.outer(places.imag, north)
        phase = frequency * ahead / speed(frequency) + random.random(len(frequency))
        motion = (
            (1, 0.7j * north, 0.7j * east) if speed is vertical else (0, -east, north)
        )
        wave = np.exp(2j * np.pi * phase)
        for component, share in zip(spectra, motion):
            component += share * wave
    data = np.fft.irfft(spectra, count).reshape(-1, count)
    data = data / data.std() + own * random.standard_normal(data.shape)
    geometry = {
        "station": [f"S{i}" for i in range(len(places))] * len(spectra),
        "component": np.repeat(
            ["vertical", "north", "east"][: len(spectra)], len(places)
        ),
        "receiver_x": np.tile(places.real, len(spectra)),
        "receiver_y": np.tile(places.imag, len(spectra)),
    }
    return sb.Survey(data, dt, geometry)


def errors(curve, truth):
    """At each pick: its relative error, and that error in its own deviations."""
    picked = curve[["velocity", "uncertainty"]].dropna("frequency")
    frequency = picked.frequency.values
    if callable(truth):
        true = truth(frequency)
    else:
        true = np.interp(frequency, truth.frequency, truth)
    miss = picked.velocity.values - true
    return miss / true, miss / picked.uncertainty.values
