"""Accuracy of the refraction methods, and the speed of tomography beside pyGIMLi."""

import tempfile
import warnings
from pathlib import Path

import field_sites
import numpy as np
import refraction_cases as cases
from measure import data_folder, peer, report, run_alone

import seisbridge as sb
from measure import best_cpu_time

DATA = data_folder()
LARGE = DATA / "reference/pygimli/synthetic_large/picks.sgt"


def speed():
    code = f"import seisbridge as sb; sb.refraction.tomography({str(LARGE)!r})"
    seconds, peak = run_alone("-c", code)
    report(
        "synthetic_large, whole process", f"{seconds:.1f} s, {peak:.0f} MB", "500 MB"
    )
    runs = [
        best_cpu_time(lambda: sb.refraction.tomography(LARGE, threads=1), 1)
        for _ in range(4)
    ]
    ours, tomogram = min(runs, key=lambda run: run[0])
    report("  first call, with start-up, CPU", f"{runs[0][0]:.2f} s")
    report(
        "  later calls, one thread", f"{ours:.2f} s, chi2 {float(tomogram.chi2):.3f}"
    )
    if not (pg := peer("pygimli")):
        return
    pg.setThreadCount(1)
    tt = peer("pygimli.physics.traveltime")
    for name, options in (
        (
            "pyGIMLi's manager with our operator",
            {"fop": sb.gimli.TravelTimeModelling(threads=1)},
        ),
        (f"pyGIMLi {pg.__version__}", {}),
    ):
        manager = tt.TravelTimeManager(tt.load(str(LARGE)), **options)
        settings = {"secNodes": 2, "paraMaxCellSize": 15.0, "maxIter": 10}
        theirs, _ = best_cpu_time(lambda: manager.invert(verbose=False, **settings), 1)
        both = sb.gimli.cross_validate(tomogram, result=manager)
        report(f"  {name}", f"{theirs:.1f} s, chi2 {float(both.chi2_pygimli):.3f}")
    report("  median difference", f"{float(both.median_difference):.1%}")
    report(
        "  speed-up",
        f"{theirs / ours:.0f}x, {theirs / runs[0][0]:.0f}x at first",
        "20x",
    )


def first_breaks():
    for site, survey in (
        ("fontaines", cases.fontaines_as_recorded(DATA)),
        ("refrapy_slope", field_sites.refrapy_slope(DATA)),
    ):
        seconds, picks = best_cpu_time(lambda: sb.refraction.pick(survey, threads=1), 1)
        gap = 1e3 * cases.against_authors(DATA, site, picks)
        found = (
            f"{np.nanmedian(abs(gap)):.2f} ms, {np.mean(abs(gap) <= 5):.1%} within 5"
        )
        report(f"First breaks, {site}", found, "1.5 ms, 85%")
        mistimed = int(sb.refraction.reciprocity(picks).mistimed.sum())
        report(
            "  signed median; mistimed shots; CPU",
            f"{np.nanmedian(gap):+.2f} ms; {mistimed}; {seconds:.1f} s",
        )


def tomography():
    for name, error in cases.forward_errors(DATA).items():
        report(f"Forward error, {name}", f"{1e3 * error:.3f} ms", "0.3 ms")
    for case in "koenigsee_abserr", "jmulda", "example_topo", "synthetic_large":
        ours, theirs, difference = cases.beside_saved_pygimli(DATA, case)
        chi2 = f"{float(ours.chi2):.2f}, {theirs['chi2']:.2f}"
        report(
            f"{case}: chi2, pyGIMLi's; difference", f"{chi2}; {difference:.1%}", "20%"
        )
    errors = cases.synthetic_large_error(DATA, ours)
    report("  error in the top 25 m, pyGIMLi's", "{:.1%}, {:.1%}".format(*errors))


def anisotropy():
    found = {}
    for seed in range(5):
        for name, picks, priors in cases.anisotropy_cases(1.15, seed):
            result = sb.refraction.anisotropy(picks, **priors)
            found.setdefault(name, []).append(float(result.mean_anisotropy))
    for name, ratios in found.items():
        spread = f"{min(ratios):.3f} to {max(ratios):.3f}"
        report(f"Vx/Vz, five seeds: {name}", spread, "1.12 to 1.18")
    for ratio, holes in (1.3, (20, 50, 80)), (1.07, (44,)):
        surveys = [cases.elliptical_survey("layers", ratio, holes, s) for s in range(5)]
        results = [sb.refraction.anisotropy(picks) for picks in surveys]
        ratios = [float(result.mean_anisotropy) for result in results]
        stated = max(float(result.uncertainty) for result in results)
        report(
            f"Vx/Vz of {ratio}, five seeds: layers, holes at x = {holes}",
            f"{min(ratios):.3f} to {max(ratios):.3f}, stated to within {stated:.3f}",
        )
    print(sb.refraction.anisotropy(cases.elliptical_survey("layers")).statement)


def attenuation():
    layers = cases.section(lambda x, depth: np.where(depth < 10, 600, 1800), 122, 20)
    for true in (0.05, 0.02), (0.02, 0.05), (0.1, 0.01):
        survey, exact = cases.absorbing_survey(*true)
        picks = sb.refraction.pick(survey)
        own = sb.refraction.attenuation(survey, picks, sb.refraction.tomography(picks))
        known = sb.refraction.attenuation(survey, exact, layers)
        report(
            f"1/Q of {true}: from the records; with the true Vp",
            "{:.4f}, {:.4f}; {:.4f}, {:.4f}".format(
                *cases.layer_means(own), *cases.layer_means(known, 10)
            ),
            "20%",
        )


def site_command():
    fontaines, slope = DATA / "field/fontaines", DATA / "field/refrapy_slope"
    for arguments in (
        [
            fontaines,
            "--sources",
            fontaines / "shots.csv",
            "--receivers",
            fontaines / "receivers.geo",
        ],
        [slope, "--topography", slope / "topography.txt"],
    ):
        with tempfile.TemporaryDirectory() as folder:
            seconds, _ = run_alone("-m", "seisbridge", "site", *arguments, "-o", folder)
            assert sb.load(Path(folder) / "site.nc").vp_vs.count()
            assert (Path(folder) / "site.png").stat().st_size
        report(f"seisbridge site, {arguments[0].name}", f"{seconds:.0f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    for study in speed, first_breaks, tomography, anisotropy, attenuation, site_command:
        study()
