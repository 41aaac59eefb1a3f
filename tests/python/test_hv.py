import json

import numpy as np
import pytest
import xarray as xr
from hv_noise import DT, bump, gusts, hum, layer, noise, summit, survey

import seisbridge as sb

hv = sb.passive.hv
GAIN = layer(2)
F0 = summit(GAIN, 2)
SITE = noise(0, GAIN)
FLAT = 0.75 * np.sqrt(2)  # mean amplitude of two Gaussian components over that of one


def one(record, **options):
    return hv(survey(record), **options).isel(station=0)


def holds(result, truth=F0):
    return abs(np.log(result.f0.item() / truth)) <= result.f0_error.item()


def test_a_layer_gives_its_transfer_function_and_its_fundamental():
    result = one(SITE, window=30)
    # The same noise without the layer takes out the scatter of the windows.
    gain = (result.hv / one(noise(0), window=30).hv).sel(frequency=slice(0.5, 5))
    assert np.median(abs(gain / GAIN(gain.frequency) - 1)) < 0.02
    assert result.clear and result.f0 == pytest.approx(F0, rel=0.03) and holds(result)
    assert result.attrs["verdict"] == "good" and result.sesame[:6].all()
    assert result.peak_frequency[1] == pytest.approx(6, rel=0.03)
    assert "lowest clear" in result.reason.item()


def test_flat_noise_has_no_peak_and_that_is_a_good_answer():
    result = hv(survey(*(noise(seed, seconds=200) for seed in range(8))))
    assert not result.clear.any() and result.f0.isnull().all()
    assert result.attrs["verdict"] == "good"
    assert result.hv.median() == pytest.approx(FLAT, abs=0.01)
    assert all("no peak above 2" in reason for reason in result.reason.values)


@pytest.mark.parametrize("wander", [0, 0.04])
def test_a_machine_is_no_resonance(wander):
    tone = [[0], [1], [1]] * hum(1, 4, wander)
    alone = one(noise(1) + tone)
    assert not alone.clear and "machine" in alone.reason.item()
    beside = one(noise(1, bump(9, 4)) + tone)
    assert holds(beside, 9) and list(beside.peak_kind) == ["machine line", "clear"]


def test_a_line_on_the_vertical_that_splits_the_peak_is_seen():
    assert not one(SITE + [[0.5], [0], [0]] * hum(1, 2)).clear


def test_the_notch_of_rayleigh_waves_is_no_line():
    record = noise(2, lambda f: np.hypot(0.1, np.tanh(np.log(f / 4) / 0.5)))
    assert holds(one(np.array([record[1], *noise(3)[1:]])), 4)


def test_gusts_are_no_resonance():
    result = one(noise(2) + gusts(2, lambda f: bump(1.2, 6, 0.4)(f) - 1))
    assert not result.clear and "comes and goes" in result.reason.item()


def test_a_short_record_says_so():
    result = one(SITE[:, :3000])
    assert not result.clear and "record for longer" in result.reason.item()
    assert result.attrs["verdict"] == "doubtful"


def test_a_peak_above_20_hz_must_be_asked_for():
    record = noise(3, bump(26, 5, 0.12))
    assert "sensor" in one(record).reason.item()
    assert holds(one(record, search=(15, 40)), 26)


def test_each_kind_of_bad_window_is_dropped():
    record = SITE.copy()
    record[1, 4000:6000] = 0
    record[0, 8000:10000] = record[0, 8000:10000].clip(-2 * record[0].std(), np.inf)
    record[2, 12500:12550] *= 40
    record[1:, 20000:22000] *= 3
    result = one(record, window=20)
    assert list(result.windows_dropped) == [1, 1, 1, 1] and result.windows_kept == 26
    assert holds(result)
    assert list(one(record, window=20, reject=False).windows_dropped) == [1, 0, 0, 0]


def test_azimuth_turns_from_north_to_east():
    z, along, across = noise(4)
    along, angle = noise(5, bump(3, 6))[1], np.radians(60)
    turn = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    result = one(np.vstack([z, turn @ np.array([along, across])]))
    assert result.hv_azimuth.sel(frequency=3, method="nearest").idxmax() == 60
    assert result.oriented and "one azimuth" in result.attrs["doubts"]


@pytest.mark.parametrize(
    "record, words",
    [
        (SITE * [[1], [0], [1]], "north component is dead"),
        (SITE * [[1], [1], [0.01]], "east component is .* weaker"),
        (SITE * [[0.01], [1], [1]], "vertical is far weaker"),
        (SITE * [[100], [1], [1]], "horizontals are far weaker"),
        (SITE[[1, 0, 2]], "mislabelled"),
        (SITE[[1, 1, 2]], "copy"),
        (SITE.clip(-1.5 * SITE.std(), np.inf), "Every window is clipped"),
    ],
    ids=range(7),
)
def test_a_faulty_station_is_named_and_the_others_go_on(record, words):
    with pytest.warns(sb.DataWarning, match=f"Station B: .*{words}"):
        result = hv(survey(SITE, record))
    assert list(result.clear) == [True, False]
    assert list(result.station_verdict) == ["good", "unreliable"]
    assert result.attrs["verdict"] == "doubtful"


