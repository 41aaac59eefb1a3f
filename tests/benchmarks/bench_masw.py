"""Dispersion curves beside disba, images beside NumPy, and the whole wghs job."""

import json
import subprocess
import sys
import tempfile

import numpy as np

import field_sites
import seisbridge as sb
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
    report("  largest difference of power", f"{abs(image.values - expected).max():.1e}")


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
        seconds, megabytes = min(run_alone(*job) for _ in range(3))
    report("seisbridge masw on wghs", f"{seconds:.1f} s, {megabytes:.0f} MB", "500 MB")
    files = data / "field/wghs"
    seconds, _ = best_time(lambda: sb.masw.invert(sb.masw.pick(sb.read(files))), 3)
    report("  read, pick and invert in a running session", f"{seconds:.2f} s")


if __name__ == "__main__":
    for benchmark in (whole_job, dispersion, imaging):
        benchmark(data_folder())
