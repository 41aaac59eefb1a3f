import json
import os
import pickle
import threading

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from command_line import run
from interferometry_models import RECEIVERS, SHOTS
from time_lapse_models import (
    BACKGROUNDS,
    NOISE,
    above_floor,
    correlation,
    exact_picks,
    noisy,
    patch,
)

import seisbridge as sb
from seisbridge.interferometry import TimeLapse, time_lapse, virtual_picks

VP = BACKGROUNDS["sand on rock"]
COLUMNS = ["source_x", "receiver_x", "time", "error"]
GRADIENT_WARNING = pytest.mark.filterwarnings("ignore:.*virtual times are late")


@pytest.fixture(scope="module")
def dry():
    return exact_picks(VP)


@pytest.fixture(scope="module")
def wet():
    return exact_picks(VP * (1 + 0.12 * patch(VP)))


@pytest.fixture(scope="module")
def tomogram(dry):
    return sb.refraction.tomography(noisy(dry, 0), cell_width=0.5)


@pytest.fixture
def series(dry, tomogram):
    return TimeLapse(noisy(dry, 0), tomogram=tomogram)


@pytest.mark.parametrize("background", BACKGROUNDS)
def test_a_patch_is_recovered_with_the_defaults(background):
    vp = BACKGROUNDS[background]
    monitor = noisy(exact_picks(vp * (1 + 0.12 * patch(vp))), 1)
    image = time_lapse(noisy(exact_picks(vp), 0), [monitor]).isel(time=1)
    inside = patch(image) > 0
    assert correlation(image, patch(image)) >= 0.75
    assert 0.06 < (image.vp_change / image.vp).where(inside).mean() < 0.14
    assert above_floor(image).where(inside).mean() > 0.7


def test_no_change_stays_under_the_floor_but_not_far_under(series, dry):
    for seed in range(1, 9):
        series.update(noisy(dry, seed))
    result = series.result.isel(time=slice(1, None))
    assert 0.5 < (abs(result.vp_change) / result.vp_noise).max() < 1
    np.testing.assert_allclose(result.delay_noise, NOISE, rtol=0.15)


@GRADIENT_WARNING
def test_picks_of_real_shots_beat_virtual_ones(dry, tomogram):
    wet = exact_picks(VP * (1 + 0.12 * patch(VP, 14.25)))

    def recovered(virtual):
        result = time_lapse(
            noisy(dry, 0), noisy(wet, 1), tomogram=tomogram, virtual=virtual
        )
        return correlation(result.isel(time=1), patch(result, 14.25))

    assert recovered(None) > recovered(True) > 0.6


def test_a_change_that_goes_away_leaves_nothing(series, dry, wet):
    assert above_floor(series.update(noisy(wet, 1))).any()
    assert not above_floor(series.update(noisy(dry, 2))).any()
    assert not above_floor(series.update(noisy(dry, 0))).any()


def test_a_change_along_the_whole_line_keeps_its_size(series):
    image = series.update(noisy(exact_picks(VP * (1 - 0.05 * (VP.z > -1))), 1))
    top = (image.vp_change / (image.vp - image.vp_change)).sel(z=slice(-0.75, 0))
    assert top.mean() == pytest.approx(-0.05, abs=0.015)


@pytest.mark.parametrize("scale", [1, 0.02])
def test_times_a_third_later_are_slower_ground_at_any_scale(dry, scale):
    before, after = (
        noisy(dry.assign(time=dry.time * late), seed)[COLUMNS] * scale
        for seed, late in enumerate([1, 1.31])
    )
    image = time_lapse(before, [after]).isel(time=1)
    crossed = image.where(~image.extrapolated)
    change = crossed.vp_change / (crossed.vp - crossed.vp_change)
    assert change.mean() == pytest.approx(1 / 1.31 - 1, abs=0.02)
    assert above_floor(image).where(~image.extrapolated).mean() > 0.9


