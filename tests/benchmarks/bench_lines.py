"""A 45-line land-streamer survey, and what the real lines give."""

import itertools
import resource
import time
import warnings

import numpy as np
import xarray as xr

import field_sites
import line_sites
import lines
import seisbridge as sb
from measure import best_time, data_folder, report
from numpy_imaging import phase_shift


def timed(function, *arguments, **options):
    start = time.perf_counter()
    answer = function(*arguments, threads=2, progress=False, **options)
    return time.perf_counter() - start, answer


def whole_survey():
    survey, _ = sb.synthetic.landstreamer(lines=45)
    picking, curves = timed(sb.masw.pick_line, survey)
    transforming, transformed = timed(sb.wd.transform, curves)
    inverting, _ = timed(sb.masw.invert_line, curves, start=transformed)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    window = survey.data[:24], survey.offset[:24], survey.dt
    count = curves.sizes["station"]
    baseline = 10 * count * best_time(lambda: phase_shift(*window), 200)[0]
    report(f"baseline: NumPy images ten shots for {count} windows", f"{baseline:.0f} s")
    for what, seconds, target in (
        ("picking", picking, "8×"),
        ("records to Vs and Vp", picking + transforming, "2×"),
        ("laterally constrained inversion", inverting, "1×"),
    ):
        report(what, f"{seconds:.1f} s, {baseline / seconds:.1f}×", target)
    traces = survey.data.nbytes / 2**20
    report("peak memory", f"{peak:.0f} MB", f"{traces + 1024:.0f} MB")
    return survey, curves


def tenfold(survey, curves):
    few = survey[survey.geometry["line"] <= 4]
    many = survey[survey.geometry["line"] <= 40]
    small, large = (
        min(timed(sb.masw.pick_line, s)[0] for _ in "12") for s in (few, many)
    )
    report("ten times the lines: picking, 4 to 40", f"{large / small:.1f}×", "12×")
    copies = [
        curves.assign_coords(
            y=curves.y.variable + 225 * n, line=curves.line.variable + 45 * n
        )
        for n in range(10)
    ]
    larger = xr.concat(copies, "station")
    for step in (sb.wd.transform, sb.masw.invert_line):
        pair = (
            (curves, larger)
            if step is sb.wd.transform
            else (curves.isel(station=slice(560)), curves.isel(station=slice(5600)))
        )
        small, large = (timed(step, each)[0] for each in pair)
        sizes = " to ".join(str(len(set(each.line.values))) for each in pair)
        report(f"  {step.__name__}, {sizes}", f"{large / small:.1f}×", "12×")


def percent(values):
    return f"{100 * np.median(abs(values)):.1f}%"


def accuracy():
    curves, truth = lines.streamer_curves()
    error = abs(lines.errors(curves, truth, "velocity"))
    report("one line: median error of the picks", percent(error), "1.5%")
    report("  picks beyond 5%", percent((error > 0.05).mean()), "3%")
    transformed, section = lines.streamer_transform(), sb.masw.invert_line(curves)
    anchored = sb.wd.transform(curves, anchor=truth.vp.isel(station=90))
    for what, result, name, target in (
        ("Vs by W/D", transformed, "vs_average", "3%"),
        ("Vs by LCI", section, "vs_average", "3%"),
        ("Vp, anchored", anchored, "vp_average", "5%"),
        ("Vp, not anchored", transformed, "vp_average", ""),
    ):
        report(
            f"  time-average {what}", percent(lines.errors(result, truth, name)), target
        )
    report(
        "  bedrock depth by LCI", percent(lines.bedrock_errors(section, truth)), "15%"
    )


def full_wavefields(seeds=range(21, 27)):
    """The band was tuned on seeds 1 to 6 and 11 to 16."""
    rows = {kind: [] for kind in (*line_sites.FLAT, *line_sites.UNEVEN)}
    for kind, seed in itertools.product(rows, seeds):
        survey, truth = line_sites.line(kind, seed)
        curves = sb.masw.pick_line(survey, step=3)
        if (curves.reason == "").any():
            rows[kind].append(line_sites.scores(sb.masw.invert_line(curves), truth))
    for kind, scores in {**rows, "all": sum(rows.values(), [])}.items():
        of = {name: np.concatenate([s[name] for s in scores]) for name in scores[0]}
        report(
            f"full wavefields, {kind}",
            f"held {of['held'].mean():.0%}, far outside {of['gross'].mean():.1%}, "
            f"RMS {np.sqrt(np.mean(of['error'] ** 2)):.2f}, "
            f"band {np.median(of['width']):.2f}, reach {np.median(of['reach']):.0f} m",
            "held 90%" * (kind == "all"),
        )


def real_lines(data):
    for name in ("danube", "fontaines"):
        survey = getattr(field_sites, name)(data)
        curves = sb.masw.pick_line(survey)
        report(f"{name}: windows picked", percent((curves.reason == "").mean()))
        for what, pair in (
            (
                "forward against reverse",
                map(sb.masw.pick_line, lines.both_ways(survey)),
            ),
            (
                "windows against CMPCC",
                (curves, sb.masw.pick_line(survey, gather="cmpcc")),
            ),
        ):
            difference = lines.disagreement(*pair)
            far = percent((difference > 0.15).mean())
            report(f"  {what}", f"median {percent(difference)}, {far} beyond 15%")
        report(
            "  median LCI misfit", f"{sb.masw.invert_line(curves).misfit.median():.2f}"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    tenfold(*whole_survey())
    accuracy()
    full_wavefields()
    real_lines(data_folder())
