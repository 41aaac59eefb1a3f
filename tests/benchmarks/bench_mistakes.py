"""Field mistakes: how many are cured, flagged or missed, and what the checks cost."""

import tempfile
import warnings

import numpy as np
import pandas as pd

import field_sites
import hard_sites
import mistake_study as study
import mistakes
import profiles
import refraction_wavefields as wavefields
import seisbridge as sb
from measure import best_cpu_time, data_folder, report, run_alone

# No setting was chosen with these seeds in view.
SEED = 60_000
FEET = {mistakes.wrong_unit: (1 / 0.3048,)}


def synthetic(number):
    kind = hard_sites.KINDS[number % len(hard_sites.KINDS)]
    return hard_sites.records(
        hard_sites.random_site(kind, SEED + number), SEED + number
    )


def cases(data):
    """(job, site, records): spreads give a profile, and lines a section."""
    fontaines = field_sites.fontaines(data)
    real = {
        "wghs": field_sites.wghs(data),
        "usf": sb.read(data / "field/usf"),
        "csiro": sb.read(data / "field/csiro"),
        "refrapy_slope": field_sites.refrapy_slope(data),
        "fontaines": fontaines[fontaines.geometry["trigger_ok"] == 1],
        "danube": field_sites.danube(data),
    }
    made = {kind: synthetic(n) for n, kind in enumerate(hard_sites.KINDS)}
    for name, survey in {**real, **made}.items():
        if name in ("fontaines", "danube"):
            yield study.vs30_of_line, name, survey
        else:
            yield study.vs30_of_records, name, survey
            yield study.vs30_of_curve, name, survey
        if name in real:
            yield study.tomogram, name, survey
    # The first arrivals of the sites above are under their noise.
    for speed in (wavefields.layer, wavefields.gradient):
        yield study.tomogram, speed.__name__, wavefields.line(speed, q=40)


def outcomes(data):
    tables, feet = [], []
    for number, (job, site, survey) in enumerate(cases(data)):
        table = study.study(job, survey, SEED + number)
        counts = table["outcome"].value_counts().reindex(study.OUTCOMES, fill_value=0)
        report(f"{job.__name__}, {site} ({table['sound'][0]})", counts.tolist())
        tables.append(table.assign(job=job.__name__, site=site))
        if job is study.vs30_of_curve:
            feet.append(study.study(job, survey, SEED, FEET))
    table = pd.concat(tables, ignore_index=True)
    good = table[table["sound"] == "good"]
    print(f"\nWhere the sound records are good ({len(good)} of {len(table)} runs):")
    counts = pd.crosstab(good["mistake"], good["outcome"], margins=True)
    print(counts.reindex(columns=study.OUTCOMES, fill_value=0).to_string())
    wrong = table[table["outcome"] == "silently wrong"]
    report("silently wrong in all", len(wrong), "0")
    print(
        wrong.to_string(index=False) if len(wrong) else "", end="\n" * bool(len(wrong))
    )
    kept = table[table["outcome"].isin(["cured", "harmless"])]
    report("  the most that a good answer moved", f"{kept['moved'].max():.1%}", "10%")
    rough = (kept["rms"] > study.MOST_MOVED).sum()
    report("  good tomograms that moved more in RMS over the cells", rough)
    missed = (pd.concat(feet)["outcome"] == "silently wrong").sum()
    report("feet given as metres, and no header to say so", f"{missed} of {len(feet)}")


def sound_sites(data):
    surveys = [synthetic(number) for number in range(6, 66)]
    for title, method in (("curves", sb.masw.pick), ("fits", sb.masw.invert_records)):
        share = np.mean([method(survey).verdict == "good" for survey in surveys])
        report(f"60 sound synthetic sites: good {title}", f"{share:.0%}", "90%")


def unseen_ground(data):
    seeds = range(SEED, SEED + 100)
    families = {
        "": [profiles.random_model(profiles.KINDS[n % 4], n) for n in seeds],
        "  of another generator, ": [
            hard_sites.random_site(hard_sites.KINDS[n % 3], n)[:4] for n in seeds
        ],
    }
    for title, models in families.items():
        for third in ("lowest", "highest"):
            held, width = profiles.vs30_band_of_cut_curves(models, third)
            report(
                f"{title}100 curves' {third} third: the Vs30 band holds",
                f"{held:.0%}, and spans a factor of {width:.2f}",
                "80-97%",
            )


def cost(data):
    """Each job is timed as it runs without them."""
    wghs, line = field_sites.wghs(data), field_sites.danube(data)
    slope, masw, refraction = field_sites.refrapy_slope(data), sb.masw, sb.refraction
    jobs = {
        "wghs, records": (wghs, masw.invert_records, lambda profile: profile),
        "wghs, curve": (wghs, masw.pick, masw.invert),
        "danube, section": (line, masw.pick_line, masw.invert_line),
        "refrapy_slope, tomogram": (slope, refraction.pick, refraction.tomography),
    }
    for title, (survey, first, second) in jobs.items():
        job, _ = best_cpu_time(lambda: second(first(survey, check=False)), 3)
        checks, _ = best_cpu_time(lambda: sb.quality.check(survey), 9)
        share = f"{checks * 1e3:.0f} ms, {checks / job:.1%}"
        report(f"the checks' cost in a notebook: {title}", share, "10%")
    with tempfile.TemporaryDirectory() as folder:
        command = "-m", "seisbridge", "masw", data / "field/wghs", "-o", folder
        checked, bare = np.min(
            [
                [run_alone(*command, flag)[0] for flag in ("--check", "--no-check")]
                for _ in range(5)
            ],
            axis=0,
        )
    report("  in `seisbridge masw`, with compiling", f"{checked / bare - 1:.1%}", "10%")


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    for benchmark in (cost, unseen_ground, sound_sites, outcomes):
        benchmark(data_folder())
