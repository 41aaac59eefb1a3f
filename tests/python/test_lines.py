import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import field_sites
import lines
import seisbridge as sb


def joined(*surveys):
    geometry = pd.concat([survey.geometry for survey in surveys])
    return sb.Survey(np.vstack([s.data for s in surveys]), surveys[0].dt, geometry)


@pytest.mark.parametrize("gather", ["window", "cmpcc"])
def test_picks_follow_the_local_fundamental_mode(gather):
    survey, truth = lines.streamer()
    curves = sb.masw.pick_line(survey, gather=gather)
    error = abs(lines.errors(curves, truth, "velocity"))
    assert np.median(error) < 0.015 and (error > 0.05).mean() < 0.03
    assert curves.sizes["station"] == 140 and (curves.reason == "").all()
    assert curves.velocity.sel(frequency=slice(45, None)).notnull().sum() > 100
    assert ((curves.gap == 0) == curves.velocity.notnull()).all()


def test_the_papers_window_stacks_ten_shots_and_noise_lowers_quality():
    curves = sb.masw.pick_line(lines.streamer()[0], window=24, offsets=(5, 52), step=20)
    assert_array_equal(curves.shots[2:5], [10, 10, 10])
    noisy = sb.masw.pick_line(sb.synthetic.landstreamer(noise=0.3)[0], step=20)
    assert (noisy.quality < curves.quality).all()


def test_lines_are_found_at_any_bearing_with_or_without_labels():
    options = {"lines": 3, "shots": 5}
    plain = sb.masw.pick_line(sb.synthetic.landstreamer(**options)[0], step=4)
    survey, _ = sb.synthetic.landstreamer(**options, bearing=30, origin=(4e5, 2.7e6))
    geometry = survey.geometry.drop(columns=["line", "shot"])
    geometry["receiver_z"] = 0.1 * (geometry["receiver_y"] - 2.7e6)
    turned = sb.masw.pick_line(sb.Survey(survey.data, survey.dt, geometry), step=4)
    assert_array_equal(turned.line, plain.line)
    assert_allclose(turned.velocity, plain.velocity, rtol=1e-4)
    assert_allclose(
        np.hypot(turned.x - 4e5, turned.y - 2.7e6), np.hypot(plain.x, plain.y)
    )
    assert_allclose(turned.z, 0.1 * (turned.y - 2.7e6), atol=1e-6)


def test_surveying_errors_and_threads_do_not_matter():
    survey, truth = lines.streamer()
    jitter = np.random.default_rng(0).normal(0, 0.04, (len(survey), 2))
    geometry = survey.geometry.copy()
    geometry[["receiver_x", "receiver_y"]] += jitter
    survey = sb.Survey(survey.data, survey.dt, geometry)
    curves = sb.masw.pick_line(survey, threads=1)
    xr.testing.assert_identical(curves, sb.masw.pick_line(survey, threads=3))
    assert curves.sizes["station"] == 140 and len(set(curves.line.values)) == 1
    assert np.median(abs(lines.errors(curves, truth, "velocity"))) < 0.015


def test_a_short_line_and_windows_without_shots_get_reasons():
    survey = lines.streamer()[0]
    dead = (survey.geometry["receiver_x"] - 80).abs().to_numpy() < 15
    short = survey[:15]
    short = sb.Survey(short.data, short.dt, short.geometry.assign(line="stub"))
    survey = joined(survey.with_data(survey.data * ~dead[:, None]), short)
    with pytest.warns(sb.DataWarning, match="line stub: line shorter than window"):
        curves = sb.masw.pick_line(survey, window=24, step=4)
    assert set(curves.reason.values) >= {
        "",
        "no usable shots",
        "line shorter than window",
    }
    for result in (sb.wd.transform(curves), sb.masw.invert_line(curves)):
        assert_array_equal(result.vs[:, 0].notnull(), curves.reason == "")
        assert "no usable shots" in result.reason
        assert sb.grid(result).vs.sel(x=80, method="nearest").isnull().all()


@pytest.mark.filterwarnings("ignore::seisbridge.DataWarning")
@pytest.mark.parametrize("name, share", [("danube", 0.5), ("fontaines", 0.9)])
def test_real_lines_run_and_forward_shots_agree_with_reverse(data, name, share):
    survey = getattr(field_sites, name)(data)
    curves = sb.masw.pick_line(survey)
    assert (curves.reason == "").mean() > share
    # On the Danube line modes take turns.
    assert curves.verdict == ("doubtful" if name == "danube" else "good")
    difference = lines.disagreement(*map(sb.masw.pick_line, lines.both_ways(survey)))
    assert np.median(difference) < 0.05 and (difference > 0.15).mean() < 0.05
    section = sb.masw.invert_line(curves)
    assert section.misfit.median() < 1
    # At Fontaines the waves reach only the top of the rock.
    assert ("leaves Vs30 open" in section.doubts) == (name == "fontaines")