def test_a_missing_component_is_named():
    given = survey(SITE, SITE)
    with pytest.warns(sb.DataWarning, match="Station B: .*vertical, north"):
        assert list(hv(given[:5]).windows_kept) == [30, 0]
    with pytest.raises(sb.InputError, match="Station B: .*vertical, north"):
        hv(given[3:5])


def test_recordings_are_pooled_only_at_one_place():
    def kept(given):
        return hv(given, window=20).windows_kept.to_series().to_dict()

    def twice(**geometry):
        return survey(SITE, SITE, station=7, shot=[1, 2], **geometry)

    assert kept(twice()) == kept(twice(receiver_x=5)) == {"7": 60}
    assert kept(twice(receiver_x=[5, 9])) == {"7": 30, "7 (2)": 30}
    assert kept([survey(SITE), survey(SITE)]) == {"A": 30, "A (2)": 30}
    placed = [survey(record, receiver_x=5) for record in (SITE, SITE[:, :20000])]
    assert kept(placed) == {"A": 40}
    lame = hv(survey(SITE, SITE * [[0], [1], [1]], station=7, shot=[1, 2]))
    assert "dead in 1 of" in lame.attrs["doubts"]


def test_short_shots_and_other_rates_share_one_axis():
    shots = survey(*np.split(SITE, 40, axis=1), station="A", shot=range(40))
    result = hv([shots, survey(noise(1, GAIN, dt=0.04), dt=0.04, station="B")])
    assert list(result.window_length) == [15, 20] and result.clear.all()
    assert list(result.hv.isel(frequency=-1).notnull()) == [True, False]


def test_the_answer_ignores_units_offsets_delays_and_names_of_horizontals():
    expected = one(SITE[:, 500:-500], window=20).hv
    late = np.array([SITE[0, 500:], SITE[1, :-500], SITE[2, 500:]])
    geometry = {"component": ["Z", "1", "2"], "delay": [5, 0, 5]}
    for scale in (1e-25, 1e25):
        result = hv(sb.Survey((late + 100) * scale, DT, geometry), window=20)
        np.testing.assert_allclose(result.hv[0], expected, rtol=1e-3)
        assert not result.oriented


def test_results_are_the_same_on_any_threads_and_survive_saving(tmp_path):
    given = survey(SITE, noise(1), noise(2, layer(5)))
    result = hv(given, threads=1)
    xr.testing.assert_identical(result, hv(given, threads=3))
    sb.save(result, tmp_path / "hv.nc")
    xr.testing.assert_identical(result, sb.load(tmp_path / "hv.nc"))
    again = hv(given, **json.loads(result.attrs["settings"]))
    np.testing.assert_allclose(again.hv, result.hv, rtol=1e-5)


@pytest.mark.parametrize(
    "options, words",
    [
        ({"window": -1}, "window must be"),
        ({"window": 700}, "at most 600 s"),
        ({"window": 0.1}, "64 samples"),
        ({"frequencies": (5, 1)}, "frequencies must be"),
        ({"frequencies": (0, 10)}, "low end"),
        ({"frequencies": (60, 90)}, "Change frequencies"),
        ({"search": 3}, "search"),
        ({"points": 40}, "points"),
        ({"smoothing": 0}, "smoothing"),
        ({"taper": 2}, "taper"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(sb.InputError, match=words):
        one(SITE, **options)


@pytest.mark.parametrize("given", [[], SITE, ["a.sgy"]], ids=range(3))
def test_only_surveys_are_taken(given):
    with pytest.raises(sb.InputError, match="[Ss]urvey"):
        hv(given)


@pytest.mark.parametrize("record, name", [("C50", "c050"), ("C150", "c150")])
def test_wellington_agrees_with_geopsy(data, record, name):
    obspy = pytest.importorskip("obspy")
    folder = data / "field/wellington_hv"
    given = sb.read(obspy.read(folder / f"UT.STN11.A2_{record}.miniseed"))
    theirs = sb.formats.read_geopsy_hv(folder / f"UT_STN11_{name}.hv")
    ours = hv(given, window=59.99, frequencies=(0.3, 40), points=2048, reject=False)
    for field in ("hv", "hv_low", "hv_high"):
        assert np.median(abs(ours[field].values / theirs[field].values - 1)) < 0.01
    assert hv(given).f0.item() == pytest.approx(theirs.f0.item(), rel=0.05)


def test_the_seating_of_sensors_at_wghs_is_no_f0(data):
    obspy = pytest.importorskip("obspy")
    files = sorted((data / "field/wghs_passive").glob("*/*.miniseed"))
    result = hv([sb.read(obspy.read(file)) for file in files])
    assert result.sizes["station"] == 18 and not result.clear.any()
    assert (result.candidate_frequency < 2).all()
