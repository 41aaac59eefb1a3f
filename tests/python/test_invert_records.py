"""What `invert_records` takes, what it returns, and when it speaks up."""

import functools
import json
import pickle
import warnings

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import fresh_python
import hard_sites
import profiles
import seisbridge as sb

SITE = hard_sites.Site(
    *map(
        np.array, ([3.0, 4], [430.0, 1550, 1700], [220.0, 150, 380], [1800, 1900, 2e3])
    ),
    qs=np.array([18.0, 18, 30]),
    qp=np.array([25.0, 50, 60]),
    water_table=3.0,
)
RECEIVERS = hard_sites.RECEIVERS


@functools.cache
def survey():
    return hard_sites.records(SITE, 3)


@functools.cache
def plain():
    return sb.masw.invert_records(survey(), threads=1)


def error(profile):
    return hard_sites.scores(profile, SITE)["vs"]


def told(records, **options):
    """The profile, whose doubts must all have been warnings too."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        profile = sb.masw.invert_records(records, **options)
    assert " ".join(str(each.message) for each in caught) == profile.doubts
    return profile


def moved(records, dt=None, **columns):
    return sb.Survey(records.data, dt or records.dt, records.geometry.assign(**columns))


def test_it_measures_vs_vp_q_and_the_water_table_and_flags_the_rest():
    profile = plain()
    assert (profile.verdict, profile.doubts, profile.method) == (
        "good",
        "",
        "wavefield",
    )
    assert error(profile) < 0.04 and profile.explained > profile.explained_by_curve
    assert profile.water_table_resolved
    assert profile.water_table_low < 3 < profile.water_table_high < 4
    top, bottom = profile.sel(depth=2, method="nearest"), profile.isel(depth=-1)
    assert top.vp_resolved and top.vp_low < 430 < top.vp_high
    assert top.vp == pytest.approx(430, rel=0.1)
    assert not (bottom.resolved or bottom.vp_resolved or bottom.qs_resolved)
    assert bottom.vs_high > 1.5 * bottom.vs_low
    measured = profile.where(profile.qs_resolved, drop=True)
    true = profiles.at_depth(SITE, measured.depth, 4)
    assert np.median(abs(measured.qs / true - 1)) < 0.25
    for name in ("vs", "vp", "qs"):
        low, high = profile[f"{name}_low"], profile[f"{name}_high"]
        assert ((low <= profile[name]) & (profile[name] <= high)).all()


@pytest.mark.filterwarnings("ignore::seisbridge.DataWarning")
def test_it_gives_all_that_invert_gives_and_they_agree_with_the_profile():
    profile = plain()
    curve = sb.masw.invert(sb.masw.pick(survey()), members=16)
    assert {n: profile[n].dims for n in curve.variables} == {
        n: curve[n].dims for n in curve.variables
    }
    depth = profile.depth.values
    thickness = np.diff(np.r_[0, (depth[1:] + depth[:-1]) / 2])
    layers = (thickness, profile.vp, profile.vs.values, profile.density)
    expected = sb.dispersion.phase_velocity(profile.frequency, *layers)
    assert_allclose(profile.predicted, expected, rtol=1e-5)
    assert_allclose(profile.vs_average[1:], profiles.time_average(layers, depth[1:]))
    assert float(profile.vs30) == pytest.approx(float(sb.site.vs30(profile)))


def test_results_repeat_on_any_threads_and_survive_saving(tmp_path):
    before = survey().data.copy()
    xr.testing.assert_identical(plain(), sb.masw.invert_records(survey(), threads=3))
    assert np.array_equal(before, survey().data)
    plain().to_netcdf(tmp_path / "profile.nc")
    xr.testing.assert_identical(sb.load(tmp_path / "profile.nc"), plain())
    xr.testing.assert_identical(pickle.loads(pickle.dumps(plain())), plain())


def test_modelled_records_look_like_the_observed_ones_in_their_own_units():
    late = survey().with_data(np.roll(survey().data, 20, axis=1), delay=-0.04)
    for records in (survey(), late):
        modelled = sb.masw.modelled_records(plain(), records).data
        likeness = [np.corrcoef(*pair)[0, 1] for pair in zip(modelled, records.data)]
        ratio = modelled.std(axis=1) / records.data.std(axis=1)
        assert np.median(likeness) > 0.85 and 0.7 < np.median(ratio) < 1.2


@pytest.mark.parametrize(
    "options",
    [{"component": "transverse"}, {"component": "radial"}, {"source": "line"}],
)
def test_love_waves_radial_geophones_and_line_sources(options):
    records = sb.modelling.layered(
        *SITE[:4], [-6, 52], RECEIVERS, qs=SITE.qs, frequency=25, noise=0.02, **options
    )
    profile = sb.masw.invert_records(records)
    assert error(profile) < 0.03 and profile.verdict == "good"
    if options.get("component") == "transverse":
        assert not profile.vp_resolved.any() and np.isnan(profile.water_table)
        bare = sb.Survey(records.data, records.dt, records.geometry)
        assert sb.masw.invert_records(bare, wave="love").identical(profile)


@pytest.mark.parametrize("length, speed", [(1 / 200, 1 / 5), (6, 2)])
def test_a_laboratory_tank_and_a_300_m_spread_need_no_options(length, speed):
    positions = {n: length * survey().geometry[n] for n in ("source_x", "receiver_x")}
    profile = sb.masw.invert_records(
        moved(survey(), survey().dt * length / speed, **positions)
    )
    depth = np.linspace(2, 15, 27)
    found = profile.vs_average.interp(depth=length * depth) / speed
    assert abs(found / profiles.time_average(SITE, depth) - 1).max() < 0.05
    assert 12 < profile.depth_of_investigation / length < 35


@pytest.mark.parametrize("source", [-6, 23])
def test_one_shot_checks_itself_on_traces(source):
    profile = sb.masw.invert_records(survey()[survey().geometry.source_x == source])
    assert error(profile) < 0.06 and "traces" in profile.explained.long_name


def test_dead_ringing_and_badly_coupled_channels_on_a_line_that_runs_north():
    channel = survey().geometry.receiver_x.values[:, None] // 2
    noise = np.random.default_rng(0).standard_normal(survey().data.shape)
    data = np.where(channel == 17, 30 * noise, survey().data) * (channel % 9 != 4)
    data = data * np.where(channel == 8, 1e-3, 1) * np.where(channel == 20, 3, 1)
    x = survey().geometry
    north = {"source_y": x.source_x + 5e6, "receiver_y": x.receiver_x + 5e6}
    records = moved(survey().with_data(data), source_x=4e5, receiver_x=4e5, **north)
    profile = sb.masw.invert_records(records)
    assert error(profile) < 0.04 and profile.verdict == "good"


def test_it_works_when_the_picker_finds_nothing():
    with pytest.warns(sb.DataWarning, match="nothing was picked"):
        nothing = sb.masw.pick(survey(), velocities=(5, 10))
    profile = sb.masw.invert_records(survey(), picks=nothing)
    assert error(profile) < 0.04 and profile.verdict == "good"
    assert np.isnan(profile.explained_by_curve) and np.isnan(profile.misfit)


def test_sound_first_breaks_join_the_fit_and_sharpen_vp(data):
    records = sb.read(data / "field/usf")
    joined, alone = (
        sb.masw.invert_records(records, first_breaks=b) for b in (True, False)
    )
    assert json.loads(joined.settings)["first_breaks"]
    assert not json.loads(alone.settings)["first_breaks"]
    widths = [
        (p.vp_high / p.vp_low).sel(depth=slice(10)).median() for p in (joined, alone)
    ]
    assert widths[0] < widths[1]


def test_true_constraints_hold_in_the_result_and_raise_no_doubt():
    log = [0, 3, 3, 7, 7, 99], np.repeat(SITE.vp, 2)
    known = told(survey(), vp=log, interfaces=[3, 7], layers=3, density=1900)
    assert_allclose(known.best_thickness, [3, 4, 0])
    assert_allclose(known.best_vp, SITE.vp)
    assert_allclose(known.best_vs, SITE.vs, rtol=0.03)
    assert (known.density == 1900).all() and not known.vp_resolved.any()
    wet = told(survey(), water_table=3, poisson=0.32, vs_bounds=(120, 700), members=20)
    assert (wet.vp_low.sel(depth=slice(3.3, None)) >= 1500).all()
    assert_allclose(wet.best_vp[0], profiles.vp_of(wet.best_vs[0], 0.32))
    assert 120 <= wet.ensemble.min() and wet.ensemble.max() <= 700
    assert wet.sizes["member"] == 20 and wet.water_table == 3
    assert known.verdict == wet.verdict == "good"


def test_a_start_model_is_tried_but_a_wrong_one_does_no_harm(tmp_path):
    (tmp_path / "start.csv").write_text("depth (m),vs (km/s)\n0,0.6\n20,0.9\n")
    for start in (plain(), tmp_path / "start.csv"):
        assert error(sb.masw.invert_records(survey(), start=start)) < 0.04


def test_a_passive_curve_reaches_deeper_and_a_foreign_one_is_doubted():
    deep = ([3, 4, 33], [430, 1550, 1700, 2400], [220, 150, 380, 900], [1900] * 4)
    curve = profiles.curve_of(deep, 0.02, frequency=np.geomspace(2, 8, 20))
    profile = told(survey(), curves=curve)
    assert profile.depth_of_investigation > 1.5 * plain().depth_of_investigation
    assert profile.vs.interp(depth=55) > 600 and profile.verdict == "good"
    foreign = profiles.curve_of(([], [900], [450], [1900]))
    assert "misses the given curves" in told(survey(), curves=foreign).doubts


def test_the_curves_profile_is_returned_where_it_predicts_better():
    """The left-out shot and the picks are of one ground, and the other shot is not."""
    grounds = (SITE, hard_sites.random_site("dry gradient", 1))
    seen, left_out = (hard_sites.records(ground, 1) for ground in grounds)
    is_last = seen.geometry.source_x.values[:, None] == 52
    records = seen.with_data(np.where(is_last, left_out.data, seen.data))
    curve = sb.masw.pick(left_out)
    profile = told(records[records.geometry.source_x.isin([-6, 52])], picks=curve)
    assert profile.method == "curve" and "this is the curve's profile" in profile.doubts
    assert profile.verdict != "good" and profile.explained == profile.explained_by_curve
    assert not (profile.qs_resolved.any() or profile.vp_resolved.any())
    assert_allclose(profile.vs, sb.masw.invert(curve).vs)
    assert sb.plot.q_profile(profile).lines


@pytest.mark.parametrize(
    "options, verdict, cause",
    [
        ({"reversals": False}, "unreliable", "constraints contradict the records"),
        ({"poisson": 0.25}, "unreliable", "constraints contradict the records"),
        ({"vp": 300}, "unreliable", "given vp is too low"),
        ({"vs_bounds": (100, 250)}, "unreliable", "held by its bounds"),
    ],
)
def test_constraints_that_the_records_refute(options, verdict, cause):
    profile = told(survey(), **options)
    assert profile.verdict == verdict and cause in profile.doubts


def spoil(records, fault):
    x = records.geometry
    if fault == "short":
        return records.with_data(records.data[:, :70])
    if fault == "levelled":
        return records.with_data(records.data / abs(records.data).max(1, keepdims=True))
    if fault == "clipped":
        return records.with_data(records.data.clip(-0.8, 0.8))
    if fault == "uneven":
        bend = {
            n: x[n] + 0.25 * np.maximum(x[n] - 23, 0)
            for n in ("source_x", "receiver_x")
        }
        return moved(records, **bend)
    shift = np.where(x.source_x > 40, 200, 0)
    return moved(records, source_x=x.source_x + shift, receiver_x=x.receiver_x + shift)


@pytest.mark.parametrize(
    "fault, verdict, cause",
    [
        ("short", "unreliable", "end before the surface wave"),
        ("levelled", "doubtful", "levelled"),
        ("clipped", "doubtful", "clipped"),
        ("uneven", "doubtful", "faster under one part of the spread"),
        ("line", "doubtful", "seisbridge section"),
    ],
)
def test_spoilt_records_are_not_called_good(fault, verdict, cause):
    profile = told(spoil(survey(), fault))
    assert profile.verdict == verdict and cause in profile.doubts
    assert fault not in ("levelled", "clipped") or not profile.qs_resolved.any()


@pytest.mark.parametrize("seed", range(6))
def test_noise_alone_or_sources_at_the_wrong_end_are_refused_or_unreliable(seed):
    noise = np.random.default_rng(seed).standard_normal(survey().data.shape)
    records = survey().with_data(noise.cumsum(axis=1) if seed % 2 else noise)
    if seed == 5:
        records = moved(survey(), source_x=46 - survey().geometry.source_x)
    try:
        profile = told(records[: 120 if seed > 1 else 24])
    except sb.InputError as refusal:
        assert "only noise" in str(refusal)
    else:
        assert profile.verdict == "unreliable" and "noise" in profile.doubts


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"vp": 300, "vs_bounds": (250, 900)}, "vp contradicts vs_bounds"),
        ({"vp": 600, "water_table": 2}, "vp contradicts water_table"),
        ({"interfaces": [1, 2], "layers": 2}, "layers"),
        ({"vs_bounds": (0.1, 0.9)}, "vs_bounds contradicts the records"),
        ({"vs_bounds": (900, 2000)}, "vs_bounds contradicts the records"),
        ({"wave": "love", "component": "vertical"}, "does not hold love"),
        ({"frequencies": (20, 22)}, "too little band"),
        ({"start": ([0, 5], [0.2, 0.3])}, "start, in m/s"),
        ({"start": ([0, 5], [np.nan, np.nan])}, "start"),
        ({"density": 1.9}, "density"),
        ({"members": 3}, "members"),
        ({"traces": 3}, "6 live traces"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    options = dict(options)
    with pytest.raises(sb.InputError, match=cause):
        sb.masw.invert_records(survey()[: options.pop("traces", 120)], **options)


def test_the_plots_show_the_verdict_the_truth_and_what_is_only_prior():
    assert "Verdict: good" in sb.plot.profile(plain()).get_title()
    truth = plain()[["vp", "qs"]]
    for draw, name in ((sb.plot.vp_profile, "vp"), (sb.plot.q_profile, "qs")):
        lines = {line.get_label(): line for line in draw(plain(), truth=truth).lines}
        shown = np.isfinite(lines["Measured"].get_xdata())
        assert "Truth" in lines and (shown == plain()[f"{name}_resolved"]).all()


@fresh_python.posix_only
def test_ctrl_c_stops_it_and_the_session_goes_on():
    script = """
        survey = sb.synthetic.site()[0]
        threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            sb.masw.invert_records(survey, members=20_000, threads=1, progress=True)
        except KeyboardInterrupt:
            print("stopped", is_right(short_call()))
    """
    done = fresh_python.run_interruptible(script)
    assert "stopped True" in done.stdout and "Fitting the records" in done.stderr
