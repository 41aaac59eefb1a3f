"""Virtual data and time-lapse images: accuracy, and speed beside full tomography."""

import copy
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
from measure import best_cpu_time, best_time, data_folder, report
from time_lapse_models import (
    BACKGROUNDS,
    above_floor,
    correlation,
    exact_picks,
    noisy,
    patch,
    repeat_blows,
)
from time_lapse_sites import SITES, Change, as_recorded, box_scores

import seisbridge as sb
from seisbridge.interferometry import (
    TimeLapse,
    time_lapse,
    virtual_picks,
    virtual_shots,
)

SURVEYS = 90


def virtual_data():
    for name in MODELS:
        times = layered_times(name)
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
        centres = (17.75, 11.25, 14.25, 24.75)
        after = [exact_picks(vp * (1 + 0.12 * patch(vp, x))) for x in centres]
        found = {False: [], True: []}
        for first in range(200, 250, 10):
            baseline = noisy(before, first)
            tomogram = sb.refraction.tomography(baseline, cell_width=0.5, depth=16)
            for virtual, scores in found.items():
                series = TimeLapse(baseline, tomogram=tomogram, virtual=virtual)
                for seed, (x, picks) in enumerate(zip(centres, after), first + 1):
                    image = series.update(noisy(picks, seed))
                    scores.append(correlation(image, patch(image, x)))
        for virtual, scores in found.items():
            what = (
                f"+12% patch in {name}, {'with virtual' if virtual else 'real'} picks"
            )
            passed = f"{sum(score >= 0.75 for score in scores)} of {len(scores)} pass"
            summary = f"mean {np.mean(scores):.2f}, least {min(scores):.2f}; {passed}"
            report(what, summary, "" if virtual else "0.75")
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
        noisy(
            before.assign(time=before.time + share * (after.time - before.time)), seed
        )
        for seed, share in enumerate(np.linspace(0, 1, SURVEYS + 1))
    ]
    full = virtual_picks(picks[-1])
    grid = {"cell_width": 0.5, "depth": 16, "threads": 1}
    scratch, _ = best_time(lambda: sb.refraction.tomography(full, **grid), 3)
    report("tomography of 72 x 72 times from scratch, same grid", f"{scratch:.3f} s")
    for virtual, what in ((True, "72 x 72 times"), (False, "6 x 72 real picks")):
        series, seconds = TimeLapse(picks[0], virtual=virtual, threads=1), []
        for monitor in picks[1:]:
            start = time.perf_counter()
            series.update(monitor)
            seconds.append(time.perf_counter() - start)
        found = f"{np.mean(seconds):.3f} s, {np.mean(seconds) / scratch:.2f} of that"
        report(f"mean update from {what}", found, "0.33")
        found = f"{sum(seconds):.1f} s; the slowest {max(seconds):.2f} s"
        report(f"  all {SURVEYS} surveys, noise floors included", found)


def records():
    surveys, truth = sb.synthetic.dune_monitoring(monitors=SURVEYS, softening=0.3)
    series, seconds = TimeLapse(surveys[0], waveform=False), []
    for survey in surveys[1:]:
        start = time.perf_counter()
        image = series.update(survey)
        seconds.append(time.perf_counter() - start)
    found = f"{sum(seconds):.1f} s; the slowest {max(seconds):.2f} s"
    report(f"Vp and Vs of all {SURVEYS} dune surveys from records", found, "180 s each")
    true = (truth.isel(time=-1) / truth.isel(time=0) - 1).interp(z=image.z, x=image.x)
    found = [round(correlation(image, true[name], name), 2) for name in ("vp", "vs")]
    report("  last survey: correlation of the changes of Vp and Vs", found)


LATER = 1 / 1.31 - 1
CHANGES = {
    "dune": [
        Change(),
        Change(0.12, -0.33, (41, 53), (0, 2)),
        Change(0.12, -0.33, (16, 26), (0, 2), density=0.1, quality=-0.4),
        Change(0.1, 0, (8, 20), (0, 3)),
        Change(0, -0.1, (44, 54), (2, 5)),
        Change(-0.15, 0.15, (22, 34), (0, 3)),
        Change(LATER, LATER),
        Change(0.35, 0.35, (-99, 30), (0, 8)),
        Change(-0.4, -0.4, down=(0, 8)),
    ],
    "hillside": [
        Change(),
        Change(0.12, -0.33, (26, 34), (0, 1.5)),
        Change(0, 0.15, (12, 20), (0, 2)),
        Change(0.6, -0.08, down=(2, 5)),
        Change(LATER, LATER),
    ],
    "tank": [Change(), Change(0.12, -0.33, (18, 28), (0, 2)), Change(LATER, LATER)],
}


def full_wavefields(ways=({}, {"waveform": False})):
    for name, site in SITES.items():
        still = site.records(Change())
        begun = [TimeLapse(as_recorded(still, 100), threads=1, **way) for way in ways]
        for seed, change in enumerate(CHANGES[name], 101):
            survey = as_recorded(site.records(change), seed)
            print(name, change)
            for series in begun:
                update = copy.deepcopy(series).update
                seconds, image = best_cpu_time(lambda: update(survey), 1)
                found = [summary(image, field, site, change) for field in ("vp", "vs")]
                way = "waveform" if image.get("by_waveform") else "rays"
                report(f"  {way}, {image.verdict}, {seconds:.1f} s", "; ".join(found))


def summary(image, field, site, change):
    mean, over, false = box_scores(image, field, site, change)
    wrong = f"{len(false)} false to {false.max(initial=0):.0%}"
    return f"{field} {mean:+.1%}, {over:.0%} over the floor, {wrong}"


def real_repeats():
    blows = repeat_blows(data_folder())
    result = time_lapse(blows[0], blows[1:]).isel(time=slice(1, None))
    for name in ("vp", "vs"):
        floor = result[f"{name}_noise"]
        peak = (abs(result[f"{name}_change"]) / floor).max()
        found = f"peak {peak:.2f} floors; floor {(floor / result[name]).median():.1%}"
        report(f"wghs, 4 repeats of 6 real blows: {name}", found, "under 1")


warnings.simplefilter("ignore", sb.DataWarning)
virtual_data()
recovery()
speed()
records()
full_wavefields()
real_repeats()
for method, score in fontaines_scores(data_folder()).items():
    found = f"{score['within']:.1%} within 3 ms, RMS {1e3 * score['rms']:.2f} ms"
    report(f"fontaines, {score['count']} picks from 6 shots, {method}", found, "97%")
