"""First arrivals and surface waves computed without the code under test."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.sparse.csgraph import shortest_path

import seisbridge as sb

RECEIVERS = 0.5 * np.arange(72)
SHOTS = RECEIVERS[[0, 14, 28, 42, 56, 71]]

# Velocities, and the depth of each interface along the line.
MODELS = {
    "flat": ([350, 1200], [lambda x: 2 + 0 * x]),
    "dipping": ([350, 1200], [lambda x: 1.2 + np.tan(np.radians(4)) * x]),
    "undulating": ([350, 1200], [lambda x: 2 + 0.6 * np.sin(x / 3)]),
    "three layers": (
        [350, 800, 1800],
        [lambda x: 1.2 + 0.3 * np.sin(x / 3), lambda x: 4 + 0.5 * np.cos(x / 5)],
    ),
}


def layered_times(name):
    """Times between all receivers, by shortest paths between points on interfaces."""
    velocities, interfaces = MODELS[name]
    x = np.linspace(0, RECEIVERS[-1], 4 * 71 + 1)
    levels = [(RECEIVERS, 0 * RECEIVERS), *((x, depth(x)) for depth in interfaces)]
    level = np.concatenate([np.full(len(at), i) for i, (at, _) in enumerate(levels)])
    along, down = (np.concatenate(part) for part in zip(*levels))
    length = np.hypot(along[:, None] - along, down[:, None] - down)
    slowness = 1 / np.array(velocities)[np.minimum.outer(level, level)]
    apart = abs(level[:, None] - level)
    linked = np.where(apart == 0, length < 0.6, (apart == 1) & (length < 6))
    return shortest_path(length * slowness * linked, indices=np.arange(72))[:, :72]


def table(times, sources=RECEIVERS, receivers=RECEIVERS):
    source_x, receiver_x = np.meshgrid(sources, receivers, indexing="ij")
    columns = {"source_x": source_x, "receiver_x": receiver_x, "time": times}
    return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})


def six_shots(times, noise=0.0, seed=0):
    picks = table(times[np.isin(RECEIVERS, SHOTS)], SHOTS)
    picks["time"] += np.random.default_rng(seed).normal(0, noise, len(picks))
    return picks


def fontaines_scores(data):
    """Share within 3 ms and RMS on 25 held-out shots: interferometry, interpolation."""
    picks = pd.read_csv(data / "field/fontaines/first_breaks.csv")
    picks = picks.rename(columns=lambda name: name.removesuffix("_m"))
    picks["time"], picks["error"] = (
        picks.time_s,
        (picks.time_max_s - picks.time_min_s) / 2,
    )
    shots = np.unique(picks.source_x)
    six = picks.source_x.isin(shots[::6])
    scores = {}
    for name, switch in {"interferometry": None, "interpolation": np.inf}.items():
        full = sb.interferometry.virtual_picks(picks[six], switch_offset=switch)
        both = picks[~six].merge(full, on=["source_x", "receiver_x"], how="left")
        miss = (both.time_y - both.time_x).to_numpy()
        scores[name] = {
            "within": np.mean(abs(miss) <= 3e-3),
            "rms": np.sqrt(np.mean(miss**2)),
            "count": len(miss),
            "virtual": np.mean(both.origin == "virtual"),
            "switch": full.attrs["switch_offset"],
        }
    return scores


def fundamental(frequency):
    return 150 + 200 * np.exp(-frequency / 25)


def true_curve():
    frequency = np.arange(15.0, 80)
    velocity = ("frequency", fundamental(frequency))
    return xr.Dataset({"velocity": velocity}, {"frequency": frequency})


def surface_waves(sources, higher=0.0, lateral=0.0, delay=0.0, noise=0.0):
    """A damped mode whose slowness varies along the line, and one 1.6 times as fast."""
    frequency = np.fft.rfftfreq(1024, 1e-3)
    geometry = table(np.zeros((len(sources), 72)), sources).drop(columns="time")
    source, receiver = geometry.to_numpy().T[:, :, None]
    offset = abs(receiver - source)
    path = offset + lateral * 6 * (np.sin(receiver / 6) - np.sin(source / 6)) * np.sign(
        receiver - source
    )
    phase = 2 * np.pi * frequency / fundamental(frequency) * path * (1j + 0.01)
    wavelet = frequency**2 * np.exp(-((frequency / 40) ** 2))
    wavelet = wavelet * np.exp(-2j * np.pi * frequency * (0.04 - delay) - 0.25j * np.pi)
    waves = np.exp(-phase) + higher * np.exp(-phase / 1.6)
    data = np.fft.irfft(wavelet * waves / np.sqrt(np.maximum(offset, 0.25)))[:, :512]
    data += noise * data.std() * np.random.default_rng(0).normal(size=data.shape)
    return sb.Survey(data, 1e-3, geometry.assign(delay=delay))


def correlations(first, second):
    one, other = first.data.astype(float), second.data.astype(float)
    return (one * other).sum(1) / np.sqrt((one**2).sum(1) * (other**2).sum(1))
