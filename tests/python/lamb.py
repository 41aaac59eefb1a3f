"""Lamb's problem in 2D, by wavenumber integration at complex frequencies."""

import numpy as np


def ricker(time, frequency):
    square = (np.pi * frequency * time) ** 2
    return (1 - 2 * square) * np.exp(-square)


def surface_velocity(offsets, time, frequency, vp, vs, density, q=None):
    """(horizontal, downward) velocity on a half-space under a downward line force.

    `q` is an exactly constant Q (Kjartansson 1979), with the speeds at `frequency`.
    """
    dt, count = time[1] - time[0], 2 * len(time)
    damping = 6 / (count * dt)
    lag = dt * np.arange(count)
    force = np.fft.rfft(ricker(time[0] + lag, frequency) * np.exp(-damping * lag))
    hertz = np.fft.rfftfreq(count, dt)
    band = hertz < 4 * frequency
    omega = 2 * np.pi * hertz[band, None] - 1j * damping
    if q:
        power = np.arctan(1 / q) / np.pi
        drift = (1j * omega / (2 * np.pi * frequency)) ** power
        vp, vs = (speed * np.cos(np.pi * power / 2) * drift for speed in (vp, vs))
    step = np.pi / (np.abs(vp).max() * count * dt)
    last = 60 * frequency / np.abs(vs).min() + 150 / min(offsets)
    k = np.arange(step / 2, last, step)
    p, s = np.sqrt(k**2 - (omega / vp) ** 2), np.sqrt(k**2 - (omega / vs) ** 2)
    bend = 2 * k**2 - (omega / vs) ** 2
    taper = np.cos(np.pi / 2 * np.clip(2 * k / last - 1, 0, 1)) ** 2
    common = (
        taper * step / (np.pi * density * vs**2 * (bend**2 - 4 * k**2 * p * s))
    )
    along = (common * k * (bend - 2 * p * s)) @ np.sin(np.outer(k, offsets))
    down = -(common * p * (omega / vs) ** 2) @ np.cos(np.outer(k, offsets))
    spectra = np.array([along, down]) * 1j * omega * force[band, None]
    traces = np.fft.irfft(spectra.transpose(0, 2, 1), count) * np.exp(damping * lag)
    return traces[..., : len(time)]
