"""Full wavefields of layered ground by wavenumber integration, apart from the C# core.

Body waves, leaky modes and every guided mode appear at their true strength.
"""

import numpy as np
from scipy.special import j0

import seisbridge as sb


def compliance(omega, k, thickness, vp, vs, density):
    """Vertical surface displacement under a unit vertical load, by reflectivity.

    Each 2 by 2 matrix lies along the first two axes.
    """
    below = None
    for i in reversed(range(len(vs))):
        p = np.sqrt(k**2 - (omega / vp[i]) ** 2)
        s = np.sqrt(k**2 - (omega / vs[i]) ** 2)
        mu, bend = density[i] * vs[i] ** 2, k**2 + s**2
        motion = np.array([[k + 0 * p, s], [p, k + 0 * s]])
        stress = mu * np.array([[2 * k * p, bend], [bend, 2 * k * s]])
        if below is not None:
            up_motion, up_stress = (np.array([m[0], -m[1]]) for m in (motion, stress))
            reflected = _product(
                _inverse(up_stress + _product(below, up_motion)),
                stress - _product(below, motion),
            )
            decay = np.exp(-np.array([p, s]) * thickness[i])
            reflected *= decay[:, None] * decay
            motion += _product(up_motion, reflected)
            stress -= _product(up_stress, reflected)
        below = _product(stress, _inverse(motion))
    return _inverse(below)[1, 1]


def _product(a, b):
    return a[:, :1] * b[0] + a[:, 1:] * b[1]


def _inverse(m):
    (a, b), (c, d) = m
    return np.array([[d, -b], [-c, a]]) * (1 / (a * d - b * c))


def survey(model, offsets, noise=0.02, q=30, peak=25, seed=0):
    """One shot for each row of `offsets`; `model` is (thickness, vp, vs, density)."""
    thickness, vp, vs, density = map(np.asarray, model)
    samples, dt, damping = 512, 0.003, 2.0
    frequency = np.fft.rfftfreq(samples, dt)
    frequency = frequency[frequency < 3.2 * peak]
    omega = 2 * np.pi * frequency - 1j * damping
    highest = 1.6 * omega.real.max() / vs.min()
    k = (np.arange(int(highest / 0.006)) + 0.5) * 0.006
    loss = 1 + 0.5j / q
    kernel = compliance(omega[:, None], k, thickness, vp * loss, vs * loss, density)
    kernel *= k * np.cos(np.pi / 2 * np.clip(4 * k / highest - 3, 0, 1)) ** 2
    ratio = omega / (2 * np.pi * peak)
    wavelet = ratio**2 * np.exp(-(ratio**2) - 1.3j * omega / peak)
    distances = np.ravel(offsets)
    spectra = wavelet * (kernel @ j0(np.outer(k, distances))).T
    data = np.fft.irfft(spectra, samples) * np.exp(damping * dt * np.arange(samples))
    data = data[:, :400]
    level = noise * np.median(np.abs(data).max(axis=1))
    data = data + level * np.random.default_rng(seed).standard_normal(data.shape)
    source = np.repeat(-np.asarray(offsets)[:, 0], np.shape(offsets)[1])
    geometry = {"source_x": source, "receiver_x": source + distances}
    return sb.Survey(data / level if noise else data / data.max(), dt, geometry)
