"""Time-lapse imaging from records, by rays and wavenumbers."""

import pickle
from contextlib import nullcontext

import mistakes
import numpy as np
import pandas as pd
import pytest
import wavefield
import xarray as xr
from command_line import run
from interferometry_models import RECEIVERS, SHOTS, six_shots, surface_waves
from scipy.signal import lfilter
from time_lapse_models import (
    BACKGROUNDS,
    above_floor,
    correlation,
    exact_picks,
    patch,
    repeat_blows,
)

import seisbridge as sb
from seisbridge.interferometry import TimeLapse, time_lapse, virtual_picks

VP = BACKGROUNDS["sand on rock"].sel(z=slice(-7, 0))
# Of Vp and Vs in the patch.
CHANGES = {"none": (0, 0), "vp": (0.12, 0), "vs": (0, -0.1), "both": (0.12, -0.3)}
FIELDS = ("vp", "vs", "vp_vs")


@pytest.fixture(scope="module")
def surveys():
    states = [
        xr.Dataset(
            {
                "vp": VP * (1 + p * patch(VP)),
                "vs": VP / 1.9 * (1 + s * patch(VP)),
                "density": 1700 + 0 * VP,
            }
        )
        for p, s in [(0, 0), *CHANGES.values()]
    ]
    made = sb.synthetic.repeat_surveys(xr.concat(states, "time"), SHOTS, RECEIVERS)
    return dict(zip(["baseline", *CHANGES], made))


@pytest.fixture(scope="module")
def started(surveys):
    return pickle.dumps(TimeLapse(surveys["baseline"], waveform=False))


@pytest.fixture
def series(started):
    return pickle.loads(started)


def too_large():
    return pytest.warns(sb.DataWarning, match="too large for Vp and Vs to be imaged")


def in_patch(image, field):
    change = image[f"{field}_change"]
    return float((change / (image[field] - change)).where(patch(image) > 0).mean())


def test_the_baseline_is_the_ground(series):
    sand = series.result.isel(time=0).sel(z=slice(-3, -0.5))
    true = (300 - 45 * sand.z) / 1.9
    assert abs(sand.vs / true - 1).median() < 0.06
    assert sand.vp_vs.median() == pytest.approx(1.9, rel=0.1)
    assert series.result.vs.sel(z=slice(None, -12)).isnull().all()


@pytest.mark.parametrize("case", CHANGES)
def test_changes_of_vp_and_vs_are_told_apart(series, surveys, case):
    with too_large() if case == "both" else nullcontext():
        image = series.update(surveys[case])
    for field, true in zip(FIELDS, CHANGES[case]):
        if true:
            assert correlation(image, np.sign(true) * patch(image), field) > 0.7
            assert in_patch(image, field) == pytest.approx(true, rel=0.4)
        assert above_floor(image, field).any() == bool(true)
    assert above_floor(image, "vp_vs").any() == (case != "none")


def test_other_blows_gains_triggers_and_dead_traces_are_no_change(series, surveys):
    survey, random = surveys["none"], np.random.default_rng(0)
    data = lfilter([1, 0.8, 0.6, 0.3], 1, survey.data) * random.uniform(
        0.2, 5, (432, 1)
    )
    data[7::31] = 0
    late = np.repeat([0, 1, 0, -1, 0.5, 0], 72) * 1e-3
    geometry = survey.geometry.assign(delay=survey.delay + late)
    image = series.update(sb.Survey(data, survey.dt, geometry)[random.permutation(432)])
    assert not any(above_floor(image, field).any() for field in FIELDS)


def test_reversed_channels_and_hum_in_one_survey_are_no_change(series, surveys):
    humming = mistakes.hum(surveys["none"], 0.1, np.random.default_rng(0))
    with pytest.warns(sb.DataWarning, match="Monitor 1"):
        image = series.update(mistakes.flip(humming, [9, 30, 31, 55]))
    assert image.verdict == "good"
    assert not any(above_floor(image, field).any() for field in FIELDS)


def test_triggers_that_all_moved_are_a_doubt(series, surveys):
    with pytest.warns(sb.DataWarning, match="triggers have moved by 5.0 ms"):
        image = series.update(mistakes.common_delay(surveys["none"], 0.005, None))
    assert image.verdict == "doubtful"


def test_a_change_of_vs_that_goes_away_leaves_nothing(series, surveys):
    with too_large():
        series.update(surveys["both"])
    assert not above_floor(series.update(surveys["none"]), "vs").any()


def test_threads_change_nothing(surveys):
    picks = exact_picks(VP)
    before, after = ((surveys[name], picks) for name in ("baseline", "vs"))
    tomogram = sb.refraction.tomography(picks, cell_width=1)
    given = {"tomogram": tomogram, "waveform": False}
    one, two = (time_lapse(before, after, threads=n, **given) for n in (1, 2))
    xr.testing.assert_identical(one, two)
    assert above_floor(one, "vs").any() and not above_floor(one).any()


