"""`invert_records` on records that its own solver did not make."""

import functools

import numpy as np
import pandas as pd
import pytest

import field_sites
import hard_sites
import profiles
import sabkha_sites
import seisbridge as sb


@functools.cache
def field_profile(data, name):
    return sb.masw.invert_records(sb.read(data / "field" / name))


def test_hard_sites_of_every_kind():
    rows = []
    for seed, kind in enumerate(3 * hard_sites.KINDS, start=500):
        site = hard_sites.random_site(kind, seed)
        profile = sb.masw.invert_records(hard_sites.records(site, seed))
        scores = hard_sites.scores(profile, site)
        rows.append({"kind": kind, "good": profile.verdict == "good", **scores})
        if profile.water_table_resolved:
            assert profile.water_table == pytest.approx(site.water_table, rel=0.2)
    table = pd.DataFrame(rows)
    assert table.vs.median() <= 0.02 and table.vs.quantile(0.9) < 0.04
    assert table.vs[table.good].max() < 0.08 and table.good.mean() >= 0.8
    assert 0.8 <= table.held.mean() <= 0.97
    assert table.groupby("kind").held.mean().min() >= 0.7
    assert table.vp.median() < 0.05 and table.qs.median() < 0.25


@pytest.mark.parametrize("gather", field_sites.FE_GATHERS)
@pytest.mark.parametrize("number", range(4))
def test_finite_element_records_to_five_percent_reversals_included(
    data, number, gather
):
    profile = sb.masw.invert_records(field_sites.fe_synthetic(data, number, gather))
    model = field_sites.fe_model(data, number)
    assert abs(profiles.scores(profile, model)[0]).max() < 0.05
    assert hard_sites.scores(profile.drop_vars("qs"), model)["vs"] < 0.05
    assert profile.depth_of_investigation > 12 and profile.verdict == "good"


def test_the_fundamental_of_wghs_is_the_published_one(data):
    profile = field_profile(data, "wghs")
    assert np.median(field_sites.wghs_pick_errors(data, profile)) < 0.03
    assert profile.vs30_low < 250 < profile.vs30_high  # with the authors' noise arrays


@pytest.mark.filterwarnings("ignore::seisbridge.DataWarning")
@pytest.mark.parametrize("name", ["wghs", "usf", "csiro"])
def test_field_records_beat_the_curve_and_agree_both_ways(data, name):
    profile = field_profile(data, name)
    assert profile.method == "wavefield"
    # csiro fits about as well with a stiff layer near 8 m as without, and may say so.
    says_so = name == "csiro" and "grounds" in profile.doubts.lower()
    assert profile.verdict == ("doubtful" if says_so else "good")
    assert profile.explained > profile.explained_by_curve + 0.03 and profile.misfit < 1
    assert field_sites.agreement_both_ways(sb.read(data / "field" / name))[0] >= 0.95


def test_the_inland_sabkha():
    site, survey = sabkha_sites.site_and_records("SJUW")
    profile = sb.masw.invert_records(survey)
    scores = hard_sites.scores(profile, site)
    assert scores["vs"] < 0.04 and scores["vp"] < 0.05 and scores["held"] >= 0.7
    assert profile.water_table_low < site.water_table < profile.water_table_high
    assert profile.depth_of_investigation > 30
