"""The phase-shift image in NumPy, with its phase factors advanced by recurrence."""

import numpy as np

FREQUENCY = np.arange(1.0, 101.0)
VELOCITY = np.geomspace(100, 1500, 400)


def phase_shift(traces, offset, dt):
    """For records of one second, whose FFT holds the wanted frequencies."""
    assert abs(traces.shape[1] * dt - 1) < 1e-9
    spectra = np.fft.rfft(traces)[:, 1 : len(FREQUENCY) + 1].T
    spectra = np.ascontiguousarray(spectra / abs(spectra))
    advance = np.exp(2j * np.pi * offset / VELOCITY[:, None])
    factors = advance.copy()
    beam = np.empty((len(FREQUENCY), len(VELOCITY)), complex)
    for row, spectrum in zip(beam, spectra):
        np.dot(factors, spectrum, out=row)
        factors *= advance
    return (beam.real**2 + beam.imag**2) / len(offset) ** 2
