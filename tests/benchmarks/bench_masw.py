"""Dispersion curves beside disba, images beside NumPy, and the whole wghs job."""

import json
import subprocess
import sys
import tempfile
import warnings

import numpy as np
import pandas as pd

import field_sites
import profiles
import seisbridge as sb
import wavefield
from measure import best_time, data_folder, peer, report, run_alone
from numpy_imaging import FREQUENCY, VELOCITY, phase_shift

FIRST_CALL = """
import time; start = time.perf_counter()
import seisbridge as sb; imported = time.perf_counter()
sb.dispersion.phase_velocity([10], [5], [400, 900], [200, 450], [1800, 2000])
print(imported - start, time.perf_counter() - imported)
"""


def dispersion(data):
    given = json.loads((data / "reference/timing_models.json").read_text())
    frequency = np.array(given["frequency_hz"])
    names = ("thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3")
    models = [np.array([model[name] for model in given["models"]]) for name in names]
    count = len(models[0])

    def ours(models, threads):
        return sb.dispersion.phase_velocity(frequency, *models, threads=threads)

    seconds, curves = best_time(lambda: ours(models, 1), 30)
    report("dispersion, a curve on one core", f"{1e6 * seconds / count:.1f} µs")
    many = [np.tile(each, (100, 1)) for each in models]
    one, two = (best_time(lambda: ours(many, threads), 9)[0] for threads in (1, 2))
    report("  30,000 models, two cores over one", f"{one / two:.2f}×", "1.8×")
    if disba := peer("disba"):

        def theirs():
            solvers = (disba.PhaseDispersion(*m) for m in np.stack(models, 1) / 1e3)
            return np.array([s(1 / frequency[::-1]).velocity[::-1] for s in solvers])

        slow, expected = best_time(theirs, 3)
        report("  disba", f"{1e6 * slow / count:.0f} µs, {slow / seconds:.0f}×", "20×")
        difference = abs(curves / (1e3 * expected) - 1).max()
        report("  largest relative difference", f"{difference:.1e}")
        assert difference < 1e-4


def imaging(data):
    field = field_sites.wghs(data)
    after_shot = field.with_data(field.data[:, 500:], delay=0.0)
    geometry = after_shot.geometry[["source_x", "receiver_x"]]
    repeated = {name: np.tile(values, 10) for name, values in geometry.items()}
    survey = sb.Survey(np.tile(after_shot.data, (10, 1)), field.dt, repeated)
    shots = [(shot.data, shot.offset) for shot in survey.shots()]
    axes = {"frequency": FREQUENCY, "velocity": VELOCITY}
    seconds, image = best_time(lambda: sb.masw.image(survey, threads=1, **axes), 9)
    slow, expected = best_time(
        lambda: np.mean([phase_shift(*shot, survey.dt) for shot in shots], axis=0), 3
    )
    count = len(shots)
    report("phase shift, a shot on one core", f"{1e3 * seconds / count:.3f} ms")
    report("  NumPy", f"{1e3 * slow / count:.2f} ms, {slow / seconds:.1f}×", "4×")
    difference = abs(image.values - expected).max()
    report("  largest difference of power", f"{difference:.1e}")
    assert difference < 1e-4


def whole_job(data):
    times = [
        subprocess.check_output([sys.executable, "-c", FIRST_CALL]).split()
        for _ in range(3)
    ]
    report(
        "import, then the first call",
        "{:.2f} s, {:.2f} s".format(*np.array(times, float).min(0)),
    )
    with tempfile.TemporaryDirectory() as folder:
        job = ("-m", "seisbridge", "masw", data / "field/wghs", "-o", folder)
        job += ("--method", "curve")
        seconds, megabytes = min(run_alone(*job) for _ in range(3))
    report(
        "seisbridge masw by the curve", f"{seconds:.1f} s, {megabytes:.0f} MB", "500 MB"
    )
    files = data / "field/wghs"
    seconds, _ = best_time(lambda: sb.masw.invert(sb.masw.pick(sb.read(files))), 3)
    report("  read, pick and invert in a running session", f"{seconds:.2f} s")


def accuracy(data):
    published = pd.read_csv(data / "field/wghs/published_picks.csv")
    curve = sb.masw.pick(field_sites.wghs(data))
    picked = curve.velocity.dropna("frequency")
    ours = picked.interp(frequency=published["frequency_hz"].values)
    error = abs(ours / published["velocity_m_s"].values - 1).median()
    band = "{:.1f} to {:.1f} Hz".format(*picked.frequency.values[[0, -1]])
    report("wghs against the published picks", f"{error:.1%}, {band}", "3%")
    report("  misfit of the profile", f"{sb.masw.invert(curve).misfit:.2f}")
    for number in range(4):
        worst = []
        for gather in ("*", "46m_2m_-10m", "46m_2m_-20m", "60m_Xm_-10m"):
            curve = sb.masw.pick(field_sites.fe_synthetic(data, number, gather))
            profile = sb.masw.invert(curve)
            error, _ = profiles.scores(profile, field_sites.fe_model(data, number))
            worst.append(f"{abs(error).max():.1%}" + "!" * bool(profile.doubts))
        title = f"finite-element model {number}: worst time-average Vs (! warned)"
        report(title, " ".join(worst), "5%")
    models = [profiles.random_model(profiles.KINDS[n % 4], n) for n in range(50)]
    noisy = [profiles.curve_of(model, seed=n) for n, model in enumerate(models)]
    offsets = [near + 2.0 * np.arange(24) for near in (6, 12, 20)]
    recorded = [sb.masw.pick(wavefield.survey(model, offsets)) for model in models[:24]]
    for what, curves, method in (
        ("50 random profiles, 2% noise", noisy, "monte-carlo"),
        ("  by least squares", noisy, "least-squares"),
        ("24 of them from full wavefields", recorded, "monte-carlo"),
    ):
        found = (sb.masw.invert(curve, method=method) for curve in curves)
        errors, hits = zip(*map(profiles.scores, found, models))
        error = np.median([np.median(abs(each)) for each in errors])
        held = np.mean([each.mean() for each in hits])
        report(what, f"error {error:.1%}, band holds {held:.0%}", "4%, 80-97%")


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    for benchmark in (whole_job, dispersion, imaging, accuracy):
        benchmark(data_folder())