def test_one_noisy_and_one_late_blow_do_not_spoil_a_patch(series, wet):
    monitor = noisy(wet, 1)
    monitor.loc[144:215, "time"] += np.random.default_rng(0).normal(0, 2e-3, 72)
    monitor.loc[216:287, "time"] += 5e-3
    image = series.update(monitor)
    assert correlation(image, patch(image)) > 0.65
    assert not above_floor(image).where(abs(image.x - 17.75) > 4, False).any()


def test_late_arrivals_that_the_image_does_not_show_are_a_doubt(dry, tomogram):
    monitor = noisy(dry.assign(time=dry.time + 4e-3), 1)
    with pytest.warns(sb.DataWarning, match="later, yet no such change"):
        result = time_lapse(dry, [monitor], tomogram=tomogram, trigger_error=4e-3)
    assert result.verdict == "doubtful"


def test_mistimed_shots_wild_picks_and_gaps_are_not_changes(series, dry):
    shifts = np.array([0.3, -1, 3, 0, 0.6, -0.2]) * 1e-3
    monitor = noisy(dry, 1)
    monitor["time"] += np.repeat(shifts, 72)
    monitor.loc[[30, 111, 250, 400], "time"] += 8e-3
    monitor.loc[5::17, "time"] = np.nan
    image = series.update(monitor.sample(frac=1, random_state=0))
    assert not above_floor(image).any()
    np.testing.assert_allclose(image.trigger, shifts, atol=2.5e-4)


def test_swapping_real_sources_and_receivers_is_no_change(data):
    picks = pd.read_csv(data / "field/fontaines/first_breaks.csv")
    picks = picks.rename(columns=lambda name: name.rsplit("_", 1)[0])
    picks = picks[["source_x", "receiver_x", "time"]]
    swapped = picks.rename(columns={"source_x": "receiver_x", "receiver_x": "source_x"})
    both = picks.merge(swapped, on=["source_x", "receiver_x"])
    both = both[both.source_x.isin(np.unique(both.source_x)[[0, 6, 12, 17, 23, -1]])]
    pairs = both[["source_x", "receiver_x"]]
    before, after = (pairs.assign(time=both[name]) for name in ("time_x", "time_y"))
    assert not above_floor(time_lapse(before, [after])).any()


@GRADIENT_WARNING
def test_a_dense_baseline_and_virtual_tables_give_their_real_picks(dry, wet, tomogram):
    def run(baseline, monitor):
        return time_lapse(baseline, [monitor], tomogram=tomogram).vp_change

    before, after = noisy(dry, 0), noisy(wet, 1)
    others = exact_picks(VP, np.setdiff1d(RECEIVERS[::5], SHOTS))
    expected = run(before, after)
    xr.testing.assert_allclose(run(pd.concat([before, others]), after), expected)
    xr.testing.assert_allclose(run(*map(virtual_picks, (before, after))), expected)


def test_streaming_reads_one_survey_at_a_time_and_gives_the_same(dry, wet, tomogram):
    monitors = [noisy(wet, seed) for seed in (1, 2)]
    whole = time_lapse(dry, monitors, times=[60, 180], tomogram=tomogram, threads=2)
    arriving = iter(monitors)
    images = time_lapse(
        dry, arriving, times=[60, 180], tomogram=tomogram, stream=True, threads=1
    )
    xr.testing.assert_identical(next(images), whole.isel(time=1))
    assert next(arriving) is monitors[1]
    assert list(whole.time) == [0, 60, 180] and not whole.vp_change[0].any()


def test_a_series_pickles_saves_and_outlives_a_bad_survey(series, wet, tmp_path):
    series.update(noisy(wet, 1))
    twin = pickle.loads(pickle.dumps(series))
    with pytest.raises(sb.InputError, match="Monitor 2.*in s"):
        series.update(wet.assign(time=1e3 * wet.time))
    xr.testing.assert_identical(
        series.update(noisy(wet, 2)), twin.update(noisy(wet, 2))
    )
    sb.save(series.result, tmp_path / "series.nc")
    xr.testing.assert_equal(sb.load(tmp_path / "series.nc"), series.result)


