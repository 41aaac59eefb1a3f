"""What a section claims on full wavefields, and what boreholes add."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xarray as xr

import line_sites
import profiles
import seisbridge as sb

SITE = line_sites.sabkha()
VS30 = profiles.time_average(SITE, [30.0])[0]


@pytest.fixture(scope="module")
def curves():
    sources, receivers = np.arange(-9.0, 110, 24), 2.0 * np.arange(48)
    survey = sb.modelling.layered(
        *SITE[:4], sources, receivers, qs=SITE.qs, frequency=25, duration=0.7, dt=0.002
    )
    return sb.masw.pick_line(survey, step=8)


@pytest.fixture(scope="module")
def section(curves):
    return sb.masw.invert_line(curves)


def held(section):
    true = profiles.at_depth(SITE, section.depth)
    inside = (section.vs_low <= true) & (true <= section.vs_high)
    return inside.values[section.resolved].mean()


def test_merging_modes_make_no_hard_rock(curves, section):
    fundamental = sb.dispersion.phase_velocity(curves.frequency, *SITE[:4])
    assert (curves.velocity / fundamental).max() > 1.1
    assert section.vs.max() < 1400
    assert abs(section.vs30 / VS30 - 1).max() < 0.15
    assert section.vs30_low.median() < VS30 < section.vs30_high.median()


def test_the_depth_of_investigation_ends_where_the_band_opens(section):
    width = section.vs_high / section.vs_low
    assert width.where(section.resolved).max() <= 2 and held(section) > 0.85
    reach = section.depth_of_investigation
    assert (reach > 4).all() and (reach < 0.5 * section.depth_sensed).all()
    assert (width.sel(depth=reach + 0.5, method="nearest") > 2).all()
    assert (
        sb.grid(section)
        .vs.sel(depth=slice(float(reach.max()) + 0.1, 99))
        .isnull()
        .all()
    )


def test_unresolved_ground_is_hatched_and_shows_only_its_least_vs(section):
    ax = sb.plot.section(section)
    resolved, least, hatch = ax.collections
    assert resolved.get_array().max() <= section.vs.where(section.resolved).max()
    assert least.get_array().max() <= section.vs_low.max() * (1 + 1e-9)
    assert hatch.get_hatch() and "not resolved" in ax.texts[0].get_text()


def test_a_borehole_and_a_speed_resolve_the_rock(curves, tmp_path):
    path = tmp_path / "holes.csv"
    path.write_text("x,depth,vs\n40,13,800\n70,13,\n")
    drilled = sb.masw.invert_line(curves, rock_depth=path, rock_vs=path)
    assert drilled.resolved.sel(depth=20).all() and held(drilled) > 0.85
    assert abs(drilled.vs.sel(depth=slice(15, 30)) / 800 - 1).max() < 0.1
    assert abs(sb.grid(drilled, bedrock_vs=700).bedrock_depth - 13).max() < 1
    with ThreadPoolExecutor(1) as pool:
        apart = sb.masw.invert_line(
            curves, rock_depth=path, rock_vs=path, executor=pool
        )
    xr.testing.assert_identical(apart, drilled)


def test_either_of_them_alone_helps_and_a_wrong_depth_is_doubted(curves, section):
    by_speed = sb.masw.invert_line(curves, rock_vs=800)
    assert abs(by_speed.vs30 / VS30 - 1).max() < 0.07
    assert by_speed.vs_high.max() < 0.5 * section.vs_high.max()
    by_depth = sb.masw.invert_line(curves, rock_depth=13)
    steps = by_depth.vs.sel(depth=14) / by_depth.vs.sel(depth=12)
    assert (steps > 1.4).all() and by_depth.verdict == "good"
    with pytest.warns(sb.DataWarning, match="no rise of Vs at the given depth"):
        assert sb.masw.invert_line(curves, rock_depth=3).verdict == "doubtful"


def test_the_band_leaves_room_for_a_hidden_layer():
    model = ([3, 2, 8], [330, 600, 450, 560], [170.0, 300, 230, 290], [1900] * 4)
    curve = profiles.curve_of(model, 0, frequency=np.geomspace(6, 45, 30))
    found = sb.masw.invert_line(curve.assign(uncertainty=0.02 * curve.velocity))
    assert profiles.scores(found.isel(station=0), model)[1].mean() > 0.85


def test_a_reversal_counts_though_a_rising_profile_is_within_the_errors():
    model = ([3, 4], [440, 340, 700], [220.0, 170, 350], [1900] * 3)
    curve = profiles.curve_of(model, 0, frequency=np.geomspace(7, 45, 24))
    curve = curve.assign(uncertainty=0.02 * curve.velocity)
    assert sb.masw.invert_line(curve, reversals=False).misfit < 1
    with pytest.warns(sb.DataWarning, match="reversals were allowed"):
        found = sb.masw.invert_line(curve)
    assert found.vs.sel(depth=5) < 0.9 * found.vs.sel(depth=1)


def test_vague_picks_resolve_nothing_and_say_so(curves):
    with pytest.warns(sb.DataWarning, match="too vague"):
        vague = sb.masw.invert_line(curves.assign(uncertainty=0.4 * curves.velocity))
    assert vague.verdict == "doubtful" and vague.depth_of_investigation.median() < 1


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"rock_vs": 0.8}, "rock_vs, in m/s"),
        ({"rock_depth": -3}, "rock_depth, in m"),
        ({"rock_depth": {"x": [4e5], "depth": [9]}}, "same x and y"),
        ({"rock_depth": {"x": [40], "depth": [np.nan]}}, "depth"),
    ],
)
def test_bad_boreholes_name_their_cause(curves, options, cause):
    with pytest.raises(sb.InputError, match=cause):
        sb.masw.invert_line(curves, **options)


def test_boreholes_of_several_lines_need_y(curves):
    two = curves.assign_coords(line=("station", np.arange(len(curves.x)) % 2))
    with pytest.raises(sb.InputError, match="column y"):
        sb.masw.invert_line(two, rock_depth={"x": [40], "depth": [13]})


def test_vp_is_resolved_only_where_it_was_measured(curves, section):
    assert not section.vp_resolved.any() and section.vp.status == "prior-dependent"
    one = curves.isel(station=[1])
    logged = sb.masw.invert_line(one, vp=([0, 1.1, 1.1, 3], [294, 294, 832, 832]))
    assert logged.depth[logged.vp_resolved[0]].max() == 3
    assert sb.grid(logged).vp.dropna("depth").depth.max() == 3
    handed_on = sb.masw.invert_line(one, vp=section.isel(station=[1]))
    assert handed_on.vp_status == "prior-dependent" and not handed_on.vp_resolved.any()
