"""Curves from noise: of plane waves made apart, of full wavefields and of wghs."""

import functools
import pickle

import noise_fields
import noise_sites
import numpy as np
import pytest
import xarray as xr
from noise_fields import AROUND, ONE_SIDE, errors, layout, plane_waves, rayleigh

import seisbridge as sb


@functools.cache
def noise(name="circle", bearings=AROUND):
    survey = plane_waves(name, bearings, seed=11)
    survey.data.flags.writeable = False
    return survey


@functools.cache
def picked(name="circle", bearings=AROUND):
    return sb.passive.curve(noise(name, bearings))


def assert_true(curve, truth=rayleigh, picks=18):
    error, score = errors(curve, truth)
    assert curve.verdict == "good" and len(error) >= picks
    assert abs(error).max() < 0.03 and abs(score).max() < 1.645


def spoilt(change):
    data = noise().data.copy()
    change(data)
    return noise().with_data(data)


@pytest.mark.parametrize("bearings", [AROUND, ONE_SIDE])
@pytest.mark.parametrize("name", ["circle", "L", "grid"])
def test_picks_are_within_3_percent_and_within_the_arrays_band(name, bearings):
    curve = picked(name, bearings)
    assert_true(curve)
    band = sb.passive.response(noise(name, bearings))
    lengths = (curve.velocity / curve.frequency).dropna("frequency")
    assert curve.shortest_wavelength.min() <= lengths.min() < 16
    assert curve.shortest_wavelength[0] == band.shortest_wavelength
    assert band.longest_wavelength >= lengths.max() > 0.8 * band.longest_wavelength
    assert ((curve.reason == "") == curve.velocity.notnull()).all()
    assert "too long for the array" in curve.reason


@pytest.mark.parametrize("name", ["grid", "line"])
def test_a_band_of_aliases_alone_gives_no_pick(name):
    survey = plane_waves(3 * layout(name), (60, 120), seconds=200)
    with pytest.warns(sb.DataWarning, match="only 0 frequencies"):
        assert not sb.passive.curve(survey, frequencies=(13, 20)).velocity.count()


def test_a_triangle_with_its_centre_is_enough():
    error, score = errors(picked("triangle"), rayleigh)
    assert len(error) > 10 and np.median(abs(error)) < 0.02 and abs(score).max() < 2


@pytest.mark.parametrize("name, bearings", [("circle", ONE_SIDE), ("line", AROUND)])
def test_love_waves_are_told_from_the_rayleigh_waves_beside_them(name, bearings):
    places = layout(name) * np.exp(0.6j)
    survey = plane_waves(places, bearings, 12, seconds=400, dt=0.03, horizontals=True)
    error, score = errors(sb.passive.curve(survey, wave="love"), noise_fields.love)
    assert (
        len(error) > 15 and np.median(abs(error)) < 0.015 and abs(score).max() < 1.645
    )


@pytest.mark.parametrize(
    "method, bearings", [("capon", ONE_SIDE), ("beam", ONE_SIDE), ("spac", AROUND)]
)
def test_each_method_alone_is_right_in_the_noise_that_suits_it(method, bearings):
    curve = sb.passive.curve(noise("L", bearings), method=method, frequencies=(5, 10))
    assert_true(curve, picks=10)
    assert abs(curve.velocity / curve[f"{method}_velocity"] - 1).max() < 0.02


def test_spac_alone_is_doubted_in_noise_from_one_side():
    with pytest.warns(sb.DataWarning):
        assert sb.passive.curve(noise("L", ONE_SIDE), method="spac").verdict != "good"


def test_a_line_is_right_in_noise_from_all_around_and_says_what_it_assumes():
    assert_true(picked("line"))
    assert "all around" in picked("line").assumed and not picked().assumed


@pytest.mark.parametrize("bearings", [ONE_SIDE, (-50, 50), (-70, 70), (85, 95)])
def test_a_line_gives_only_upper_bounds_in_noise_from_one_side(bearings):
    with pytest.warns(sb.DataWarning, match="only upper bounds"):
        curve = sb.passive.curve(noise("line", bearings))
    assert curve.verdict == "doubtful" and errors(curve, rayleigh)[0].min() > -0.03
    assert (curve.uncertainty / curve.velocity).min() > 0.25


def test_a_line_along_a_road_is_right_if_it_is_told_so():
    assert_true(sb.passive.curve(noise("line", (85, 95)), in_line=True))


def test_virtual_gathers_give_the_same_curve_as_shots_would():
    gathers = sb.passive.virtual_gathers(noise("line"), frequencies=(3, 18))
    assert gathers.geometry.source_x.unique().tolist() == [0, 69] and len(gathers) == 46
    image = sb.masw.image(
        gathers, method="beamformer", frequency=[8, 12, 16], velocity=range(150, 400)
    )
    assert image.idxmax("velocity").values == pytest.approx(
        rayleigh(image.frequency.values), rel=0.03
    )
    one = sb.passive.virtual_gathers(noise("line"), sources=["S5"], duration=0.5)
    assert one.data.shape == (23, 26) and set(one.geometry.source_x) == {15}


