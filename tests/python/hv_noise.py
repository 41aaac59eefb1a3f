"""Three-component noise with a known H/V, and the things that spoil it in the field."""

import numpy as np

import seisbridge as sb

DT = 0.01
COMPONENTS = ["vertical", "north", "east"]


def layer(f0, contrast=5.0, damping=0.03):
    """The SH amplification of one layer on rock, as a function of frequency."""

    def gain(frequency):
        phase = np.pi / 2 * frequency / f0 / (1 + 1j * damping)
        # Far above f0 a real H/V returns to 1, while this ratio would fade away.
        ratio = np.abs(1 / (np.cos(phase) + 1j / contrast * np.sin(phase)))
        return np.maximum(ratio, 0.8)

    return gain


def bump(at, height, width=0.2):
    """A peak that is Gaussian in ln frequency."""
    return lambda f: 1 + (height - 1) * np.exp(-0.5 * (np.log(f / at) / width) ** 2)


def summit(gain, near):
    frequency = near * np.geomspace(0.7, 1.4, 2001)
    return frequency[gain(frequency).argmax()]


def noise(seed, *gains, seconds=600, dt=DT):
    """Vertical, north and east, of a falling spectrum. The gains multiply H."""
    count = round(seconds / dt)
    frequency = np.fft.rfftfreq(count, dt).clip(1e-3)
    parts = np.random.default_rng(seed).normal(size=(3, len(frequency), 2))
    spectra = parts.view(complex)[..., 0] / np.sqrt(1 + frequency)
    for gain in gains:
        spectra[1:] *= gain(frequency)
    return np.fft.irfft(spectra, count) * np.sqrt(count)


def hum(seed, frequency, wander=0.0, seconds=600):
    """A machine's tone of amplitude 1, whose frequency swings by a share."""
    time = np.arange(round(seconds / DT)) * DT
    swing = np.sin(2 * np.pi * (1.7 * time / seconds + seed / 7))
    return np.sin(2 * np.pi * np.cumsum(frequency * (1 + wander * swing)) * DT)


def gusts(seed, gain, seconds=600):
    """Noise on the horizontals only, whose level changes over a minute or so."""
    knots = np.random.default_rng([seed, 1]).normal(size=2 + int(seconds / 45))
    shaken = noise([seed, 2], gain, seconds=seconds) * [[0], [1], [1]]
    place = np.linspace(0, len(knots) - 1, shaken.shape[1])
    return shaken * np.exp(0.7 * np.interp(place, np.arange(len(knots)), knots))


def survey(*records, dt=DT, **geometry):
    """One station a record, named A, B and so on unless the geometry says otherwise."""
    names = [chr(ord("A") + index) for index in range(len(records))]
    columns = {"station": names, "shot": 1, **geometry}
    columns = {n: np.repeat(v, 3) if np.ndim(v) else v for n, v in columns.items()}
    components = COMPONENTS * len(records)
    return sb.Survey(np.vstack(records), dt, {"component": components, **columns})
