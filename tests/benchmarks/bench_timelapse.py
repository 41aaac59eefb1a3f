"""Virtual data and time-lapse images: accuracy, and speed beside full tomography."""

import time
import warnings

import numpy as np
import xarray as xr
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
    repeat_blows,
)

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
    series, seconds = TimeLapse(surveys[0]), []
    for survey in surveys[1:]:
        start = time.perf_counter()
        image = series.update(survey)
        seconds.append(time.perf_counter() - start)
    found = f"{sum(seconds):.1f} s; the slowest {max(seconds):.2f} s"
    report(f"Vp and Vs of all {SURVEYS} dune surveys from records", found, "180 s each")
    true = (truth.isel(time=-1) / truth.isel(time=0) - 1).interp(z=image.z, x=image.x)
    found = [round(correlation(image, true[name], name), 2) for name in ("vp", "vs")]
    report("  last survey: correlation of the changes of Vp and Vs", found)


def elastic_survey(vp, vs, seed):
    """With a 60 Hz blow, trigger errors, and noise of 0.6% of a typical peak."""
    random = np.random.default_rng(seed)
    phase = 2 * np.pi * 60 * 5e-4 * np.arange(200)
    blow = np.convolve(phase * np.exp(-phase / 2) * np.sin(phase), np.hanning(9))
    rest = {"density": 1700 + 0 * vp, "qp": 40 + 0 * vp, "qs": 25 + 0 * vp}
    model = xr.Dataset({"vp": vp, "vs": vs, **rest})
    timing = {"frequency": 60, "duration": 0.36, "dt": 5e-4}
    made = sb.modelling.elastic(model, SHOTS, RECEIVERS, wavelet=blow, **timing)
    noise = random.normal(0, 0.006 * np.median(abs(made.data).max(1)), made.data.shape)
    delay = random.normal(-1e-3, 2e-4, len(SHOTS)).repeat(len(RECEIVERS))
    geometry = made.geometry[["source_x", "receiver_x"]].assign(delay=delay)
    return sb.Survey(made.data + noise, made.dt, geometry)


def full_wavefields():
    z, x = np.arange(-11.9375, 0, 0.125), np.arange(-1.9375, 38, 0.125)
    depth = xr.DataArray(-z[:, None] + 0 * x, {"z": z, "x": x})
    vp = xr.where(depth < 4, 330 + 45 * depth, 1100 + 30 * depth)
    vs = xr.where(depth < 4, 180 + 25 * depth, 550 + 15 * depth)
    series = TimeLapse(elastic_survey(vp, vs, 0))
    first = series.result.vs[0]
    miss = abs(first / vs.interp(z=first.z, x=first.x) - 1).median()
    report("finite differences: median error of the baseline's Vs", f"{miss:.0%}")
    cases = [(0, 0, 0), (0.12, 0, 0), (0, -0.1, 0), (0, -0.1, 1), (0.12, -0.3, 0)]
    for seed, (p, s, top) in enumerate(cases, 1):
        where = patch(vp, top=top)
        image = series.update(
            elastic_survey(vp * (1 + p * where), vs * (1 + s * where), seed)
        )
        inside = patch(image, top=top)
        for name, true in (("vp", p), ("vs", s)):
            change = image[f"{name}_change"]
            mean = (change / (image[name] - change)).where(inside > 0).mean()
            peak = (abs(change) / image[f"{name}_noise"]).max()
            found = f"{mean:+.1%}, peak {peak:.1f} floors"
            if true:
                found += f", correlation {correlation(image, true * inside, name):.2f}"
            report(f"  Vp {p:+.0%}, Vs {s:+.0%} from {top} m down: {name}", found)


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