@pytest.mark.parametrize("method", ["capon", "beam"])
def test_the_beam_points_at_the_sources(method):
    beam = sb.passive.beam(noise("circle", ONE_SIDE), 8, method=method)
    peak = beam.isel(beam.argmax(...))
    assert 20 <= peak.bearing <= 50 and peak == 1
    assert 1 / peak.slowness == pytest.approx(rayleigh(8), rel=0.04)


def test_the_response_of_two_stations_is_a_cosine():
    response = sb.passive.response([[0, 0], [10, 0]])
    expected = np.cos(5 * response.wavenumber_x) ** 2 + 0 * response.wavenumber_y
    assert response.values == pytest.approx(expected.T.values)


def test_stations_that_share_nothing_give_no_curve():
    data = np.random.default_rng(0).standard_normal(noise().data.shape)
    with pytest.warns(sb.DataWarning, match="pick at only"):
        assert sb.passive.curve(noise().with_data(data)).verdict == "unreliable"


def test_transients_gaps_gains_and_a_machine_do_not_move_the_picks():
    def spoil(data):
        random, time = np.random.default_rng(1), 0.02 * np.arange(data.shape[1])
        for at in range(1500, 30_000, 4000):
            data[at % 9, at : at + 60] += 200 * random.standard_normal(60)
        data[:, 14_000:14_050] += 300 * random.standard_normal(50)
        data += np.sin(2 * np.pi * (9.3 * time + random.random((9, 1)))) / 4
        data *= 1e-9 * 10 ** random.uniform(-1, 1, (9, 1))
        data[2, 5000:7000] = 0

    curve = sb.passive.curve(spoilt(spoil))
    assert_true(curve)
    assert curve.kept.min() < 0.85 and picked().kept.min() > 0.97


def test_short_files_are_pooled():
    data = noise().data.reshape(9, 20, 1500).transpose(1, 0, 2).reshape(180, 1500)
    geometry = noise().geometry.iloc[np.tile(np.arange(9), 20)]
    curve = sb.passive.curve(
        sb.Survey(data, 0.02, geometry.assign(shot=np.repeat(np.arange(20), 9)))
    )
    assert_true(curve)
    assert curve.sizes["array"] == 1


@pytest.mark.parametrize(
    "change, told",
    [
        (lambda trace: np.roll(trace, 150), "has a clock about 3.0 s ahead"),
        (lambda trace: np.roll(trace, -1100), "has a clock about 22.0 s behind"),
        (lambda trace: np.roll(trace, 9000), "does not move with its neighbours"),
        (lambda trace: 0 * trace + 7, "is dead"),
        (np.negative, "moves against its neighbours"),
    ],
)
def test_a_faulty_station_is_named_and_left_out(change, told):
    def spoil(data):
        data[4] = change(data[4])

    with pytest.warns(sb.DataWarning, match=f"Station S4 {told}") as caught:
        curve = sb.passive.curve(spoilt(spoil), frequencies=(2, 9))
    assert len(caught) == 1 and "S4" in curve.cures
    assert curve.sensor_name[~curve.sensor_used].values.tolist() == ["S4"]
    assert_true(curve, picks=11)


def test_a_station_that_records_alone_is_named():
    geometry = noise().geometry.assign(shot=[1] * 8 + [2], line=[1] * 8 + [2])
    with pytest.warns(sb.DataWarning, match="Station S8 shares its time with no other"):
        curve = sb.passive.curve(sb.Survey(noise().data, 0.02, geometry))
    assert curve.verdict == "doubtful" and curve.velocity.count() > 15


def test_a_clock_error_is_found_between_frequent_gaps():
    def spoil(data):
        data[4] = np.roll(data[4], 100)
        data.reshape(9, -1, 3000)[:, :, :50] = 0

    with pytest.warns(sb.DataWarning, match="Station S4 has a clock about 2.0 s"):
        sb.passive.beam(spoilt(spoil), 8)


def test_arrays_merge_into_one_longer_curve_and_must_agree(tmp_path):
    large = plane_waves(2.5 * layout("circle"), seed=13, dt=0.04)
    curve = sb.passive.curve([noise(), large])
    assert_true(curve, picks=picked().velocity.count() + 6)
    assert curve.aperture.max() > 120 > 60 > curve.aperture.min()
    sb.save(curve, tmp_path / "curve.nc")
    for copy in (sb.load(tmp_path / "curve.nc"), pickle.loads(pickle.dumps(curve))):
        xr.testing.assert_equal(copy, curve)

    places = large.geometry[["receiver_x", "receiver_y"]] * 1.3
    wrong = sb.Survey(large.data, large.dt, large.geometry.assign(**places))
    with pytest.warns(sb.DataWarning, match="Arrays 2 and 1 disagree .* 3.% faster"):
        assert sb.passive.curve([noise(), wrong]).verdict == "doubtful"


