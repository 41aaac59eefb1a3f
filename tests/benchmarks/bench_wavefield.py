"""The layered wavefield beside NumPy and PyGRT, and the cost of fitting records."""

import importlib.util
import os
import shutil
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np

import field_sites
import grt_peer
import seisbridge as sb
from measure import best_cpu_time, best_time, data_folder, report, run_alone
from seisbridge._runtime import call

# Twelve layers at 26 frequencies under a spread of 48 offsets.
THICKNESS, VS = 0.6 * 1.28 ** np.arange(11), np.geomspace(140, 600, 12)
VP, DENSITY = np.where(np.arange(12) > 3, 1600, 2 * VS), np.full(12, 1900.0)
FREQUENCY, OFFSETS = np.geomspace(5, 70, 26), np.linspace(5, 66, 48)
QUALITY, REFERENCE, DAMPING = 20.0, 20.0, 2.0


def trial(with_slopes, repeats):
    limits = {"slowest": 100, "fastest": 2000, "quality": 60, "damping": DAMPING}
    layers = {"thickness": THICKNESS, "vp": VP, "vs": VS, "density": DENSITY}
    return call(
        "Layered.Trial",
        **{name: values[None] for name, values in layers.items()},
        qs=np.full(12, QUALITY),
        qp=np.full(12, QUALITY),
        reference_frequency=REFERENCE,
        limits={**limits, "ghost_decay": 2, "tail_decay": 6},
        frequency=FREQUENCY,
        offsets=OFFSETS,
        with_slopes=with_slopes,
        repeats=repeats,
    )


def numpy_compliance(omega, k):
    """Kausel and Roësset's recursion, element by element over all (omega, k) pairs."""
    loss = np.arctan(1 / QUALITY) / np.pi
    drift = (1j * omega / (2 * np.pi * REFERENCE)) ** (2 * loss)
    drift *= np.cos(np.pi * loss / 2) ** 2
    speed = (omega / k) ** 2 / drift
    for i in reversed(range(len(VS))):
        shear, mu = speed / VS[i] ** 2, DENSITY[i] * VS[i] ** 2 * drift
        r, s = np.sqrt(1 - speed / VP[i] ** 2), np.sqrt(1 - shear)
        rs = r * s
        if i == len(VS) - 1:
            g = mu * shear / (1 - rs)
            xx, xz, zz = g * r, g - 2 * mu, g * s
            continue
        er, es = np.exp(-k * THICKNESS[i] * r), np.exp(-k * THICKNESS[i] * s)
        cr, cs = (1 + er * er) / 2, (1 + es * es) / 2
        sr, ss, rest = 1 - cr, 1 - cs, er * es - cr * cs
        g = mu * shear / (2 * rest + (rs + 1 / rs) * sr * ss)
        gs, gr = g / s, g / r
        a, d = gs * (cr * ss - rs * cs * sr), gr * (cs * sr - rs * cr * ss)
        b = -g * (rest + rs * sr * ss) - mu * (2 - shear)
        u, x = gs * (rs * sr * es - ss * er), gr * (rs * ss * er - sr * es)
        v = g * (cs * er - cr * es)
        p, q, t = a + xx, xz - b, d + zz
        inverse = 1 / (p * t - q * q)
        first, second = (u * t - v * q) * inverse, (v * p - u * q) * inverse
        xx, xz = a - first * u - second * v, b + first * v - second * x
        zz = d - (v * v * t + 2 * v * x * q + x * x * p) * inverse
    return xx / (xx * zz - xz * xz) / k


def kernel():
    def seconds(with_slopes):
        tables, _ = best_cpu_time(lambda: trial(with_slopes, 1))
        return (best_cpu_time(lambda: trial(with_slopes, 501))[0] - tables) / 500

    ours = trial(False, 1)
    counts = [len(each) for each in ours["wavenumbers"]]
    k = np.concatenate(ours["wavenumbers"]).astype(float)
    omega = np.repeat(2 * np.pi * FREQUENCY - 1j * DAMPING, counts)
    tables = [
        weights.reshape(count, -1)[:, : len(OFFSETS)].astype(complex)
        for weights, count in zip(ours["weights"], counts)
    ]

    def theirs():
        rows = np.split(numpy_compliance(omega, k), np.cumsum(counts)[:-1])
        return np.array([row @ table for row, table in zip(rows, tables)])

    slow, expected = best_cpu_time(theirs, 20)
    forward, sloped = seconds(False), seconds(True)
    report(f"12 layers at {len(k)} (f, k) pairs, one core", f"{1e3 * forward:.2f} ms")
    report("  NumPy", f"{1e3 * slow:.1f} ms, {slow / forward:.0f}×", "10×, aim 25×")
    difference = abs(ours["motion"] / expected - 1).max()
    report("  largest relative difference", f"{difference:.1e}")
    report("  with all 35 derivatives", f"{sloped / forward:.1f} forward runs", "4")
    assert difference < 5e-3


