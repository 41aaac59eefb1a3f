import functools

import mistakes
import numpy as np
import pandas as pd
import pytest
from interferometry_models import (
    MODELS,
    RECEIVERS,
    SHOTS,
    correlations,
    fontaines_scores,
    fundamental,
    layered_times,
    six_shots,
    surface_waves,
    table,
    true_curve,
)
from refraction_cases import gradient_times, two_layer_times

import seisbridge as sb
from seisbridge.interferometry import virtual_picks, virtual_shots

CROSSOVER = 2 * 2 * np.sqrt((1200 + 350) / (1200 - 350))
ENDS = SHOTS[[0, -1]]
times_of = functools.cache(layered_times)


def flat(sources=RECEIVERS):
    offset = abs(np.subtract.outer(sources, RECEIVERS))
    return table(two_layer_times(offset, 350, 1200, 2), sources)


def rms(values):
    return np.sqrt(np.mean(np.square(np.asarray(values))))


@pytest.mark.parametrize(
    "shots",
    [SHOTS, [-0.25, 7.25, 21.25, 35.75], [-6, 7, 21, 28, 44], [-20, 0, 14, 35.5, 60]],
)
def test_two_flat_layers_are_exact_beyond_the_crossover(shots):
    full = virtual_picks(flat(shots))
    beyond = abs(full.receiver_x - full.source_x) > CROSSOVER
    np.testing.assert_allclose(full.time[beyond], flat().time[beyond], atol=1e-12)
    assert rms(full.time - flat().time) < 5e-5
    assert full.attrs["switch_offset"] == pytest.approx(CROSSOVER, abs=0.5)
    assert "interpolated" not in set(full.origin[beyond])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(3))
def test_noisy_picks_give_times_within_their_errors(model, seed):
    full = virtual_picks(six_shots(times_of(model), 3e-4, seed))
    miss = full.time - times_of(model).ravel()
    assert rms(miss) < 7e-4
    for origin in ("virtual", "interpolated"):
        assert 0.6 < rms((miss / full.error)[full.origin == origin]) < 1.4


@pytest.mark.parametrize("model", MODELS)
def test_the_formula_is_never_early(model):
    full = virtual_picks(six_shots(times_of(model)), switch_offset=0)
    assert (full.time - times_of(model).ravel()).min() > -5e-5


def test_real_picks_are_kept_whatever_their_order():
    picks = six_shots(times_of("dipping"), 3e-4).assign(error=3e-4)
    picks["receiver_z"] = picks.receiver_x / 10
    full = virtual_picks(picks.sample(frac=1, random_state=0))
    np.testing.assert_array_equal(full.time[full.origin == "picked"], picks.time)
    np.testing.assert_allclose(full.source_z, full.source_x / 10)
    assert (full.origin == "reciprocal").sum() == 6 * 66


def test_missing_picks_are_bridged():
    picks = six_shots(times_of("undulating"), 3e-4)
    picks.loc[picks.sample(frac=0.2, random_state=1).index, "time"] = np.nan
    picks.loc[picks.receiver_x == 10, "time"] = np.nan
    full = virtual_picks(picks)
    assert rms(full.time - times_of("undulating").ravel()) < 7e-4


def test_times_beyond_any_pick_stay_unknown():
    picks = flat(SHOTS)
    picks.loc[abs(picks.receiver_x - picks.source_x) > 25, "time"] = np.nan
    full = virtual_picks(picks)
    known = full.origin != "none"
    assert (known == full.time.notna()).all() and 0.8 < known.mean() < 1
    np.testing.assert_allclose(full.time[known], flat().time[known], atol=1e-9)


def test_a_gradient_is_interpolated_with_a_warning():
    offset = abs(np.subtract.outer(RECEIVERS, RECEIVERS))
    times = gradient_times(offset, 300, 40)
    with pytest.warns(sb.DataWarning, match="over half the spread"):
        full = virtual_picks(six_shots(times))
    assert rms(full.time - times.ravel()) < 1e-4


def test_six_fontaines_shots_predict_the_other_25(data):
    scores = fontaines_scores(data)["interferometry"]
    assert scores["within"] >= 0.97 and scores["virtual"] > 0.5


def test_a_mistimed_end_shot_is_reported_and_does_not_shift_virtual_times():
    picks = flat(SHOTS)
    picks.loc[picks.source_x == 0, "time"] += 4e-3
    with pytest.warns(sb.DataWarning, match="disagree on the reciprocal time"):
        full = virtual_picks(picks)
    assert full.attrs["reciprocal_mismatch"] == pytest.approx(4e-3)
    assert rms((full.time - flat().time)[full.origin == "virtual"]) < 1e-9


