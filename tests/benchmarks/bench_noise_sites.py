"""The accuracy of passive curves, and of profiles from active and passive data."""

import warnings

import field_sites
import noise_fields
import noise_sites
import numpy as np
import pandas as pd
from measure import data_folder, peer, report

import seisbridge as sb

SITES, FIRST_SEED = 30, 97_000
SIDES = {"all around": noise_fields.AROUND, "one side": noise_fields.ONE_SIDE}


def report_picks(what, found):
    """From each curve with its truth. Picks that are called good are scored."""
    good = [noise_fields.errors(*each) for each in found if each[0].verdict == "good"]
    told = f"{len(good)} of {len(found)} good"
    if good:
        error, score = map(np.concatenate, zip(*good))
        told += (
            f"; {np.median(abs(error)):.1%} off (median), {abs(error).max():.1%} at "
            f"worst; {np.mean(abs(error) < 0.03):.0%} within 3%, "
            f"{np.mean(abs(score) < 1.645):.0%} within their 90% bands"
        )
    report(what, told)
    rest = [
        noise_fields.errors(*each)[1] for each in found if each[0].verdict != "good"
    ]
    if rest and len(score := np.concatenate(rest)):
        report(
            "  picks of the rest", f"{np.mean(abs(score) < 1.645):.0%} in their bands"
        )


def plane_waves():
    for layout in ("circle", "L", "line"):
        for side, bearings in SIDES.items():
            found = {"rayleigh": [], "love": []}
            for seed in FIRST_SEED + np.arange(5):
                turned = np.add(bearings, 72 * (seed % 5))
                survey = noise_fields.plane_waves(
                    layout, turned, seed, seconds=1200, horizontals=True
                )
                for wave, curves in found.items():
                    curve = sb.passive.curve(survey, wave=wave)
                    curves.append((curve, getattr(noise_fields, wave)))
            for wave, curves in found.items():
                report_picks(f"Plane {wave} waves, {layout}, {side}", curves)


def full_wavefields():
    for layout in ("circle", "L", "line"):
        for side, bearings in SIDES.items():
            survey, truth = sb.synthetic.noise(
                layout, directions=bearings, dt=0.02, seed=FIRST_SEED
            )
            for wave, name in (("rayleigh", "velocity"), ("love", "love_velocity")):
                found = [(sb.passive.curve(survey, wave=wave), truth[name])]
                report_picks(f"Point sources, {wave}, {layout}, {side}", found)


def random_sites(first_seed=FIRST_SEED, count=SITES):
    rows, picks = [], {"Rayleigh": [], "Rayleigh, vertical alone": [], "Love": []}
    for seed in range(first_seed, first_seed + count):
        site, shots, noise, truth = noise_sites.random_site(seed)
        rayleigh, love = (sb.passive.curve(noise, wave=w) for w in ("rayleigh", "love"))
        blind = sb.passive.curve(noise[noise.geometry.component == "vertical"])
        trues = truth.velocity, truth.velocity, truth.love_velocity
        for found, *pair in zip(picks.values(), (rayleigh, blind, love), trues):
            found.append(pair)
        usable = [c for c in (rayleigh, love) if c.verdict != "unreliable"]
        only = [c for c in usable if c is rayleigh] or None
        every = [*usable, sb.passive.hv(noise)]
        profiles = {
            "records alone": sb.masw.invert_records(shots),
            "records, Rayleigh": sb.masw.invert_records(shots, curves=only),
            "records, Rayleigh, Love, H/V": sb.masw.invert_records(shots, curves=every),
            "picks, Rayleigh, Love, H/V": sb.masw.invert([sb.masw.pick(shots), *every]),
        }
        for name, profile in profiles.items():
            rows.append(
                {"data": name, "seed": seed, **noise_sites.scores(profile, site)}
            )
    for wave, found in picks.items():
        report_picks(f"Random sites, {wave}", found)
    table = pd.DataFrame(rows)
    for name, own in table.groupby("data", sort=False):
        report(
            f"Vs30 from {name}",
            f"{own.error.abs().median():.1%} off (median), {own.error.median():+.1%} "
            f"in bias, {own.error[own.good].abs().max():.1%} at worst of "
            f"{own.good.sum()} good; a band {own.width.median():.0%} wide holds "
            f"{own.held.mean():.0%}; that of Vs {own.vs_held.mean():.0%} to "
            f"{own.reach.median():.0f} m",
            "3%; 80 to 97%",
        )
    return table


def wghs(data):
    arrays = {name: noise_sites.wghs(data, name) for name in ("c50", "bigx")}
    for name, given in {**arrays, "both": list(arrays.values())}.items():
        curve = sb.passive.curve(given)
        error = abs(noise_sites.wghs_errors(data, curve))
        report(
            f"wghs, {name}, {error.frequency[0]:.1f} to {error.frequency[-1]:.1f} Hz",
            f"{error.sel(frequency=slice(3, 9)).median():.1%} off from 3 to 9 Hz "
            f"(median), {error.max():.1%} at worst; {curve.verdict}",
            "4%; 12%",
        )
    shots = field_sites.wghs(data)
    for name, profile in (
        ("records", sb.masw.invert_records(shots, curves=curve)),
        ("picks", sb.masw.invert([sb.masw.pick(shots), curve])),
    ):
        report(
            f"  with the active {name}",
            f"Vs30 {profile.vs30:.0f} m/s ({profile.vs30_low:.0f} to "
            f"{profile.vs30_high:.0f}), to {profile.depth_of_investigation:.0f} m; "
            f"{profile.verdict}",
            "240 to 260; 60 m",
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    plane_waves()
    full_wavefields()
    random_sites()
    if peer("obspy"):
        wghs(data_folder())
