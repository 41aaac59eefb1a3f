"""Reference cases and made-up surveys for the refraction tests and benchmark."""

import json

import numpy as np
import pandas as pd
import xarray as xr

import seisbridge as sb


def pairs(sources, receivers):
    source, receiver = np.meshgrid(sources, receivers, indexing="ij")
    return pd.DataFrame({"source_x": source.ravel(), "receiver_x": receiver.ravel()})


def offsets(picks):
    return abs(picks.source_x - picks.receiver_x).to_numpy()


def two_layer_times(offset, slow=500, fast=2000, depth=10):
    delay = 2 * depth * np.sqrt(1 / slow**2 - 1 / fast**2)
    return np.minimum(offset / slow, offset / fast + delay)


def gradient_times(offset, top=500, gradient=20):
    return 2 / gradient * np.arcsinh(gradient * offset / (2 * top))


def section(velocity, length, depth, cell=1.0):
    """`velocity(x, depth)` under level ground at z = 0."""
    x = np.arange(-cell / 2, length + cell, cell)
    z = np.arange(-depth + cell / 2, 0, cell)
    values = velocity(x[None], -z[:, None]) + np.zeros((len(z), len(x)))
    return xr.DataArray(values, {"z": z, "x": x}, ("z", "x"), name="vp")


def against_authors(data, site, picks):
    """Our time less each of the authors', in s, on the shots that were on time."""
    folder = data / "field" / site
    theirs = pd.read_csv(folder / "first_breaks.csv")
    shots = pd.read_csv(folder / "shots.csv")
    if "trigger_ok" in shots:
        theirs = theirs[theirs.file.isin(shots.file[shots.trigger_ok == 1])]
    both = theirs.merge(picks, on=["file", "channel"], how="left")
    return (both.time - both.time_s).to_numpy()


def forward_errors(data):
    """The largest error in s of each model that has an exact solution."""
    exact = pd.read_csv(data / "reference/pygimli/forward_accuracy/times.csv")
    picks = pairs([0], exact.offset_m)
    models = {
        "two_layer": section(lambda x, d: np.where(d < 10, 500, 2000), 238, 20),
        "gradient": section(lambda x, d: 500 + 20 * d, 238, 104),
    }
    return {
        name: abs(
            sb.refraction.traveltimes(vp, picks) - exact[f"{name}_analytic_s"]
        ).max()
        for name, vp in models.items()
    }


def beside_saved_pygimli(data, case, **options):
    """Our tomogram, pyGIMLi's result, and their median difference where both see."""
    folder = data / "reference/pygimli" / case
    ours = sb.refraction.tomography(folder / "picks.sgt", **options)
    model = pd.read_csv(folder / "model.csv").query("coverage_m > 0")
    centres = {"x": xr.DataArray(model.x_m.values), "z": xr.DataArray(model.y_m.values)}
    vp = ours.vp.where(~ours.extrapolated).sel(centres, method="nearest").values
    difference = np.nanmedian(abs(vp / model.velocity_m_s.values - 1))
    return ours, json.loads((folder / "result.json").read_text()), difference


def synthetic_large_error(data, tomogram):
    """Mean relative error over the points at which pyGIMLi's 10.8% was measured."""
    grid = pd.read_csv(data / "reference/pygimli/synthetic_large/grid_1m.csv")
    grid = grid.query("20 <= x_m <= 218 and depth_m <= 25")
    points = {"x": xr.DataArray(grid.x_m.values), "z": xr.DataArray(-grid.depth_m.values)}
    vp = tomogram.vp.sel(points, method="nearest").values
    true = grid.true_velocity_m_s.values
    theirs = grid.inverted_velocity_m_s.values
    return np.mean(abs(vp / true - 1)), np.mean(abs(theirs / true - 1))


def records(picks, time, loss=0.0, *, frequency=60, noise=0.0, seed=0, slow_waves=True):
    """Causal pulses at `time`, with t* = `loss`, before an air wave and ground roll."""
    dt, samples, delay = 2.5e-4, 4096, -0.02
    rng = np.random.default_rng(seed)
    distance = np.maximum(offsets(picks), 1.0)[:, None]
    f = np.fft.rfftfreq(samples, dt)
    t = dt * np.arange(samples)

    def wave(arrival, pitch):
        pulse = t * np.exp(-3.5 * pitch * t) * np.sin(2 * np.pi * pitch * t)
        shift = np.exp(-2j * np.pi * f * (np.reshape(arrival, (-1, 1)) - delay))
        return np.fft.rfft(pulse / pulse.max()) * shift

    # The minimum-phase filter with the amplitude exp(-pi f t*).
    cepstrum = np.fft.irfft(-np.pi * f)
    cepstrum[1 : samples // 2] *= 2
    cepstrum[samples // 2 + 1 :] = 0
    absorbed = np.exp(np.reshape(loss, (-1, 1)) * np.fft.rfft(cepstrum))
    spectra = wave(time, frequency) * absorbed / distance
    if slow_waves:
        spectra += wave(0.01 + distance / 180, frequency / 3) * 3 / np.sqrt(distance)
        spectra += wave(distance / 340, 6 * frequency) * 0.3 / distance
    traces = np.fft.irfft(spectra, samples)[:, :2000]
    traces += noise / distance.max() * rng.standard_normal(traces.shape)
    return sb.Survey(traces, dt, picks.filter(regex="_[xz]$").assign(delay=delay))