def test_a_softer_top_layer_in_full_wavefields():
    shots, receivers = np.array([-6.0, 53]), np.arange(48.0)
    geometry = pd.DataFrame(
        {"source_x": shots.repeat(48), "receiver_x": [*receivers] * 2}
    )
    offsets = abs(geometry.receiver_x - geometry.source_x).to_numpy()
    picks = geometry.assign(time=np.minimum(offsets / 400, 0.0134 + offsets / 900))

    def survey(top, seed):
        model = ([3], [400, 900], [top, 350], [1800, 1800])
        made = wavefield.survey(model, offsets.reshape(2, 48), seed=seed)
        return sb.Survey(made.data, made.dt, geometry), picks

    image = time_lapse(survey(200, 0), survey(190, 1)).isel(time=1).sel(x=slice(5, 42))
    change = image.vs_change / (image.vs - image.vs_change)
    assert change.sel(z=slice(-2, 0)).mean() == pytest.approx(-0.05, abs=0.01)
    assert not above_floor(image, "vs").sel(z=slice(None, -5)).any()


@pytest.mark.filterwarnings("ignore::seisbridge.DataWarning")
def test_repeated_real_blows_are_no_change(data):
    blows = repeat_blows(data)
    result = time_lapse(blows[0], blows[3:]).isel(time=slice(1, None))
    assert not any(above_floor(result, field).any() for field in FIELDS)
    assert not result.by_waveform.any()
    assert (result.vs_noise / result.vs).median() < 0.06


def test_without_surface_waves_vs_is_left_out_or_refused(surveys):
    picks = exact_picks(VP)
    given = {"tomogram": sb.refraction.tomography(picks, cell_width=1)}
    lone = surveys["baseline"][:72], picks
    with pytest.warns(sb.DataWarning, match="Vs is left out.*two shots"):
        assert "vs" not in TimeLapse(lone, **given).result
    with pytest.raises(sb.InputError, match="two shots"):
        TimeLapse(lone, vs=True, **given)
    short = xr.Dataset({"velocity": ("frequency", [200, 190])}, {"frequency": [40, 45]})
    with pytest.raises(sb.InputError, match="too short"):
        TimeLapse((surface_waves(SHOTS), picks), curve=short, **given)
    with pytest.raises(sb.InputError, match="vs_smoothing"):
        TimeLapse((surveys["baseline"], picks), vs_smoothing=0, **given)


def test_a_monitor_without_records_is_refused(series):
    with pytest.raises(sb.InputError, match="Monitor 1: It has no records"):
        series.update(exact_picks(VP))


def test_the_loop_from_flow_to_images_finds_the_water():
    surveys, truth = sb.synthetic.dune_monitoring(monitors=1, softening=0.3)
    with too_large():
        result = time_lapse(surveys[0], surveys[1:], times=truth.time, waveform=False)
    true = (truth.isel(time=1) / truth.isel(time=0) - 1).interp(z=result.z, x=result.x)
    for field in ("vp", "vs"):
        assert correlation(result.isel(time=1), true[field], field) > 0.75

    panels = sb.plot.change_panels(result, flow=truth)
    assert panels.shape == (1, 3) and panels[0, 1].get_title("left") == "270 min"
    bare = sb.plot.change(result, "vs")
    assert len(panels[0, 1].collections) > len(bare.collections)
    assert sb.plot.saturation(truth).collections[0].get_array().max() > 0.9
    with pytest.raises(sb.InputError, match="field must be"):
        sb.plot.change(result, "density")


def test_virtual_times_are_drawn_by_origin():
    offset = abs(np.subtract.outer(RECEIVERS, RECEIVERS))
    times = np.minimum(offset / 350, 0.01 + offset / 1200)
    drawn = sb.plot.virtual_times(virtual_picks(six_shots(times)), every=1)
    dots = {line.get_label(): len(line.get_xdata()) for line in drawn.lines[72:]}
    assert dots["picked"] == 432 and sum(dots.values()) == 72 * 72


def test_the_command_takes_records(surveys, tmp_path):
    files = [str(tmp_path / f"{name}.sgy") for name in ("baseline", "vs")]
    for name, file in zip(("baseline", "vs"), files):
        surveys[name].write(file)
    out = tmp_path / "out"
    printed = run("timelapse", *files, "--animation", "--no-waveform", "-o", out)
    assert "Vp changed above the noise floor in 0 of 1 monitors, and Vs in 1" in printed
    assert pd.read_csv(out / "timelapse.csv").vs_greatest_fall_m_s[1] > 10
    assert (out / "timelapse.gif").read_bytes().startswith(b"GIF")


def test_a_blow_that_cannot_be_stacked_is_not_dropped_in_silence(series, surveys):
    survey = surveys["none"]
    late = sb.read(survey[:72], delay=survey.delay[0] + 0.01)
    with pytest.warns(sb.DataWarning, match="72 traces of repeated blows"):
        series.update(sb.read([survey, late]))
