import pickle

import elastic_study as study
import numpy as np
import pandas as pd
import pytest
from dune_study import corrected, decibels, prepared
from elastic_study import HALF_SPACE, misfit
from hypothesis import given, settings
from hypothesis import strategies as st
from lamb import ricker
from scipy.special import hankel2

import seisbridge as sb
from seisbridge.modelling import _elastic, elastic, elastic_model, elastic_snapshots

SHORT = {"frequency": 20, "duration": 0.15}


def hill(top=8.0, **more):
    def surface(x):
        return top * np.exp(-(((x - 30) / 8) ** 2))

    layers = [3], [700, 1700], [350, 800], [1800, 2200]
    return elastic_model(
        *layers, width=60, depth=20, spacing=1, surface=surface, **more
    )


@pytest.mark.parametrize("vp, q", [(1732, None), (3000, None), (1732, 20)])
def test_lambs_problem_within_three_per_cent(vp, q):
    assert study.lamb_misfit(20, vp, q).max() < 0.03


def test_an_explosion_matches_the_exact_cylindrical_wave():
    model = elastic_model(*HALF_SPACE, width=100, depth=60, spacing=1)
    options = dict(source="explosion", component="horizontal", free_surface=False)
    options.update(source_depth=30, receiver_depth=30, frequency=40, duration=0.12)
    survey = elastic(model, 20, [80], **options)
    omega = 2 * np.pi * np.fft.rfftfreq(1024, survey.dt)[1:]
    rate = np.fft.rfft(ricker(survey.time, 40), 1024)[1:]
    wave = -0.25j * omega / (2000 * 1732**3) * hankel2(1, omega * 60 / 1732)
    exact = np.fft.irfft(np.r_[0, rate * wave])[: len(survey.time)]
    assert misfit(survey.data[0], exact) < 0.01


@pytest.mark.parametrize("layers", [HALF_SPACE, ([10], [600, 1732], [300, 1000], 2000)])
def test_the_absorbing_layers_echo_under_minus_fifty_decibels(layers):
    assert study.echo(layers, 20) < -50


@pytest.fixture(scope="module")
def soil_shot():
    return study.soil_shot()


def test_phase_velocities_match_the_dispersion_kernel(soil_shot):
    assert abs(study.against_the_kernel(study.ridge(soil_shot))).max() < 0.02


def test_masw_picks_the_fundamental_mode_from_a_full_wavefield(soil_shot):
    error = study.against_the_kernel(sb.masw.pick(soil_shot).velocity)
    assert error.frequency.min() < 15 and error.frequency.max() > 50
    assert abs(error).median() < 0.01
    assert abs(error.sel(frequency=slice(15, 50))).max() < 0.02


@settings(max_examples=6)
@given(
    st.floats(-9, 14), st.floats(1, 59), st.floats(1, 59), st.sampled_from([None, 15])
)
def test_reciprocity_holds_under_any_topography(top, here, there, q):
    model = hill(top, qp=q, qs=q)
    out = elastic(model, here, [there], source="horizontal", **SHORT).data
    back = elastic(model, there, [here], component="horizontal", **SHORT).data
    scale = np.abs(elastic(model, here, [there], **SHORT).data).max()
    np.testing.assert_allclose(out, back, atol=0.005 * scale)


def test_a_long_run_under_a_hill_dies_away():
    trace = np.abs(elastic(hill(), 10, [30], frequency=20, duration=2).data[0])
    assert trace[-50:].max() < 0.01 * trace.max()


def test_threads_do_not_change_a_sample():
    model = elastic_model(*HALF_SPACE, width=700, depth=250, spacing=1)
    options = dict(receiver_depth=[0, 135, 170], source_depth=140, duration=0.02)
    one, two = (elastic(model, 350, [340] * 3, threads=n, **options) for n in (1, 2))
    assert one.data[1].any() and np.array_equal(one.data, two.data)


def test_a_shot_is_a_unit_of_work_that_pickles(monkeypatch):
    jobs, record = [], _elastic.record_shots
    monkeypatch.setattr(
        _elastic, "record_shots", lambda *job: jobs.append(job) or record(*job)
    )
    survey = elastic(hill(), [10, 31], [5, 28, 50], **SHORT)
    monkeypatch.undo()
    job, positions, *_ = jobs[0]
    function, *arguments = pickle.loads(
        pickle.dumps((record, job, positions[3:], 1, False))
    )
    assert np.array_equal(function(*arguments)[0], survey.shots()[1].data)