def pygrt():
    if not grt_peer.PROGRAM:
        print("skipped: PyGRT's grt is not on the PATH, so it is not compared")
        return
    shot = np.arange(10, 57, 2.0), 512, 0.002
    slow, expected = best_time(lambda: grt_peer.velocities(*shot), 1)
    seconds, ours = best_time(lambda: {c: grt_peer.ours(*shot, c) for c in expected})
    difference = max(
        (np.linalg.norm(ours[c] - true, axis=1) / np.linalg.norm(true, axis=1)).max()
        for c, true in expected.items()
    )
    report("three components of a shot, one core", f"{seconds:.3f} s")
    report("  PyGRT", f"{slow:.1f} s, {slow / seconds:.0f}×")
    report("  worst trace's RMS difference", f"{difference:.1e}")
    assert difference < 0.03


def prototype(data, folder):
    """The NumPy and C++ prototype beside the shared data, if it can be built."""
    source = data.parent / "prototypes"
    if not (source.is_dir() and shutil.which("g++")):
        print("skipped: the prototype or g++ is missing, so it is not compared")
        return None
    os.environ["LAYERED_KERNEL"] = library = f"{folder}/kernel.so"
    flags = "-Ofast -march=native -shared -fPIC -lmvec".split()
    subprocess.run(["g++", source / "layered_kernel.cpp", *flags, "-o", library])
    script = shutil.copy(source / "layered_fit.py", folder)
    spec = importlib.util.spec_from_file_location("layered_fit", script)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))

    def run():
        survey = sb.read(data / "field/wghs")
        curve = sb.masw.pick(survey, threads=1)
        start, picks = sb.masw.invert(curve, threads=1), curve.dropna("frequency")
        fit = module.Fit(survey, damp=2)
        fit.final, random = 3, np.random.default_rng(0)
        speeds = np.interp(fit.f, picks.frequency, picks.velocity)
        best, _ = fit.invert(np.interp(fit.z0, start.depth, start.vs), speeds, random)
        return fit.profile(best, random)

    return run


def whole_job(data):
    def ours():
        return sb.masw.invert_records(sb.read(data / "field/wghs"), threads=1)

    with tempfile.TemporaryDirectory() as folder:
        theirs = prototype(data, folder)
        rounds = [
            (best_cpu_time(ours, 2), theirs and best_cpu_time(theirs, 1))
            for _ in range(3)
        ]
        job = ("-m", "seisbridge", "masw", data / "field/wghs", "-o", Path(folder))
        wall, megabytes = min(run_alone(*job) for _ in range(3))
    seconds, profile = min((each[0] for each in rounds), key=lambda run: run[0])
    report("wghs, reading to profile on one core", f"{seconds:.2f} s")
    if theirs:
        slow, other = min((each[1] for each in rounds), key=lambda run: run[0])
        report("  the prototype", f"{slow:.1f} s, {slow / seconds:.1f}×", "3×")
        top = other.vs.sel(depth=slice(15))
        average = len(top) / (1 / top).sum() / profile.vs_average.interp(depth=15)
        report("  its time-average Vs to 15 m over ours", f"{float(average):.3f}")
    report(
        "  seisbridge masw, with its figure",
        f"{wall:.1f} s, {megabytes:.0f} MB",
        "600 MB",
    )


def blows(data):
    field = field_sites.wghs(data)
    columns = field.geometry[["source_x", "receiver_x", "delay"]]
    geometry = {name: np.tile(values, 10) for name, values in columns.items()}
    many = sb.Survey(np.tile(field.data, (10, 1)), field.dt, geometry)
    one, ten = (
        best_cpu_time(lambda: sb.masw.invert_records(each, threads=1), 2)[0]
        for each in (field, many)
    )
    report("  ten times the blows", f"{ten / one:.1f}× the time", "12×")


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    whole_job(data_folder())
    blows(data_folder())
    kernel()
    pygrt()
