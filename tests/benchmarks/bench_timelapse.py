"""Virtual times, time-lapse updates beside tomography from scratch, and their accuracy."""

import time
import warnings

import numpy as np
from interferometry_models import (
    MODELS,
    RECEIVERS,
    SHOTS,
    correlations,
    fontaines_scores,
    layered_times,
    six_shots,
    surface_waves,
)
from measure import best_time, data_folder, report
from time_lapse_models import (
    BACKGROUNDS,
    above_floor,
    correlation,
    exact_picks,
    noisy,
    patch,
)

import seisbridge as sb
from seisbridge.interferometry import TimeLapse, time_lapse, virtual_picks, virtual_shots

SURVEYS = 90


def virtual_data():
    for name in MODELS:
        times = layered_times(name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sb.DataWarning)
            full = [virtual_picks(six_shots(times, 3e-4, seed)) for seed in range(20)]
        rms = [1e3 * np.sqrt(np.mean((one.time - times.ravel()) ** 2)) for one in full]
        found = f"{np.mean(rms):.2f} ms, worst {max(rms):.2f}"
        report(f"virtual times, {name}, RMS over 20 seeds", found, "0.7 ms")
    true = surface_waves(RECEIVERS, lateral=0.08)
    for higher, target in ((0, "0.95"), (0.5, "0.9")):
        ends = surface_waves(SHOTS[[0, -1]], higher, 0.08)
        seconds, gathers = best_time(lambda: virtual_shots(ends), 3)
        found = f"{correlations(gathers, true).mean():.3f} in {seconds:.2f} s"
        report(f"72 virtual gathers, higher mode {higher}: correlation", found, target)


def recovery():
    for name, vp in BACKGROUNDS.items():
        before = exact_picks(vp)
        centres = (17.75, 11, 14)
        after = [exact_picks(vp * (1 + 0.12 * patch(vp, x))) for x in centres]
        baseline = noisy(before, 0)
        tomogram = sb.refraction.tomography(baseline)
        for virtual in (False, True):
            series = TimeLapse(baseline, tomogram=tomogram, virtual=virtual)
            found = [
                correlation(series.update(noisy(picks, seed)), patch(tomogram, x))
                for seed, (x, picks) in enumerate(zip(centres, after), 1)
            ]
            what = f"+12% patch in {name}, {'with virtual' if virtual else 'real'} picks"
            report(what, np.round(found, 2), "" if virtual else "0.75")
        alarms = 0
        for first in range(100, 160, 12):
            quiet = [noisy(before, first + step) for step in range(11)]
            result = time_lapse(quiet[0], quiet[1:], tomogram=tomogram)
            alarms += int(above_floor(result).any(["z", "x"]).sum())
        report("  no change: surveys with any cell above the floor", f"{alarms} of 50")


def speed():
    vp = BACKGROUNDS["sand on rock"]
    before, after = exact_picks(vp), exact_picks(vp * (1 + 0.12 * patch(vp)))
    picks = [
        noisy(before.assign(time=before.time + share * (after.time - before.time)), seed)
        for seed, share in enumerate(np.linspace(0, 1, SURVEYS + 1))
    ]
    full = virtual_picks(picks[-1])
    scratch, _ = best_time(lambda: sb.refraction.tomography(full), 3)
    report("tomography of 72 x 72 times from scratch", f"{scratch:.3f} s")
    for virtual, what in ((True, "72 x 72 times"), (False, "6 x 72 real picks")):
        series, seconds = TimeLapse(picks[0], virtual=virtual), []
        for monitor in picks[1:]:
            start = time.perf_counter()
            series.update(monitor)
            seconds.append(time.perf_counter() - start)
        found = f"{np.mean(seconds):.3f} s, {np.mean(seconds) / scratch:.2f} of that"
        report(f"mean update from {what}", found, "0.33")
        found = f"{sum(seconds):.1f} s; the slowest {max(seconds):.2f} s"
        report(f"  all {SURVEYS} surveys, noise floors included", found)


def records():
    surveys, _ = sb.synthetic.dune_monitoring(monitors=6)
    series = TimeLapse(surveys[0])
    start = time.perf_counter()
    for survey in surveys[1:]:
        series.update(survey)
    found = f"{(time.perf_counter() - start) / 6:.2f} s"
    report("mean update of Vp and Vs from six shot records", found, "180 s")


virtual_data()
recovery()
speed()
records()
for method, score in fontaines_scores(data_folder()).items():
    found = f"{score['within']:.1%} within 3 ms, RMS {1e3 * score['rms']:.2f} ms"
    report(f"fontaines, {score['count']} picks from 6 shots, {method}", found, "97%")