@pytest.mark.parametrize("start", [None, "wd"])
def test_constrained_inversion_finds_average_vs_and_bedrock(start):
    curves, truth = lines.streamer_curves()
    section = sb.masw.invert_line(curves, start=start and lines.streamer_transform())
    assert np.median(abs(lines.errors(section, truth, "vs_average"))) < 0.03
    assert np.median(abs(lines.bedrock_errors(section, truth))) < 0.15
    true = lines.truth_at(truth, section).vs.values
    held = (section.vs_low <= true) & (true <= section.vs_high)
    assert held.values[section.resolved].mean() > 0.8


@pytest.mark.parametrize("kind", ["few layers", "gradient", "soil on rock"])
def test_constrained_inversion_on_other_ground_with_known_vp(kind):
    curves, truth = lines.varying_line(kind, 4, stations=24)
    section = sb.masw.invert_line(curves, vp=truth.vp)
    assert np.median(abs(lines.errors(section, truth, "vs_average"))) < 0.02
    assert 0.7 < section.misfit.median() < 1.2
    layers = section.isel(station=5)
    vp = np.interp(
        layers.layer_thickness.cumsum() - layers.layer_thickness / 2 + 0.01,
        layers.depth,
        layers.vp,
    )
    model = (
        layers.layer_thickness,
        np.maximum(vp, 1.5 * layers.layer_vs),
        layers.layer_vs,
        1900,
    )
    expected = sb.dispersion.phase_velocity(section.frequency, *model)
    assert_allclose(layers.predicted, expected, rtol=0.03)


def test_more_smoothing_gives_a_smoother_section_and_order_does_not_matter():
    curves, _ = lines.varying_line("steps", 1, stations=24)
    loose, tight = (sb.masw.invert_line(curves, smoothing=s) for s in (0.1, 3))
    roughness = [
        abs(np.log(s.vs_average).diff("station", 2)).mean() for s in (loose, tight)
    ]
    assert roughness[1] < 0.5 * roughness[0]
    order = np.random.default_rng(0).permutation(24)
    shuffled = sb.masw.invert_line(curves.isel(station=order), smoothing=3)
    assert_allclose(shuffled.vs, tight.vs[order])


def test_reversals_are_allowed_where_the_picks_call_for_them():
    model = ([3, 5], [520, 300, 900], [260.0, 150, 420], [1900] * 3)
    each = [lines.profiles.curve_of(model, 0.01, seed) for seed in range(6)]
    with pytest.warns(sb.DataWarning, match="reversals were allowed"):
        section = sb.masw.invert_line(xr.concat(each, "station"))
    assert (section.vs.interp(depth=5.5) < 0.9 * section.vs.interp(depth=1.5)).all()
    assert section.misfit.max() < 1.5


@pytest.mark.parametrize(
    "job, cause",
    [
        (lambda s, c: sb.masw.pick_line(s, window=3), "window, a number of receivers"),
        (lambda s, c: sb.masw.pick_line(s, step=0), "step"),
        (lambda s, c: sb.masw.pick_line(s, gather="cmp"), "cmpcc"),
        (lambda s, c: sb.masw.invert_line(s), "sb.masw.pick_line"),
        (lambda s, c: sb.masw.invert_line(c.where(c.x < 0)), "None of the 140"),
        (lambda s, c: sb.masw.invert_line(c, layers=1), "layers"),
        (lambda s, c: sb.masw.invert_line(c, start=300), "start must hold vs"),
    ],
)
def test_bad_input_names_its_cause(job, cause):
    with pytest.raises(sb.InputError, match=cause):
        job(lines.streamer()[0], lines.streamer_curves()[0])


@pytest.mark.parametrize("bearing", [-0.01, 0.01, 160, 340])
def test_a_line_near_north_runs_northward_in_every_method(bearing):
    survey = sb.synthetic.landstreamer(shots=3, bearing=bearing)[0]
    curves = sb.masw.pick_line(survey, step=10)
    assert (np.diff(curves.y) > 0).all() and (np.diff(curves.distance) > 0).all()
    stacked = sb.processing.stack(survey).geometry
    assert (np.diff(stacked.receiver_y) > 0).all()


def test_one_borehole_corrects_the_depth_of_rock_along_a_line():
    curves, truth = lines.streamer_curves()
    hole = truth.isel(station=[100])
    known = {"x": hole.x.values, "depth": hole.bedrock_depth.values}
    stations = curves.isel(station=slice(80, None, 4))
    section = sb.masw.invert_line(stations, rock_depth=known, rock_vs=1200)
    assert abs(lines.bedrock_errors(section, truth)).max() < 0.1
