"""How well fitted records give the ground, on data from other solvers and the field."""

import warnings

import numpy as np
import pandas as pd

import field_sites
import hard_sites
import profiles
import sabkha_sites
import seisbridge as sb
from measure import data_folder, report

# No setting was chosen with these seeds in view.
SEEDS = range(30_000, 30_096)


def by_the_curve(survey, site):
    try:
        return hard_sites.scores(sb.masw.invert(sb.masw.pick(survey)), site)
    except sb.InputError:
        return {}


def sites():
    rows, curves = [], []
    for seed in SEEDS:
        kind = hard_sites.KINDS[seed % len(hard_sites.KINDS)]
        site = hard_sites.random_site(kind, seed)
        survey = hard_sites.records(site, seed)
        profile = sb.masw.invert_records(survey)
        water = profile.water_table.where(profile.water_table_resolved)
        rows.append(
            {
                **hard_sites.scores(profile, site),
                "kind": kind,
                "good": profile.verdict == "good",
                "wet": np.isfinite(site.water_table),
                "water": abs(float(water) - site.water_table),
            }
        )
        curves.append(by_the_curve(survey, site))
    table, curves = pd.DataFrame(rows), pd.DataFrame(curves)

    def errors(scores):
        return f"{scores.vs.median():.2%}, {scores.vs.quantile(0.9):.2%}"

    report(f"{len(table)} sites: worst Vs, median and 90th", errors(table), "2%, 4%")
    report("  worst with the verdict good", f"{table.vs[table.good].max():.1%}", "8%")
    report("  share with that verdict", f"{table.good.mean():.0%}", "80%")
    report("  the band holds", f"{table.held.mean():.1%}", "80-97%")
    for kind, group in table.groupby("kind"):
        report(f"    {kind}", f"{group.held.mean():.0%}; {errors(group)}", "70%")
    report("  the band's width (median)", f"{table.width.median():.0%}")
    report(
        "  Vp to 10 m, Qs",
        f"{table.vp.median():.1%}, {table.qs.median():.0%}",
        "5%, 25%",
    )
    wet, false = table.water[table.wet], table.water[~table.wet].count()
    found = f"{wet.count()} of {len(wet)}, {wet.median():.2f} m off; {false} false"
    report("  water tables resolved", found)
    alone = (
        f"{errors(curves)}; holds {curves.held.mean():.0%}; Vp {curves.vp.median():.0%}"
    )
    report("  the curve alone", alone)


def finite_elements(data):
    for number in range(4):
        model, worst = field_sites.fe_model(data, number), []
        for gather in field_sites.FE_GATHERS:
            survey = field_sites.fe_synthetic(data, number, gather)
            profile = sb.masw.invert_records(survey)
            fixed = hard_sites.scores(profile.drop_vars("qs"), model)["vs"]
            worst.append(max(fixed, abs(profiles.scores(profile, model)[0]).max()))
        title = f"finite-element model {number}: worst time-average Vs"
        report(title, " ".join(f"{each:.1%}" for each in worst), "5%")


def field(data):
    for name in ("wghs", "usf", "csiro"):
        survey = sb.read(data / "field" / name)
        p = sb.masw.invert_records(survey)
        vs30 = f"Vs30 {p.vs30:.0f} ({p.vs30_low:.0f} to {p.vs30_high:.0f})"
        report(name, f"{p.verdict}, {vs30}, to {p.depth_of_investigation:.0f} m")
        shares = f"{p.explained:.2f}, {p.explained_by_curve:.2f}"
        report("  left-out shots explained; by the curve's profile", shares)
        own = float(abs(p.predicted / p.observed - 1).median())
        report("  fundamental against our picks (median)", f"{own:.1%}")
        if name == "wghs":
            errors = np.quantile(field_sites.wghs_pick_errors(data, p), [0.5, 0.9])
            published = "{:.1%}, {:.1%}".format(*errors)
            report("  against the published picks, median and 90th", published, "3%")
        both = "{:.0%}, {:.0%}, {:.1%}".format(*field_sites.agreement_both_ways(survey))
        report("  both ways: bands overlap, hold the other, averages differ", both)


def sabkha():
    for name in sabkha_sites.NAMES:
        site, survey = sabkha_sites.site_and_records(name)
        profile = sb.masw.invert_records(survey)
        reach = [
            float(profile.depth[profile[n]].max())
            for n in ("resolved", "vp_resolved", "qs_resolved")
        ]
        by_curve = sb.masw.invert(sb.masw.pick(survey)).depth_of_investigation
        seen = "{:.0f}, {:.0f}, {:.0f} m".format(*reach)
        report(
            f"{name}: Vs, Vp and Q are seen to", f"{seen} (the curve: {by_curve:.0f} m)"
        )
        tops = np.r_[0, np.cumsum(site.thickness)]
        for i, middle in enumerate(tops + np.r_[site.thickness, 16] / 2):
            at = profile.sel(depth=middle, method="nearest")
            found = (
                f"Vs {at.vs:.0f} ({site.vs[i]:.0f}), "
                f"Vp {at.vp:.0f} ({site.vp[i]:.0f}), "
                f"1/Q {1 / at.qs:.3f} ({1 / site.qs[i]:.3f})"
            )
            flag = "" if at.qs_resolved else ", Q unresolved"
            report(f"  at {middle:.1f} m, found (true)", found + flag)


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    field(data_folder())
    finite_elements(data_folder())
    sabkha()
    sites()
