"""Noise arrays: Capon's scan beside NumPy, and how time and memory grow."""

import sys

import noise_fields
import numpy as np
from measure import best_cpu_time, report, run_alone

import seisbridge as sb
from seisbridge._runtime import call

BLOCKS, RINGS, BEARINGS, LOADING = 30, np.linspace(0.02, 0.6, 100), 128, 0.02
DT = 0.01


def with_numpy(places, matrices, kind):
    """Of the usual ways, the fastest here: one matrix product for all blocks."""
    bearing = 2 * np.pi * np.arange(BEARINGS) / BEARINGS
    ahead = np.outer(places.real, np.sin(bearing)) + np.outer(
        places.imag, np.cos(bearing)
    )
    phase = (ahead[:, None] * RINGS[:, None]).reshape(len(places), -1)
    waves = np.exp(1j * phase).astype(kind)
    inverse = np.linalg.inv(matrices + LOADING * np.eye(len(places))).astype(kind)
    return 1 / np.einsum("ip,bip->bp", waves.conj(), inverse @ waves).real


def scan(name):
    places = noise_fields.layout(name)
    data = noise_fields.plane_waves(name, seconds=1200).data
    spectra = np.fft.rfft(data.reshape(len(places), BLOCKS, -1, 250))[..., 38:43]
    matrices = np.einsum("ibwf,jbwf->bij", spectra, spectra.conj())
    size = np.sqrt(np.einsum("bii->bi", matrices).real)
    matrices /= size[:, :, None] * size[:, None]
    arguments = {
        "east": places.real,
        "north": places.imag,
        "matrices": matrices.reshape(BLOCKS, -1),
        "rings": RINGS,
        "bearings": BEARINGS,
    }
    ours, power = best_cpu_time(
        lambda: call("Passive.Scan", quick=True, **arguments), 60
    )
    report(
        f"Capon, {len(places)} stations, {BLOCKS} blocks, {power.shape[1]:,} waves",
        f"{ours * 1e3:.2f} ms",
    )
    for kind in (np.complex128, np.complex64):
        theirs, expected = best_cpu_time(lambda: with_numpy(places, matrices, kind), 15)
        gap = abs(power / expected - 1).max()
        assert gap < 0.01, f"NumPy differs by {gap:.1%}"
        told = f"{theirs * 1e3:.1f} ms, {theirs / ours:.1f}x; differs by {gap:.0e}"
        report(f"  NumPy, {kind.__name__}", told, "10x")


def repeated(hours):
    """Ten minutes over and over, which needs no memory beyond the samples."""
    short = noise_fields.plane_waves("circle", dt=DT)
    return short.with_data(np.tile(short.data, round(6 * hours)))


def scaling():
    # First, since a child's peak memory counts that of its parent.
    beyond = run_alone(__file__, 50)[1] - 50 * 3600 / DT * 9 * 4 / 2**20
    times = [
        best_cpu_time(lambda: sb.passive.curve(given, threads=1), 2)[0]
        for given in map(repeated, (0.5, 5, 50))
    ]
    told = "{:.1f}, {:.1f} and {:.1f} s".format(*times)
    growth = " and ".join(f"{b / a:.1f}x" for a, b in zip(times, times[1:]))
    report("A curve of nine stations: 0.5, 5 and 50 hours", f"{told}; {growth}", "12x")
    report("  memory of the process beyond the samples", f"{beyond:.0f} MB", "500")


if __name__ == "__main__":
    if sys.argv[1:]:
        sb.passive.curve(repeated(float(sys.argv[1])))
    else:
        scaling()
        for name in ("circle", "grid"):
            scan(name)
