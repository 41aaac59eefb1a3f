import pickle

import dune_study
import field_sites
import numpy as np
import pandas as pd
import pytest
import scipy_amplification
from dune_study import corrected, rms_errors
from hypothesis import given, settings
from hypothesis import strategies as st

import seisbridge as sb
from seisbridge.amplification import classify, correct, estimate, unestimated


@pytest.fixture(scope="module")
def line():
    return sb.synthetic.dune_line(shots=30, receivers=60)


@pytest.fixture(scope="module")
def factors(line):
    return estimate(line.survey, *line.on_dune)


def moved(survey, **columns):
    return sb.Survey(survey.data, survey.dt, survey.geometry.assign(**columns))


def test_the_full_line_comes_within_half_a_decibel():
    line = sb.synthetic.dune_line()
    surveys = [line.survey, corrected(line, line.survey, offsets=(200, 800))]
    surveys.append(corrected(line, line.survey))
    raw, window, matched = (np.percentile(rms_errors(line, s), 95) for s in surveys)
    assert raw > 5 and window < 2 and matched < min(0.5, window / 2)


def test_sabkha_traces_keep_every_bit_and_the_input_is_unchanged(line, factors):
    before, sabkha = line.survey.data.copy(), ~np.logical_or(*line.on_dune)
    after = correct(line.survey, factors)
    assert after.data[sabkha].tobytes() == before[sabkha].tobytes()
    assert (after.data != before).any(axis=1)[~sabkha].all()
    assert np.array_equal(line.survey.data, before)


@pytest.mark.parametrize("scale", [1e-6, 1e6, 1e-25, 1e25])
@pytest.mark.parametrize("average", ["arithmetic", "geometric"])
def test_factors_are_free_of_units(line, scale, average):
    surveys = line.survey, line.survey.with_data(scale * line.survey.data)
    plain, scaled = (estimate(s, *line.on_dune, average=average) for s in surveys)
    for name in "source_factor", "receiver_factor":
        np.testing.assert_allclose(scaled[name], plain[name], rtol=1e-4)


def test_factors_follow_the_layer_and_tend_to_one_outside_the_band(factors):
    band = factors.sel(frequency=slice(10, 50))
    truth = dune_study.sand_response(band.frequency, band.receiver_z)
    error = dune_study.decibels(band.receiver_factor / np.abs(truth))
    assert np.sqrt(np.mean(error[band.receiver_on_dune] ** 2)) < 1.2
    quiet = factors.receiver_factor.sel(frequency=slice(150, None))
    assert np.abs(dune_study.decibels(quiet)).max() < 2


def test_scipy_gives_the_same_samples(line):
    expected = scipy_amplification.deamplify(line.survey, *line.on_dune, 100.0)
    found = corrected(line, line.survey, offset_bin=100).data
    np.testing.assert_allclose(found, expected, atol=1e-4 * np.abs(expected).max())


@settings(max_examples=8)
@given(st.integers(0, 99), st.integers(16, 300), st.floats(0.2, 8), st.floats(0.2, 8))
def test_plain_gains_are_undone_in_any_order_and_length(seed, samples, down, up):
    random = np.random.default_rng(seed)
    source, receiver = np.divmod(random.permutation(60), 10)
    on_dune = source == 2, receiver >= 7
    trace = random.standard_normal(samples)
    gain = np.where(on_dune[0], down, 1) * np.where(on_dune[1], up, 1)
    geometry = {"source_x": 15.0 * source, "receiver_x": 10.0 * receiver + 1}
    survey = sb.Survey(np.outer(gain, trace), 0.002, geometry)
    found = estimate(survey, *on_dune, offsets=(0, 100), white_noise=1e-9)
    np.testing.assert_allclose(correct(survey, found).data - trace, 0, atol=1e-4)


def test_the_filter_has_zero_phase_and_does_not_wrap_around(line, factors):
    spikes = np.zeros((2, len(line.survey), 1024))
    spikes[0, :, 500] = spikes[1, :, -1] = 1
    middle, last = (correct(line.survey.with_data(s), factors).data for s in spikes)
    np.testing.assert_allclose(middle[:, 501:901], middle[:, 499:99:-1], atol=1e-5)
    assert np.abs(last[:, :100]).max() < 1e-3


