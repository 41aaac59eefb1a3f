"""Chapman's model and Dp beside NumPy; memory against cube size; de-tuning against noise."""

import tempfile
from pathlib import Path

import numpy as np
import rock_peers
import xarray as xr
from measure import best_time, report, run_alone
from scipy.stats import spearmanr

import seisbridge as sb
from seisbridge.rockphysics import HENGYUAN_AIR, HENGYUAN_BRINE, HENGYUAN_SANDSTONE


def chapman(count=1_000_000):
    draw = np.random.default_rng(0).uniform
    rock = HENGYUAN_SANDSTONE.replace(
        porosity=draw(0.05, 0.12, count),
        crack_density=draw(0, 0.07, count),
        fracture_density=draw(0, 0.07, count),
        fracture_size=draw(0.1, 1, count),
    )
    wet = xr.DataArray(draw(0, 1, count), dims="sample")
    fluids = {"water": HENGYUAN_BRINE, "gas": HENGYUAN_AIR}
    ours, result = best_time(
        lambda: sb.rockphysics.chapman(rock, 45, wet, threads=1, **fluids), 9
    )
    theirs, peer = best_time(
        lambda: rock_peers.chapman(rock, 45, wet.values, **fluids), 3
    )
    error = max(abs(result[k].values - v).max() / abs(v).max() for k, v in peer.items())
    assert error < 1e-9
    report(
        "Chapman, a million rocks: SeisBridge, NumPy", f"{ours:.3f} s, {theirs:.2f} s"
    )
    report("  speed-up", f"{theirs / ours:.1f}x", "20x")
    report("  largest relative difference", f"{error:.1e}")
    seconds, study = best_time(lambda: sb.rockphysics.sobol(samples=2**18, threads=1))
    report(f"Sobol study of {study.runs:,} runs", f"{seconds:.3f} s")


def attribute(count=1000, compared=100):
    wavelet = sb.modelling.seismogram(sb.synthetic.sandstone_layers()).values[30:110]
    spikes = np.random.default_rng(0).normal(0, 0.02, (count, 1000))
    spikes[:, 100] = 1
    traces = np.float32([np.convolve(row, wavelet, "same") for row in spikes])
    options = {"dt": 0.001, "frequency": 45, "threads": 1}
    ours, result = best_time(lambda: sb.attributes.dispersion(traces, 0.1, **options))
    theirs, peer = best_time(
        lambda: [
            rock_peers.dispersion(trace, 0.001, slice(90, 111)).max(axis=0)
            for trace in traces[:compared].astype(float)
        ],
        3,
    )
    ours, theirs = 1e3 * ours / count, 1e3 * theirs / compared
    error = abs(result.dp.values[:compared] - peer).max() / np.abs(peer).max()
    assert error < 2e-3
    label = "SPWVD and Dp, 1,000 samples: SeisBridge, NumPy"
    report(label, f"{ours:.3f} ms, {theirs:.2f} ms")
    report("  speed-up", f"{theirs / ours:.1f}x", "5x")
    report("  largest difference over largest Dp", f"{error:.1e}")


def memory():
    for side in (80, 160, 240):
        inline, crossline = np.indices((side, side)).reshape(2, -1) + 1
        traces = np.random.default_rng(0).standard_normal((side, 500), np.float32)
        with tempfile.TemporaryDirectory() as folder:
            cube = Path(folder) / "cube.sgy"
            geometry = {"inline": inline, "crossline": crossline}
            sb.Survey(np.tile(traces, (side, 1)), 0.002, geometry).write(cube)
            seconds, megabytes = peak_of_command(cube, Path(folder) / "out")
            label = f"seisbridge attribute, {cube.stat().st_size / 2**20:.0f} MB cube"
        report(label, f"{seconds:.1f} s, peak {megabytes:.0f} MB")


def peak_of_command(cube, output):
    options = "--reference 0.2 --horizon 0.6 --frequency 45 --threads 1 -o".split()
    return run_alone("-m", "seisbridge", "attribute", cube, *options, output)


def correlations(snr=None, thickness=(15, 35), error=0.0, layers=None, wavelet=None):
    cube = sb.synthetic.sandstone_cube(thickness=thickness, snr=snr)
    result = sb.attributes.dispersion(cube, cube.reference_time)
    stated = cube.thickness + np.random.default_rng(1).normal(0, error, (30, 30))
    detuned = sb.attributes.detune(
        sb.attributes.horizon_map(result, cube.top_time),
        stated,
        layers or sb.synthetic.sandstone_layers(),
        wavelet=wavelet,
    )
    maps = (detuned.dp, detuned.dp_detuned)
    ranks = [spearmanr(values, cube.saturation, axis=None)[0] for values in maps]
    return "{:5.2f}, {:5.2f}".format(*ranks)


def detuning():
    print("Rank correlation with saturation (0 to 0.9): Dp, de-tuned Dp")
    report("  bed of 15 to 35 m, no noise", correlations(), "0.9 de-tuned")
    for snr in (50, 40, 30, 20, 10):
        report(f"  {snr} dB", correlations(snr))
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


if __name__ == "__main__":
    # First, because a child's peak memory starts from that of its parent.
    memory()
    chapman()
    attribute()
    detuning()