def test_nested_triangles_are_taken_as_arrays_of_several_sizes():
    turns = np.exp(2j * np.pi * np.arange(3) / 3)
    places = np.r_[0, 8 * turns, -25 * turns, 80 * turns]
    curve = sb.passive.curve(plane_waves(places, ONE_SIDE, seed=14))
    assert_true(curve, picks=28)
    assert curve.sizes["array"] > 1 and curve.aperture.min() < 50


def test_neither_threads_nor_the_map_frame_matter():
    options = dict(frequencies=(5, 9))
    first = sb.passive.curve(noise(), threads=1, **options)
    xr.testing.assert_identical(first, sb.passive.curve(noise(), threads=3, **options))
    places = layout("circle") * np.exp(2j) + 6e5 + 5e6j
    geometry = noise().geometry.assign(receiver_x=places.real, receiver_y=places.imag)
    turned = sb.passive.curve(sb.Survey(noise().data, 0.02, geometry)[::-1], **options)
    xr.testing.assert_allclose(turned.velocity, first.velocity, rtol=0.01)


def test_near_a_resonance_rayleigh_picks_are_not_too_sure():
    """Faster modes rule the vertical there, and leave Love waves alone."""
    survey, truth = sb.synthetic.noise(duration=600, dt=0.04, distances=(2, 6), seed=3)
    with pytest.warns(sb.DataWarning, match="the vertical motion is weak"):
        error, score = errors(sb.passive.curve(survey), truth.velocity)
    assert error.max() > 0.08 and np.mean(abs(score) < 2) > 0.75
    error, score = errors(sb.passive.curve(survey, wave="love"), truth.love_velocity)
    assert len(error) > 12 and np.median(abs(error)) < 0.01 and abs(score).max() < 1.645


def test_a_jump_to_a_faster_mode_is_doubted():
    survey = plane_waves("circle", vertical=lambda f: np.where(f < 8, 300, 335))
    with pytest.warns(sb.DataWarning, match="rises again"):
        assert sb.passive.curve(survey).mixed_modes


def test_a_vertical_curve_over_rock_may_be_of_a_faster_mode():
    survey = plane_waves("circle", vertical=lambda f: 180 + 700 / (1 + (f / 7) ** 7))
    with pytest.warns(sb.DataWarning, match="falls as over rock"):
        curve = sb.passive.curve(survey)
    share = (curve.uncertainty / curve.velocity).dropna("frequency")
    assert share[0] > 0.25 and share[-1] < 0.05


def test_a_vertical_curve_of_long_waves_alone_may_be_of_any_mode():
    with pytest.warns(sb.DataWarning, match="cannot tell apart"):
        assert sb.passive.curve(noise(), frequencies=(3, 6)).verdict == "doubtful"


@pytest.mark.parametrize(
    "given, options, told",
    [
        (lambda: noise()[:3], {}, "needs 4 stations"),
        (lambda: noise("line")[:4], {}, "A line needs 6"),
        (lambda: noise().with_data(noise().data[:, :300]), {}, "too little time"),
        (lambda: noise()[[0, 1, 2, 2]], {}, "Station S2 has two traces"),
        (lambda: sb.Survey(noise().data, 0.02), {}, "needs the stations' positions"),
        (lambda: plane_waves(layout("L") * 1e-5, seconds=60), {}, "units"),
        (lambda: plane_waves(np.arange(300.0), seconds=2), {}, "may have 256"),
        (noise, {"wave": "love"}, "needs north and east motion"),
        (noise, {"wave": "p"}, "rayleigh or love"),
        (noise, {"method": "music"}, "method"),
        (noise, {"frequencies": (30, 60)}, "limits end at 20 Hz"),
        (noise, {"velocities": (0.1, 2)}, "km/s"),
        (lambda: noise("line"), {"method": "capon"}, "lie on a line"),
        (lambda: [], {}, "empty"),
    ],
)
def test_bad_input_names_its_cause(given, options, told):
    with pytest.raises(sb.InputError, match=told):
        sb.passive.curve(given(), **options)


def test_wghs_has_the_published_curve_and_vs30(data):
    curve = sb.passive.curve([noise_sites.wghs(data, n) for n in ("c50", "bigx")])
    error = abs(noise_sites.wghs_errors(data, curve))
    assert curve.verdict == "good" and error.frequency[0] < 3 < 9 < error.frequency[-1]
    assert error.sel(frequency=slice(3, 9)).median() < 0.04 and error.max() < 0.12
    profile = sb.masw.invert_records(sb.read(data / "field/wghs"), curves=curve)
    assert profile.vs30 == pytest.approx(250, rel=0.04)
    assert profile.depth_of_investigation >= 60 and not profile.vs30_extrapolated
