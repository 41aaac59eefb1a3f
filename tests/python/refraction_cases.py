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
    error = pd.read_csv(folder / "times.csv").error_s
    ours = sb.refraction.tomography(folder / "picks.sgt", error=error, **options)
    model = pd.read_csv(folder / "model.csv").query("coverage_m > 0")
    centres = {"x": xr.DataArray(model.x_m.values), "z": xr.DataArray(model.y_m.values)}
    vp = ours.vp.where(~ours.extrapolated).sel(centres, method="nearest").values
    difference = np.nanmedian(abs(vp / model.velocity_m_s.values - 1))
    return ours, json.loads((folder / "result.json").read_text()), difference


def synthetic_large_error(data, tomogram):
    """Mean relative error over the points at which pyGIMLi's 10.8% was measured."""
    grid = pd.read_csv(data / "reference/pygimli/synthetic_large/grid_1m.csv")
    grid = grid.query("20 <= x_m <= 218 and depth_m <= 25")
    points = {
        "x": xr.DataArray(grid.x_m.values),
        "z": xr.DataArray(-grid.depth_m.values),
    }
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


def noisy(picks, time, seed=0):
    error = 2e-4 + 0.005 * time
    scatter = error * np.random.default_rng(seed).standard_normal(len(time))
    return picks.assign(time=time + scatter, error=error)


def elliptical_survey(kind, ratio=1.15, holes=(), seed=0):
    """Exact picks over 400 + 40 depth m/s, or over 500 on 2000 m/s at 8 m (Vz)."""
    picks = pairs(np.arange(0, 97, 8.0), np.arange(0, 97, 2.0)).assign(receiver_z=0.0)
    for x in holes:
        down = pairs(np.arange(0, 97, 8.0), np.full(7, x))
        down["receiver_z"] = np.tile(np.arange(-1.0, -8, -1), 13)
        picks = pd.concat([picks, down], ignore_index=True)
    x, d = offsets(picks) / ratio, -picks.receiver_z.to_numpy()
    if kind == "gradient":
        time = (
            np.arccosh(1 + 40**2 * (x**2 + d**2) / (2 * 400 * (400 + 40 * d)))
            / 40
        )
    else:
        head = x / 2000 + (16 - d) * np.sqrt(500.0**-2 - 2000.0**-2)
        head[x < (16 - d) * np.tan(np.arcsin(0.25))] = np.inf
        time = np.minimum(np.hypot(x, d) / 500, head)
    return noisy(picks.assign(source_z=0.0), time, seed)


def absorbing_survey(top=0.05, bottom=0.02, noise=0.002, seed=0, **more):
    """Records and exact picks of 600 on 1800 m/s at 10 m, with those values of 1/Q."""
    picks = pairs(np.arange(-1, 122, 10.0), np.arange(0, 121, 2.0))
    x = offsets(picks)
    time = two_layer_times(x, 600, 1800, 10)
    in_top = np.where(time < x / 600, 20 / 600 / np.sqrt(1 - 1 / 9), time)
    loss = top * in_top + bottom * (time - in_top)
    survey = records(picks, time, loss, noise=noise, seed=seed, **more)
    rng = np.random.default_rng(seed)
    gains = np.outer(rng.lognormal(0, 0.5, 13), rng.lognormal(0, 0.1, 61))
    return survey.with_data(survey.data * gains.reshape(-1, 1)), picks.assign(time=time)


def layer_means(result, refractor=11):
    """The 1/Q of `absorbing_survey`'s two layers, weighted by ray length."""
    layers = result.z > -8, result.z < -refractor
    weights = (result.coverage * layer for layer in layers)
    return [float(result.inverse_q.weighted(weight).mean()) for weight in weights]


def anisotropy_cases(ratio=1.15, seed=0):
    """The picks and priors of each way to fix Vx/Vz."""
    depth = np.arange(0, 20.1, 0.25)
    logs = {"gradient": 400 + 40 * depth, "layers": np.where(depth < 8, 500, 2000)}
    for kind, vp in logs.items():
        surface = elliptical_survey(kind, ratio, seed=seed)
        yield f"{kind}, two holes", elliptical_survey(kind, ratio, (30, 66), seed), {}
        yield f"{kind}, a log", surface, {"log": {"x": 48, "depth": depth, "vp": vp}}
    yield "layers, drilled depths", surface, {"interfaces": {"x": [30, 66], "depth": 8}}


def fontaines_as_recorded(data):
    """With the headers' timing, in which four shots are wrong."""
    site = data / "field/fontaines"
    shots = pd.read_csv(site / "shots.csv").drop(columns="first_sample_time_s")
    tables = {"sources": shots, "receivers": site / "receivers.geo"}
    return sb.read(site, geometry=tables)
