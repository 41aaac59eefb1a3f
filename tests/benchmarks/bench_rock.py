"""Speed beside NumPy, memory, de-tuning against noise, and the published claims."""

import sys
import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import rock_peers
import xarray as xr
from measure import report, run_alone
from scipy.stats import qmc, spearmanr

import seisbridge as sb
from seisbridge.rockphysics import HENGYUAN_AIR, HENGYUAN_BRINE, HENGYUAN_SANDSTONE

FLUIDS = HENGYUAN_BRINE, HENGYUAN_AIR
RANGES = {
    "saturation": (0, 1),
    "crack_density": (0, 0.1),
    "fracture_density": (0, 0.1),
    "fracture_size": (0.1, 1),
    "porosity": (0.05, 0.15),
}
MATRIX_RANGES = {
    "bulk_modulus": (30e9, 40e9),
    "shear_modulus": (25e9, 40e9),
    "density": (2600, 2700),
    "aspect_ratio": (1e-4, 1e-3),
    "grain_size": (1e-4, 1e-3),
}


def cpu_time(function, repeats=7):
    """The median CPU time in seconds of several runs, and the last answer."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        answer = function()
        times.append(time.process_time() - start)
    return np.median(times), answer


def compare(label, ours, theirs, error, target, unit="s"):
    report(f"{label}: SeisBridge, NumPy", f"{ours:.3f} {unit}, {theirs:.2f} {unit}")
    report("  speed-up", f"{theirs / ours:.1f}x", target)
    report("  largest difference", f"{error:.1e}")


def chapman(label, ranges, count=1_000_000):
    draw = np.random.default_rng(0).uniform
    values = {name: draw(*ends, count) for name, ends in ranges.items()}
    wet = xr.DataArray(values.pop("saturation"), dims="sample")
    rock = HENGYUAN_SANDSTONE.replace(**values)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sb.DataWarning)
        ours, result = cpu_time(
            lambda: sb.rockphysics.chapman(rock, 45, wet, threads=1)
        )
    theirs, peer = cpu_time(
        lambda: rock_peers.chapman(rock, 45, wet.values, *FLUIDS), 5
    )
    assert set(peer) == set(result.data_vars)
    assert np.array_equal(peer.pop("physical"), result["physical"])
    error = max(abs(result[k].values - v).max() / abs(v).max() for k, v in peer.items())
    assert error < 1e-9
    compare(label, ours, theirs, error, "20x")


def sobol_in_numpy(power):
    def run(points):
        values = dict(zip(RANGES, qmc.scale(points, *zip(*RANGES.values())).T))
        wet = values.pop("saturation")
        out = rock_peers.chapman(HENGYUAN_SANDSTONE.replace(**values), 45, wet, *FLUIDS)
        return np.array([out["vp"], out["vs"], out["inverse_q"]])

    a, b = np.hsplit(qmc.Sobol(10, seed=0).random_base2(power), 2)
    at_a, at_b = run(a), run(b)
    both = np.hstack([at_a, at_b])
    jumps = np.array([run(np.where(mix, b, a)) - at_a for mix in np.eye(5, dtype=bool)])
    first = (jumps * (at_b - both.mean(axis=1, keepdims=True))).mean(axis=2)
    return np.array([first, (jumps**2).mean(axis=2) / 2]) / both.var(axis=1)


def sobol(power=18):
    ours, study = cpu_time(lambda: sb.rockphysics.sobol(samples=2**power, threads=1))
    theirs, peer = cpu_time(lambda: sobol_in_numpy(power), 3)
    error = abs(peer - [study.first_order.T, study.total.T]).max()
    assert error < 0.005
    compare(f"Sobol study of {study.runs:,} runs", ours, theirs, error, "20x")


def attribute(count=1000, compared=100):
    wavelet = sb.modelling.seismogram(sb.synthetic.sandstone_layers()).values[30:110]
    spikes = np.random.default_rng(0).normal(0, 0.02, (count, 1000))
    spikes[:, 100] = 1
    traces = np.float32([np.convolve(row, wavelet, "same") for row in spikes])
    options = {"dt": 0.001, "frequency": 45, "threads": 1}
    ours, result = cpu_time(lambda: sb.attributes.dispersion(traces, 0.1, **options))
    theirs, peer = cpu_time(
        lambda: [
            rock_peers.dispersion(trace, 0.001, slice(90, 111)).max(axis=0)
            for trace in traces[:compared].astype(float)
        ],
        3,
    )
    ours, theirs = 1e3 * ours / count, 1e3 * theirs / compared
    error = abs(result.dp.values[:compared] - peer).max() / np.abs(peer).max()
    assert error < 2e-3
    compare("SPWVD and Dp, 1,000 samples", ours, theirs, error, "5x", "ms")


def memory():
    for side, samples in ((100, 250), (100, 2500), (300, 250)):
        with tempfile.TemporaryDirectory() as folder:
            cube = Path(folder) / "cube.sgy"
            run_alone(__file__, cube, side, samples)
            seconds, megabytes = peak_of_command(cube, Path(folder) / "out")
            size = f"{side**2:,} traces, {cube.stat().st_size / 2**20:.0f} MB"
        report(f"seisbridge attribute, {size}", f"{seconds:.1f} s, {megabytes:.0f} MB")


def write_cube(path, side, samples):
    inline, crossline = np.indices((side, side)).reshape(2, -1) + 1
    traces = np.random.default_rng(0).standard_normal((side, samples), np.float32)
    geometry = {"inline": inline, "crossline": crossline}
    sb.Survey(np.tile(traces, (side, 1)), 0.004, geometry).write(path)


def peak_of_command(cube, output):
    options = "--reference 0.2 --horizon 0.6 --frequency 45 --threads 1 -o".split()
    return run_alone("-m", "seisbridge", "attribute", cube, *options, output)


def correlations(error=0.0, layers=None, wavelet=None, **model):
    """Medians over five cubes, and the worst of them when de-tuned."""
    plain, detuned = np.transpose(
        [ranks(error, layers, wavelet, seed=seed, **model) for seed in range(5)]
    )
    return f"{np.median(plain):5.2f}, {np.median(detuned):5.2f} ({detuned.min():.2f})"


def ranks(error, layers, wavelet, **model):
    cube = sb.synthetic.sandstone_cube(**model)
    result = sb.attributes.dispersion(cube, cube.reference_time)
    stated = cube.thickness + np.random.default_rng(1).normal(0, error, (30, 30))
    detuned = sb.attributes.detune(
        sb.attributes.horizon_map(result, cube.top_time),
        stated,
        layers or sb.synthetic.sandstone_layers(),
        wavelet=wavelet,
    )
    maps = (detuned.dp, detuned.dp_detuned)
    return [spearmanr(np.ravel(each), np.ravel(cube.saturation))[0] for each in maps]


def detuning():
    print("Rank correlation with saturation (0 to 0.9): Dp, de-tuned Dp (worst)")
    report("  bed of 15 to 35 m, no noise", correlations(), "0.9 de-tuned")
    for snr in (50, 40, 30, 20, 10):
        report(f"  {snr} dB", correlations(snr=snr))
    for thickness in ((20, 30), (30, 40), (5, 60)):
        label = "  bed of {} to {} m, no noise".format(*thickness)
        report(label, correlations(thickness=thickness))
    for error in (0.1, 0.5, 2):
        report(f"  thickness wrong by {error} m", correlations(error=error))
    report("  wavelet stated as 44 Hz, not 45", correlations(wavelet=44))
    layers = sb.synthetic.sandstone_layers()
    layers[1] = sb.modelling.FracturedLayer(
        25, HENGYUAN_SANDSTONE.replace(porosity=0.08)
    )
    report("  porosity stated as 0.08, not 0.07", correlations(layers=layers))


def claims():
    def row(label, values, style):
        report(label, " ".join(format(value, style) for value in np.ravel(values)))

    wet = [0, 0.5, 0.7, 0.9, 1]
    print(f"The claims of Yu et al. (2026), at saturations of {wet}")
    for frequency in (45, 1e5):
        rock = sb.rockphysics.chapman(HENGYUAN_SANDSTONE, frequency, wet)
        row(f"  Vp at {frequency:g} Hz", rock.vp, ".0f")
    layers = sb.synthetic.sandstone_layers()
    beds = {
        "as published": {},
        "harmonic viscosity": {"viscosity_mixing": "harmonic"},
        "horizontal fractures": {"fractures": "horizontal"},
        "30 m": {"thickness": 30},
        "40 m": {"thickness": 40},
    }
    for name, change in beds.items():
        changed = [layers[0], replace(layers[1], **change), *layers[2:]]
        study = sb.attributes.feasibility(changed, saturation=wet, trials=10)
        for field in ("dp", "dp_elastic", "dp_rock"):
            row(f"  {name}: 1000 {field}", 1e3 * study[field], ".3f")
    for snr in (40, 25, 20, 15, 10):
        study = sb.attributes.feasibility(layers, snr=snr)
        row(f"  rank correlation at {snr} dB", study.rank_correlation, ".2f")
    print(f"  {sb.attributes.feasibility(layers).verdict}")
    print(f"Sobol indices of {list(RANGES)}")
    study = sb.rockphysics.sobol(frequency=[45, 1e5], samples=2**18)
    for frequency in (45, 1e5):
        at = study.sel(frequency=frequency)
        row(f"  Vp, first order, {frequency:g} Hz", at.first_order[0], ".2f")
        row(f"  1/Q, total, {frequency:g} Hz", at.total[2], ".2f")


if __name__ == "__main__" and sys.argv[1:]:
    write_cube(sys.argv[1], *map(int, sys.argv[2:]))
elif __name__ == "__main__":
    # First, because a child's peak memory starts from that of its parent.
    memory()
    chapman("A million rocks, 5 inputs varied", RANGES)
    chapman("A million rocks, 10 inputs varied", RANGES | MATRIX_RANGES)
    sobol()
    attribute()
    detuning()
    claims()