@pytest.mark.parametrize("average", ["arithmetic", "geometric"])
def test_trapped_waves_are_turned_down_on_dune_to_dune_traces_alone(line, average):
    both = np.logical_and(*line.on_dune)
    gain = np.where(both & (line.survey.offset < 400), 4, 1)
    loud = line.survey.with_data(line.survey.data * gain[:, None])
    plain = corrected(line, loud, average=average, trapped=False)
    quiet = corrected(line, loud, average=average)
    assert "trapped_factor" not in estimate(line.survey, *line.on_dune, average=average)
    assert rms_errors(line, plain).max() > 11 and rms_errors(line, quiet).max() < 1.5
    assert np.array_equal(quiet.data[~both], plain.data[~both])


def test_threads_do_not_change_the_answer(line):
    one, three = (estimate(line.survey, *line.on_dune, threads=n) for n in (1, 3))
    assert one.identical(three)
    surveys = [correct(line.survey, one, threads=n) for n in (1, 3)]
    assert np.array_equal(surveys[0].data, surveys[1].data)


def test_saved_factors_apply_to_a_part_and_to_resampled_traces(line, factors, tmp_path):
    sb.save(factors, tmp_path / "factors.nc")
    loaded = pickle.loads(pickle.dumps(sb.load(tmp_path / "factors.nc")))
    whole = correct(line.survey, factors).data
    assert np.array_equal(correct(line.survey[::-7], loaded).data, whole[::-7])
    coarse = line.survey.with_data(line.survey.data[:, ::2], dt=0.004)
    found = correct(coarse, loaded).data
    np.testing.assert_allclose(found, whole[:, ::2], atol=0.01 * whole.max())


def test_each_line_of_a_3d_survey_has_its_own_reference(line, factors):
    second = line.survey.geometry.assign(line=2, source_y=200.0, receiver_y=200.0)
    both = sb.Survey(
        np.concatenate([line.survey.data, 50 * line.survey.data]),
        line.survey.dt,
        pd.concat([line.survey.geometry, second]),
    )
    found = estimate(both, *(np.tile(flags, 2) for flags in line.on_dune))
    for half in np.split(found.receiver_factor.values, 2):
        np.testing.assert_allclose(half, factors.receiver_factor, rtol=1e-4)
    buried = np.append(line.source_on_dune, np.ones(len(second), bool))
    with pytest.raises(sb.InputError, match="Line 2 has no sabkha-to-sabkha"):
        estimate(both, buried, np.tile(line.receiver_on_dune, 2))


def test_dead_traces_stay_out_of_the_means_and_stay_dead(line):
    dead = np.random.default_rng(0).random(len(line.survey)) < 0.2
    survey = line.survey.with_data(line.survey.data * ~dead[:, None])
    after = corrected(line, survey)
    assert not after.data[dead].any()
    error = sb.processing.rms(after[~dead]) / sb.processing.rms(line.bare[~dead])
    assert np.percentile(np.abs(dune_study.decibels(error)), 95) < 0.6


def test_traces_with_an_unset_position_do_not_stretch_the_bins(line, factors):
    x = line.survey.geometry["receiver_x"].to_numpy().copy()
    x[0] = 3e6
    with pytest.warns(sb.DataWarning, match="1 traces have offsets over 100 km"):
        found = estimate(moved(line.survey, receiver_x=x), *line.on_dune)
    np.testing.assert_allclose(found.receiver_factor[:-1], factors.receiver_factor, 0.1)


def test_a_station_without_partners_is_listed_and_left_alone(line):
    geometry = line.survey.geometry
    x = geometry["receiver_x"][line.receiver_on_dune].iloc[3]
    lonely = (geometry["receiver_x"] == x).to_numpy()
    survey = line.survey.with_data(
        line.survey.data * ~(lonely & ~line.source_on_dune)[:, None]
    )
    with pytest.warns(sb.DataWarning, match=f"receiver at x = {x:.10g} m"):
        found = estimate(survey, *line.on_dune)
    assert unestimated(found)[["end", "x"]].values.tolist() == [["receiver", x]]
    rows = lonely & ~line.source_on_dune
    assert np.array_equal(
        correct(line.survey, found).data[rows], line.survey.data[rows]
    )


