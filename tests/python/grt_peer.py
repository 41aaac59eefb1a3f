"""Records from PyGRT's `grt` program, an independent wavenumber integration."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import seisbridge as sb

PROGRAM = shutil.which("grt")
MODEL = [3, 6], [400, 1500, 1900], [160, 260, 600], [1750, 1900, 2100]
QS, QP = [40, 60, 100], [80, 120, 200]
_FILES = {"vertical": ("VFZ", -1), "radial": ("VFR", 1), "transverse": ("HFT", 1)}
_SAC_HEADER_BYTES, _METRES_PER_NEWTON = 632, 1e-12


def pulse(samples, dt):
    square = (np.pi * (25 * dt * np.arange(samples) - 1.5)) ** 2
    return (1 - 2 * square) * np.exp(-square)


def velocities(offsets, samples, dt):
    """Each component under `pulse`, on one thread. The speeds hold at Nyquist."""
    thickness, *others = MODEL
    table = np.column_stack([np.r_[thickness, 1e3], *others]) / 1e3
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(f"{folder}/model", np.column_stack([table, QP, QS]), "%.12g")
        np.savetxt(f"{folder}/offsets", np.divide(offsets, 1e3), "%.12g")
        # Without -Cp its sum ends too early for offsets of metres, and is 5% off.
        flags = f"-Mmodel -D0/0 -N{samples}/{dt}+a -Roffsets -Oout -Gvh -P1 -s -Cp"
        subprocess.run([PROGRAM, "greenfn", *flags.split()], cwd=folder, check=True)
        places = Path(folder, "out").glob("model_*")
        places = sorted(places, key=lambda place: float(place.name.split("_")[-1]))
        greens = {
            name: [
                sign * np.fromfile(p / f"{code}.sac", "f4", offset=_SAC_HEADER_BYTES)
                for p in places
            ]
            for name, (code, sign) in _FILES.items()
        }

    # Convolving under its own damping cancels its ringing at Nyquist.
    rate = 0.8 * np.pi / (samples * dt)
    decay = np.exp(-rate * dt * np.arange(samples))
    slope = rate + 2j * np.pi * np.fft.rfftfreq(samples, dt)
    force = _METRES_PER_NEWTON * dt * slope * np.fft.rfft(pulse(samples, dt) * decay)
    return {
        name: np.fft.irfft(np.fft.rfft(green * decay) * force, samples) / decay
        for name, green in greens.items()
    }


def ours(offsets, samples, dt, component):
    options = {"frequency": 0.5 / dt, "duration": (samples - 1) * dt, "dt": dt}
    options.update(wavelet=pulse(samples, dt), component=component, threads=1)
    return sb.modelling.layered(*MODEL, 0, offsets, qs=QS, qp=QP, **options).data