def test_end_shots_alone_work_with_a_warning():
    with pytest.warns(sb.DataWarning, match="no infill"):
        full = virtual_picks(flat(ENDS), sources=[3.0, 12.0])
    np.testing.assert_allclose(full.time, flat([3.0, 12.0]).time, atol=1e-12)


@pytest.mark.parametrize(
    "picks, options, cause",
    [
        (flat(SHOTS[1:]), {}, "end shot is missing.*x = 0"),
        (flat(SHOTS[:-1]), {}, "end shot is missing.*x = 35.5"),
        (flat([-9, 44]), {}, "reciprocal time is unknown"),
        (flat(SHOTS), {"ends": (0, 50)}, "x = 50"),
        (flat(SHOTS), {"sources": [90]}, "sources"),
        (flat(SHOTS), {"switch_offset": -1}, "switch_offset"),
        (flat(SHOTS).assign(time=np.nan), {}, "no picks"),
        (flat(SHOTS).assign(time="early"), {}, "time"),
        (flat(SHOTS).drop(columns="time"), {}, "time"),
        (flat(SHOTS).assign(receiver_y=np.arange(432)), {}, "straight line"),
    ],
)
def test_bad_picks_name_their_cause(picks, options, cause):
    with pytest.raises(sb.InputError, match=cause):
        virtual_picks(picks, **options)


SOME = RECEIVERS[3::11]


@pytest.mark.parametrize("lateral", [0, 0.08])
@pytest.mark.parametrize("higher, least", [(0, 0.95), (0.5, 0.9)])
def test_virtual_gathers_match_true_ones(higher, least, lateral):
    virtual = virtual_shots(surface_waves(ENDS, higher, lateral), sources=SOME)
    match = correlations(virtual, surface_waves(SOME, lateral=lateral))
    assert match.mean() > least and np.quantile(match, 0.1) > 0.9


def test_without_isolation_one_mode_is_exact_and_two_are_not():
    options = {"sources": SOME, "curve": true_curve(), "isolation": 0}
    true = surface_waves(SOME)
    one = virtual_shots(surface_waves(ENDS), **options)
    assert correlations(one, true).min() > 0.999
    np.testing.assert_allclose(one.data.std(axis=1), true.data.std(axis=1), rtol=0.05)
    two = virtual_shots(surface_waves(ENDS, 0.5), **options)
    assert correlations(two, true).mean() < 0.85


def test_off_end_repeated_and_delayed_shots_with_dead_traces():
    survey = surface_waves([-4, -4, 14, 40], delay=-0.02, noise=0.1)
    survey.data[survey.geometry.receiver_x == SOME[2]] = 0
    virtual = virtual_shots(survey, sources=SOME, curve=true_curve())
    assert correlations(virtual, surface_waves(SOME, delay=-0.02)).min() > 0.95
    assert (virtual.delay == -0.02).all()


def test_reversed_channels_do_not_reach_the_virtual_gathers():
    survey = surface_waves(ENDS)
    with pytest.warns(sb.DataWarning, match="polarity"):
        virtual = virtual_shots(mistakes.flip(survey, range(20, 35)), sources=SOME)
    assert correlations(virtual, virtual_shots(survey, sources=SOME)).min() > 0.999


def test_masw_finds_the_mode_in_a_virtual_gather():
    virtual = virtual_shots(surface_waves(ENDS, 0.5), sources=[5])
    curve = sb.masw.pick(virtual[virtual.geometry.receiver_x > 6]).dropna("frequency")
    assert np.median(abs(curve.velocity / fundamental(curve.frequency) - 1)) < 0.02


def test_virtual_shots_need_both_ends():
    with pytest.raises(sb.InputError, match="end shot is missing"):
        virtual_shots(surface_waves(SHOTS[:3]))
    survey = surface_waves(ENDS)
    with pytest.raises(sb.InputError, match="no receiver"):
        virtual_shots(survey, sources=[100])
    with pytest.raises(sb.InputError, match="whole spread"):
        virtual_shots(survey[:90], curve=true_curve())


def test_picks_may_be_a_file_with_units(tmp_path):
    picks = flat(SHOTS)
    columns = {"Shot X": picks.source_x, "Geophone X": picks.receiver_x}
    table = pd.DataFrame({**columns, "Time (ms)": 1e3 * picks.time})
    table.to_csv(tmp_path / "picks.csv", index=False)
    from_file = virtual_picks(tmp_path / "picks.csv")
    np.testing.assert_allclose(from_file.time, virtual_picks(picks).time, atol=1e-12)