def test_dates_become_seconds(dry, tomogram):
    dates = pd.date_range("2021-03-10 09:00", periods=2, freq="3min")
    result = time_lapse(dry, [dry], times=dates, tomogram=tomogram)
    assert list(result.time) == [0, 180] and result.start == "2021-03-10T09:00:00"
    assert list(time_lapse(dry, {45: dry}, tomogram=tomogram).time) == [0, 45]


@pytest.mark.parametrize(
    "alter, cause",
    [
        (
            lambda p: p.assign(receiver_x=p.receiver_x + 0.1),
            "geometry has changed.*receiver",
        ),
        (
            lambda p: p.replace({"source_x": {14: 14.5}}),
            "geometry has changed.*x = 14.5",
        ),
        (lambda p: p.assign(source_z=1, receiver_z=1), "geometry has changed"),
        (lambda p: p.assign(time=np.nan), "too few picks"),
    ],
)
def test_unusable_monitors_are_refused(series, dry, alter, cause):
    with pytest.raises(sb.InputError, match=f"Monitor 1: .*{cause}"):
        series.update(alter(dry))


@pytest.mark.parametrize(
    "alter, cause",
    [
        (lambda p: p[p.source_x > 0], "end shot is missing"),
        (lambda p: p[p.source_x != 14], "geometry has changed: 1 shot"),
        (lambda p: p[p.receiver_x != 9], "geometry has changed: 1 receiver"),
        (lambda p: p.assign(time=p.time + 3e-3 * (p.source_x == 0)), "reciprocal time"),
    ],
)
def test_doubtful_monitors_are_imaged_with_a_warning(series, dry, alter, cause):
    with pytest.warns(sb.DataWarning) as caught:
        image = series.update(alter(noisy(dry, 1)))
    assert any(cause in str(doubt.message) for doubt in caught)
    assert {doubt.filename for doubt in caught} == {__file__}
    assert not above_floor(image).any()


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"times": [1, 2, 3]}, "3 times for 1"),
        ({"times": [5, 5]}, "not after"),
        ({"times": ["noon"]}, "must be in s"),
        ({"vs": True}, "needs records"),
        ({"noise": 0.25}, "in s"),
        ({"smoothing": -1}, "smoothing"),
    ],
)
def test_bad_options_name_their_cause(dry, tomogram, options, cause):
    with pytest.raises(sb.InputError, match=cause):
        time_lapse(dry, [dry], tomogram=tomogram, **options)


def test_virtual_times_need_the_end_shots(dry, tomogram):
    with pytest.raises(sb.InputError, match="end shot is missing"):
        time_lapse(dry, [dry[dry.source_x > 0]], tomogram=tomogram, virtual=True)


def test_the_command_takes_pick_files_in_numeric_order(dry, wet, tmp_path):
    for name, picks in {"0": dry, "10": wet, "2": dry}.items():
        sb.refraction.write_picks(
            noisy(picks, int(name)), tmp_path / f"survey{name}.sgt"
        )
    files = sorted(map(str, tmp_path.iterdir()))
    out = tmp_path / "out"
    printed = run("timelapse", *files, "--interval", 180, "-o", out)
    assert "1 of 2 monitors" in printed
    summary = pd.read_csv(out / "timelapse.csv")
    assert list(summary.vp_changed_area_m2 > 0) == [False, False, True]
    assert list(sb.load(out / "timelapse.nc").time) == [0, 180, 360]
    assert json.loads((out / "settings.json").read_text())["options"]["interval"] == 180
    assert "at least one monitor" in run("timelapse", files[0], "-o", out, status=1)


def test_a_series_leaves_the_warnings_of_other_threads_alone(series, wet, tmp_path):
    sb.refraction.write_picks(noisy(wet, 1), tmp_path / "wet.csv")

    class Interrupted(os.PathLike):
        def __fspath__(self):
            other = threading.Thread(target=sb.Survey, args=([[0, np.nan]], 0.001))
            other.start()
            other.join()
            return str(tmp_path / "wet.csv")

    with pytest.warns(sb.DataWarning, match="NaN or infinite") as caught:
        series.update(Interrupted())
    assert not any("Monitor" in str(each.message) for each in caught)