@pytest.mark.parametrize(
    "options, message",
    [
        ({"offsets": (3000, 5000)}, "offset window, 3000 to 5000 m, is empty"),
        ({"offsets": (800, 200)}, "least and a greatest"),
        ({"offsets": 500}, "offsets"),
        ({"offsets": (np.nan, 5)}, "offsets"),
        ({"offsets": (0, 500), "trapped": True}, "give offset_bin too"),
        ({"offset_bin": 0}, "offset_bin"),
        ({"offset_bin": 1e-4}, "Widen it"),
        ({"average": "median"}, "average"),
        ({"time_bandwidth": 0}, "time_bandwidth"),
        ({"white_noise": -1}, "white_noise"),
    ],
)
def test_bad_options_are_named(line, options, message):
    with pytest.raises(sb.InputError, match=message):
        estimate(line.survey, *line.on_dune, **options)


def test_unusable_lines_and_flags_are_named(line):
    survey, (source, receiver) = line.survey, line.on_dune
    for arguments, message in [
        ((survey, source | True, receiver), "no sabkha-to-sabkha traces"),
        ((survey.with_data(0 * survey.data), source, receiver), "all of them are zero"),
        ((survey, receiver, source), "not swapped"),
        ((survey, source[:30], receiver), "each of the 1800 traces"),
        (
            (sb.Survey(survey.data, 0.002), source, receiver),
            "needs source and receiver",
        ),
        ((survey.data, source, receiver), "must be a Survey"),
    ]:
        with pytest.raises(sb.InputError, match=message):
            estimate(*arguments)


def test_foreign_or_damaged_factors_are_noticed(line, factors):
    x = line.survey.geometry["receiver_x"]
    with pytest.raises(sb.InputError, match="another survey"):
        correct(moved(line.survey, receiver_x=x + 7), factors)
    with pytest.warns(sb.DataWarning, match="30 of 1800 traces"):
        correct(moved(line.survey, receiver_x=x + 7 * (x == x.max())), factors)
    with pytest.raises(sb.InputError, match="positive and finite"):
        correct(line.survey, factors.assign(source_factor=-factors.source_factor))
    trapped = estimate(line.survey, *line.on_dune, trapped=True)
    for part in trapped.isel(line=0), trapped.isel(offset=slice(2, None)):
        with pytest.raises(sb.InputError, match="all its lines and offsets"):
            correct(line.survey, part)
    with pytest.raises(sb.InputError, match="has no source_factor"):
        correct(line.survey, factors.drop_vars("source_factor"))


def test_stations_are_classified_by_elevation_or_statics(line):
    geometry = line.survey.geometry
    tilted = moved(
        line.survey,
        source_z=geometry["source_z"] + 80 + geometry["source_x"] / 100,
        receiver_z=geometry["receiver_z"] + 80 + geometry["receiver_x"] / 100,
    )
    statics = [-0.03 - geometry[name] / 500 for name in ("source_z", "receiver_z")]
    for found in (
        classify(line.survey),
        classify(tilted, floor={"x": [0, 2000], "z": [80, 100]}),
        classify(tilted, floor=lambda x, y: 80 + x / 100),
        classify(line.bare, statics=statics),
    ):
        assert np.array_equal(found, line.on_dune)
    assert np.array_equal(
        classify(line.survey, threshold=30)[1], geometry.receiver_z > 30
    )
    with pytest.warns(sb.DataWarning, match="none is on a dune"):
        classify(line.bare)
    with pytest.raises(sb.InputError, match="Give them in s"):
        classify(line.survey, statics=[1000 * static for static in statics])


@pytest.mark.parametrize("layout", range(len(dune_study.DANUBE_DUNES)))
def test_known_dunes_on_real_records_are_recovered(data, layout):
    survey = sb.processing.edit(field_sites.danube(data))
    found = dune_study.recovery(survey, dune_study.DANUBE_DUNES[layout])
    assert np.sqrt(np.mean(found["imposed"] ** 2)) > (3 if layout else 4)
    assert np.percentile(np.abs(found["net"]), 99) < 2
    if layout == 0:  # elsewhere the stations' own responses differ by over 2 dB
        assert np.median(np.abs(found["gross"])) < 2
