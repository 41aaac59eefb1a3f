"""How well waveform inversion gives the ground under a line, and predicts real shots.

It also draws the README's figure, as artifacts/waveform.png.
"""

import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import field_sites
import hard_sites
import seisbridge as sb
import waveform_lines as lines
from measure import data_folder, report

# No setting was chosen with these seeds in view.
SEEDS, LAYERED_SEEDS = (301, 302, 303), range(82_000, 82_012)
TARGETS = {"lens": "0.05", "crust": "0.09", "channel": "0.18"}
TITLES = {
    "lens": "a soft lens",
    "crust": "a stiff crust",
    "channel": "a channel in rock",
}


def scored(kind, model, survey):
    section = sb.waveform.invert(survey)
    row = {"kind": kind, **lines.scores(section, model), "verdict": section.verdict}
    start = section.assign(vs=section.vs_start)
    row["start"] = lines.scores(start, model)["vs"]
    if kind == "channel":
        row["depth"] = np.divide(*lines.channel_depth(section, model)) - 1
    return row, section


def each(values, form):
    return ", ".join(format(value, form) for value in values)


def describe(table):
    report(
        "  the band holds, of resolved cells to 12 m",
        f"{table.held_top.mean():.0%}",
        "80–97%",
    )
    report("  the same at all depths", f"{table.held.mean():.0%}", "80–97%")
    report(
        "  on the worst and the best line",
        each([table.held.min(), table.held.max()], ".0%"),
    )
    report("  its median width", f"±{table.width.median() / 2:.0%}")
    report(
        "  cells to 12 m with a value, and resolved",
        f"{table.filled.min():.0%}, {table.resolved.mean():.0%}",
    )
    report("  error of ln Vp, median", f"{table.vp.median():.2f}")
    report(
        "  bands of Vp and Qs hold",
        f"{table.vp_held.mean():.0%}, {table.qs_held.mean():.0%}",
    )
    errors = table.qs.abs()
    report(
        "  mean Qs to 8 m, median and worst",
        each([errors.median(), errors.max()], ".0%"),
        "30%",
    )
    report("  verdicts", table.verdict.value_counts().to_dict())


def lines_in_2d():
    rows, shown = [], {}
    for kind in lines.KINDS:
        for seed in SEEDS:
            model = lines.ground(kind, seed)
            row, section = scored(kind, model, lines.records(model, seed))
            rows.append(row)
            shown.setdefault(kind, (model, section))
        own = pd.DataFrame(rows[-len(SEEDS) :])
        report(
            f"{kind}: RMS error of ln Vs to 12 m",
            each(own.vs, ".3f"),
            TARGETS.get(kind, ""),
        )
        report("  of the start", each(own.start, ".3f"))
        report(
            "  the band holds to 12 m; mean Qs to 8 m",
            f"{each(own.held_top, '.0%')}; {each(own.qs, '+.0%')}",
        )
        if kind == "channel":
            report("  its depth", each(own.depth, "+.0%"), "15%")
        if kind == "flat":
            report("  scatter of ln Vs along the line", each(own.lateral, ".3f"))
    print(f"All {len(rows)} lines")
    describe(pd.DataFrame(rows))
    draw({kind: shown[kind] for kind in TITLES})


def layered_lines():
    rows = []
    for seed in LAYERED_SEEDS:
        kind = hard_sites.KINDS[seed % len(hard_sites.KINDS)]
        rows.append(scored(kind, *lines.layered_line(kind, seed))[0])
    table = pd.DataFrame(rows)
    errors = each([table.vs.median(), table.vs.max()], ".3f")
    report(f"{len(table)} rough layered sites, point sources: median, worst", errors)
    describe(table)


def field_lines(data):
    surveys = {
        name: getattr(field_sites, name)(data) for name in ("fontaines", "danube")
    }
    surveys["csiro"] = sb.read(data / "field/csiro")
    surveys["refrapy_slope"] = field_sites.refrapy_slope(data)
    for name, survey in surveys.items():
        section = sb.waveform.invert(survey)
        shares = f"{section.explained_start:.2f}, {section.explained:.2f}"
        report(f"{name}: left-out shots explained, before and after", shares)
        target = "8%" * (name == "fontaines")
        report(
            "  odd and even shots differ by", f"{section.halves_difference:.1%}", target
        )
        reach = f"{section.depth_of_investigation.median():.0f} m"
        report("  depth of investigation; verdict", f"{reach}; {section.verdict}")
        if name == "fontaines":
            quick = by_the_quick_path(survey)
            ratio = f"{quick:.2f}, {float(section.explained) / quick:.1f}×"
            report("  explained by the constrained inversion", ratio, "3×")


def by_the_quick_path(survey):
    """Its section has seen every shot, and has the tomogram's Vp and a Q of 20."""
    tomogram = sb.refraction.tomography(sb.refraction.pick(survey))
    profiles = sb.masw.invert_line(sb.masw.pick_line(survey), vp=tomogram)
    section = sb.waveform.invert(survey, start=profiles, stages=1, iterations=2)
    return float(section.explained_start)


def draw(pairs):
    figure, rows = plt.subplots(
        len(pairs), 2, figsize=(11, 5.6), sharex=True, sharey=True, layout="constrained"
    )
    for (left, right), (kind, (model, section)) in zip(rows, pairs.items()):
        found, truth = lines.compared(section, model, 14)
        style = {"vmin": truth.vs.min(), "vmax": truth.vs.max(), "rasterized": True}
        left.pcolormesh(truth.x, -truth.z, truth.vs, **style)
        drawn = right.pcolormesh(
            found.x, -found.z, found.vs.where(found.resolved > 0.5), **style
        )
        figure.colorbar(drawn, ax=right, label="Vs (m/s)", pad=0.02, aspect=10)
        left.set(title=f"The truth: {TITLES[kind]}", ylabel="Depth (m)", ylim=(14, 0))
        right.set_title(
            f"Recovered; it predicts {section.explained:.0%} of left-out shots"
        )
    for ax in rows[-1]:
        ax.set_xlabel("Distance (m)")
    folder = Path(__file__).parents[2] / "artifacts"
    figure.savefig(folder / "waveform.png", dpi=110)


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    lines_in_2d()
    layered_lines()
    field_lines(data_folder())