def test_a_table_places_traces_and_receivers_follow_the_ground():
    grid = elastic(hill(), [10, 31], [5, 30], **SHORT)
    assert grid.geometry["receiver_z"].tolist() == [0, 8, 0, 8]
    table = pd.DataFrame({"source_x": [31, 10], "receiver_x": [5, 30]})
    assert np.array_equal(elastic(hill(), table, **SHORT).data, grid.data[[2, 1]])


def test_a_wavelet_of_ones_own_gives_the_same_waves():
    usual = elastic(hill(), 10, [50], dt=0.002, **SHORT)
    wavelet = 3 * ricker(usual.time[:80], 20)
    own = elastic(hill(), 10, [50], dt=0.002, wavelet=wavelet, duration=0.22)
    assert own.delay[0] == 0 and misfit(own.data / 3, usual.data) < 0.005


def test_snapshots_agree_with_records_and_are_blank_in_the_air(tmp_path):
    frames = elastic_snapshots(hill(), 10, [0.03, 0.05], frequency=20)
    survey = elastic(hill(), 10, [40.5], receiver_depth=12.5, **SHORT)
    seen = frames.vertical.sel(x=40.5, z=survey.geometry["receiver_z"][0])
    recorded = np.interp(frames.time, survey.time, survey.data[0])
    np.testing.assert_allclose(seen, recorded, atol=0.02 * survey.data.max())
    assert np.array_equal(frames.vertical[0].isnull(), hill().vp.isnull())
    assert sb.plot.snapshot(frames, 0.031).get_title() == "0.03 s"
    sb.save(frames, tmp_path / "frames.nc")
    assert sb.load(tmp_path / "frames.nc").identical(frames)


def test_the_step_is_stable_and_a_coarse_grid_warns():
    model = elastic_model([], 500, 250, 1800, width=20, depth=10, spacing=1)
    with pytest.warns(sb.DataWarning, match=r"grid dispersion.*2\.0 cells"):
        survey = elastic(model, 5, [15], frequency=50, duration=0.1)
    assert 0.5 < survey.file_headers["elastic"]["time_step"] / (0.606 / 500) < 1


@pytest.mark.parametrize(
    "change, options, message",
    [
        (lambda m: m, {"source_x": 61}, "outside the model"),
        (lambda m: m, {"source_depth": 99}, "the ground there spans"),
        (lambda m: m, {"receiver_depth": [1, 2, 3]}, "differ in length"),
        (lambda m: m, {"receiver_x": [[3, 4], [5]]}, "array of numbers"),
        (lambda m: m, dict.fromkeys(["source_x", "receiver_x"], [9] * 9999), "traces;"),
        (lambda m: m, {"dt": 0.02}, "alias"),
        (lambda m: m, {"duration": 1e6}, "the limit is"),
        (lambda m: m, {"source": "hammer"}, "source"),
        (lambda m: m, {"wavelet": [0, 1, 0]}, "Give dt"),
        (lambda m: m.assign(vs=m.vp), {}, "between 0 and 0.866 vp"),
        (lambda m: m.assign(density=m.density / 1000), {}, "density is 1.8"),
        (lambda m: m.assign(qp=m.vp), {}, "only one of qp and qs"),
        (lambda m: m.isel(x=slice(None, None, 2)), {}, "equal squares"),
        (lambda m: m.drop_vars("vs"), {}, "has no vs"),
    ],
)
def test_bad_models_and_options_are_named(change, options, message):
    arguments = {"source_x": 10, "receiver_x": [20, 30], **SHORT, **options}
    with pytest.raises(sb.InputError, match=message):
        elastic(change(hill()), **arguments)


def test_an_absurd_grid_is_refused_before_it_is_made():
    with pytest.raises(sb.InputError, match="at most 100,000,000"):
        elastic_model(*HALF_SPACE, width=1e5, depth=1e5, spacing=0.01)


def test_the_correction_levels_a_small_elastic_dune():
    line = sb.synthetic.elastic_dune_line(scale=0.12, shots=20)
    # 36 m at 1,700 m/s over 30 m at 2,500 m/s.
    exact = np.array([[0.042353, 0.066353], [1700, 2026.2]])
    assert np.array(line.velocity) == pytest.approx(exact, rel=1e-4)
    survey, bare = prepared(line)
    mirrored = elastic(
        line.model, 234, [1, 119], frequency=20, duration=0.24, dt=0.002, source_depth=1
    )
    assert misfit(mirrored.data, line.survey.data[-120:][[0, 59]]).max() < 0.01

    def imprint(survey):
        level = sb.amplification.station_rms(survey)
        error = decibels(level / sb.amplification.station_rms(bare).values)
        return error[level.z > 0].mean() - np.median(error[level.z == 0])

    assert imprint(survey) > 10
    assert abs(imprint(corrected(line, survey))) < 0.3 * imprint(survey)
