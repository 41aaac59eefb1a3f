import json

import numpy as np
import pandas as pd
import pytest
import rock_peers
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import spearmanr

import seisbridge as sb
from seisbridge import attributes
from seisbridge.modelling import FracturedLayer, reflectivity, seismogram
from seisbridge.rockphysics import HENGYUAN_SANDSTONE as ROCK
from seisbridge.synthetic import sandstone_cube, sandstone_layers

CONTROLLED = {"dt": 0.001, "frequency": 45, "reference_coefficient": 0.2}
NOISE = np.random.default_rng(0).standard_normal(333).astype(np.float32)


def controlled(coefficient):
    return rock_peers.ricker_trace({0.15: lambda f: 0.2, 0.35: coefficient})


SLOPING = controlled(lambda f: 0.1 + 0.0005 * (f - 45))


def rank(values, truth):
    return spearmanr(np.ravel(values), np.ravel(truth))[0]


def mapped(cube, **options):
    result = attributes.dispersion(cube, cube.reference_time, **options)
    return attributes.horizon_map(result, cube.top_time)


def test_spwvd_is_a_gaussian_spectrogram():
    found = attributes.spwvd(SLOPING, dt=0.001, frequency=45)
    time = found.time.values
    window = np.exp(-0.5 * ((time - time[:, None]) / (0.01 * np.sqrt(2))) ** 2)
    waves = np.exp(-2j * np.pi * np.outer(found.frequency, time))
    expected = abs((waves * rock_peers.analytic(SLOPING)) @ window) ** 2
    expected *= 0.001 / (window[250] ** 2).sum()
    assert abs(found - expected).values.max() < 1e-3 * expected.max()


@pytest.mark.parametrize("samples", [2, 17, 64, 333])
@pytest.mark.parametrize("time_width", [0.002, 0.01])
def test_spwvd_matches_numpy(samples, time_width):
    trace = NOISE[:samples]
    found = attributes.spwvd(trace, dt=0.001, frequency=45, time_width=time_width)
    expected = rock_peers.spwvd(trace, 0.001, found.frequency, time_width=time_width)
    assert abs(found - expected).values.max() < 1e-5 * expected.max()


@pytest.mark.parametrize("balancing", ["calibrated", "published"])
@pytest.mark.parametrize("damping", [0, 50])
def test_dp_matches_numpy(balancing, damping):
    options = {"frequency": 45, "balancing": balancing, "damping": damping}
    found = attributes.dispersion(NOISE, (0.09, 0.11), dt=0.001, **options)
    is_calibrated = balancing == "calibrated"
    scan = rock_peers.dispersion(NOISE, 0.001, slice(90, 111), is_calibrated, damping)
    for ours, theirs in ((found.dp, scan.max(axis=0)), (found.dp_centre, scan[15])):
        assert abs(ours - theirs).max(skipna=False) < 1e-4 * abs(scan).max()


def test_a_known_slope_is_recovered():
    result = attributes.dispersion(SLOPING, 0.15, **CONTROLLED)
    assert result.dp[350] == pytest.approx(0.001, rel=0.005)
    assert result.dp_centre[350] == pytest.approx(0.001, rel=0.005)
    assert abs(result.dp[150]) < 1e-5
    spectra = attributes.balance(SLOPING, 0.15, **CONTROLLED).sel(
        frequency=slice(30, 70)
    )
    expected = 0.1 + 0.0005 * (spectra.effective_frequency - 45)
    np.testing.assert_allclose(spectra.balanced[:, 350], expected, rtol=0.005)


def test_polarity_signs_the_slope_of_a_trough():
    trace = controlled(lambda f: -0.1 + 0.0005 * (f - 45))
    result = attributes.dispersion(trace, 0.15, polarity=-1, **CONTROLLED)
    assert result.dp_centre[350] == pytest.approx(0.001, rel=0.005)


@pytest.mark.parametrize("saturation", [0.2, 0.4, 0.6, 0.8, 0.9, 1])
def test_an_isolated_interface_gives_the_rocks_dispersion(saturation):
    layers = sandstone_layers(saturation)[:2]
    trace = controlled(lambda f: reflectivity(layers, f).rpp.values)
    vp = sb.rockphysics.chapman(ROCK, [44.99, 45.01], saturation).vp.values
    slope = np.diff(2 * (vp - 3000) / (vp + 3000))[0] / 0.02
    found = attributes.dispersion(trace, 0.15, **CONTROLLED).dp_centre[350]
    assert found == pytest.approx(slope, rel=0.07)


def test_the_four_layer_model_matches_the_reference(data):
    cases = json.loads((data / "reference" / "chapman-reference.json").read_text())
    for case in cases["dispersion"]:
        layers, top = sandstone_layers(case["Sw"]), case["top_sample"]
        frozen = list(layers)
        frozen[1] = FracturedLayer(25, ROCK, case["Sw"], elastic_at=45)
        traces = [seismogram(stack, duration=0.4) for stack in (layers, frozen)]
        assert traces[0][top] == pytest.approx(case["trace_at_top"], rel=1e-5)
        options = {**CONTROLLED, "reference_coefficient": case["R_e"]}
        dp = attributes.dispersion(traces, case["reference_sample"] / 1e3, **options).dp
        expected = [case["Dp_top"], case["Dp_top_frozen"]]
        np.testing.assert_allclose(dp[:, top], expected, rtol=0.01)
        assert abs(dp[0, case["reference_sample"]]) < 0.01 * case["Dp_top"]
    study = attributes.feasibility(sandstone_layers())
    slopes = [case["true_slope_max_30_70Hz"] for case in cases["dispersion"]]
    np.testing.assert_allclose(study.dp_rock, slopes, rtol=0.01)


@given(st.integers(-25, 25), st.sampled_from([0.01, 0.25, 4]))
def test_dp_ignores_gain_and_scales_with_time(power, stretch):
    usual = attributes.dispersion(SLOPING, 0.15, dt=0.001).dp[350]
    scaled = attributes.dispersion(
        SLOPING * 10.0**power, 0.15 * stretch, dt=stretch / 1e3
    )
    assert scaled.dp[350] == pytest.approx(float(usual) * stretch, rel=0.005)


def test_mutes_dead_traces_and_bad_samples_are_masked():
    traces = np.tile(NOISE, (4, 1))
    traces[0, :40], traces[0, 200:240], traces[0, 280] = 0, 0, 0
    traces[1], traces[2, 250], traces[3, :150] = 0, np.inf, 0
    dp = attributes.dispersion(traces, 0.1, dt=0.001, frequency=45).dp.values
    assert np.flatnonzero(np.isnan(dp[0])).tolist() == [*range(40), *range(200, 240)]
    assert np.flatnonzero(~np.isfinite(dp[2])).tolist() == [250]
    assert np.isnan(dp[[1, 3]]).all()
    with pytest.warns(sb.DataWarning, match="NaN everywhere"):
        attributes.dispersion(traces[3], 0.1, dt=0.001, frequency=45)


def test_a_map_averages_between_samples():
    result = attributes.dispersion(np.tile(NOISE, (3, 1)), 0.1, dt=0.001)
    result["dp"][:], result["amplitude"][:] = result.time.values, -3
    top = np.array([0.1234, np.nan, 0.33])
    found = attributes.horizon_map(result, top, window=(-0.002, 0.01))
    np.testing.assert_allclose(found.dp, [0.1274, np.nan, np.nan], rtol=1e-6)
    assert found.rms_amplitude[0] == pytest.approx(3)
    between = attributes.horizon_map(result, 0.1, base=0.2005, window=(0, 0))
    np.testing.assert_allclose(between.dp, 0.15025, rtol=1e-6)


def test_feasibility_tells_tuning_from_fluid():
    clean = attributes.feasibility(sandstone_layers(), trials=10)
    assert clean.distinguishable and clean.tuning_share > 0.95
    assert (clean.dp_elastic > 0.95 * clean.dp).all()
    assert "can be told" in clean.verdict
    for doubt in ({"snr": 15}, {"thickness_error": 5}):
        study = attributes.feasibility(sandstone_layers(), trials=20, **doubt)
        assert not study.distinguishable and "cannot be told" in study.verdict
        assert (study.dp_low < study.dp_high).all()


def test_feasibility_finds_little_tuning_at_an_isolated_interface():
    _, bed, _, base = sandstone_layers()
    far = [base, sb.modelling.Layer(500, 3000, 1750, 2250), bed]
    study = attributes.feasibility(far, trials=10)
    assert study.tuning_share < 0.05
    np.testing.assert_allclose(study.dp[2:], study.dp_rock[2:], rtol=0.2)


@pytest.mark.parametrize(
    "model",
    [
        {},
        {"thickness": (8, 50), "seed": 1},
        {"wavelet": 30, "dt": 0.002, "thickness": (20, 45), "seed": 2},
    ],
)
def test_detuning_recovers_the_saturation_map(model):
    cube = sandstone_cube((12, 12), **model)
    result = attributes.detune(mapped(cube), cube.thickness, sandstone_layers())
    assert abs(rank(result.dp, cube.saturation)) < 0.4
    assert rank(result.dp_detuned, cube.saturation) >= 0.9


def test_detuning_works_on_traces_from_another_solver():
    wet, metres = np.random.default_rng(3).uniform([0, 18], [0.9, 32], (60, 2)).T
    traces, reference = [], []
    for saturation, thickness in zip(wet, metres):
        rock = ROCK, np.fft.rfftfreq(4096, 0.001), saturation
        c11 = sb.rockphysics.chapman(*rock).c11.values
        at_peak = sb.rockphysics.chapman(ROCK, 45, saturation)
        density = float(at_peak.density)

        def stack(f):
            impedance = 1e7
            for rho, speed, h in (
                (2250, 3000, 100),
                (density, (c11 / density) ** 0.5, thickness),
            ):
                own, turn = rho * speed, 1j * np.tan(2 * np.pi * f * h / speed)
                impedance = own * (impedance + own * turn) / (own + impedance * turn)
            return (impedance - 6.75e6) / (impedance + 6.75e6)

        traces.append(700 * rock_peers.ricker_trace({0.3: stack}, 600))
        reference.append(0.3 + 2 * thickness / float(at_peak.vp) + 200 / 3000)
    result = attributes.dispersion(traces, reference, dt=0.001)
    seen = attributes.horizon_map(result, 0.3)
    assert (
        rank(attributes.detune(seen, metres, sandstone_layers()).dp_detuned, wet) >= 0.9
    )


def test_detuning_reports_what_a_wrong_thickness_does():
    cube = sandstone_cube((3, 3), thickness=(20, 24))
    seen, metres = mapped(cube), cube.thickness.copy()
    metres[0, 0] = np.nan
    right, wrong = (
        attributes.detune(seen, metres + error, sandstone_layers(), wavelet=45)
        for error in (0, 0.05)
    )
    assert right.dp_detuned.isnull().sum() == 1 and not right.sensitive[0, 0]
    change = wrong.dp_detuned - right.dp_detuned
    np.testing.assert_allclose(
        change, 0.05 * right.thickness_effect, rtol=0.2, atol=1e-7
    )


def test_calibration_leaves_each_borehole_out():
    seen = mapped(sandstone_cube((4, 4)))
    dp, inflow = np.diag(seen.dp), np.array([6.7, 15.4, 50.8, 20])
    holes = pd.DataFrame({"well": list("ABCD"), "x": [1, 9, 21, 30], "inflow": inflow})
    holes["y"] = holes["x"]
    fit = attributes.calibrate(seen, holes)
    others = ~np.eye(4, dtype=bool)
    left_out = [
        np.polyval(np.polyfit(dp[o], inflow[o], 1), x) for o, x in zip(others, dp)
    ]
    np.testing.assert_allclose(fit.left_out, left_out)
    assert fit.leave_one_out_error == pytest.approx(
        np.mean((inflow - left_out) ** 2) ** 0.5
    )
    np.testing.assert_allclose(
        fit.calibrated, np.polyval(np.polyfit(dp, inflow, 1), seen.dp)
    )
    holes["inflow"], holes.loc[3, "x"] = dp, 500
    with pytest.warns(sb.DataWarning, match="Left out.*: D"):
        three = attributes.calibrate(seen, holes)
    assert three.rank_correlation == pytest.approx(1)
    assert three.chance == pytest.approx(1 / 6)
    with pytest.raises(sb.InputError, match="Three boreholes"):
        attributes.calibrate(seen, holes[1:])


@pytest.mark.parametrize(
    "reference, options, cause",
    [
        (0.15, {"band": (20, 600)}, "band .* above the Nyquist"),
        (0.15, {"frequency": 700}, "Nyquist"),
        (0.15, {"band": (90, 20)}, "band must be"),
        (0.15, {"band": (45, 45)}, "band must be"),
        (0.15, {"band": (20, 90), "scan": (10, 70)}, "scan .* in the band"),
        (0.15, {"lag_width": 20}, "lag_width, in s"),
        (0.15, {"balancing": "x"}, "balancing"),
        (0.15, {"dt": None}, "needs dt"),
        (0.15, {"dt": 4}, "dt"),
        (150, {}, "reference lies off the section.* in ms"),
        (-0.15, {}, "off the section.*positive"),
        ((0.2, 0.1), {}, "ends before"),
        ([0.1, 0.2, 0.3], {}, "shape"),
    ],
)
def test_bad_options_name_their_cause(reference, options, cause):
    with pytest.raises(sb.InputError, match=cause):
        attributes.dispersion(SLOPING, reference, **{"dt": 0.001, **options})


def test_bad_maps_name_their_cause():
    cube, layers = sandstone_cube((2, 2)), sandstone_layers()
    result = attributes.dispersion(cube, cube.reference_time)
    elsewhere = {"inline": [70, 71], "crossline": [5, 5], "time": [0.1, 0.1]}
    for run, cause in [
        (lambda: attributes.horizon_map(result, 3.0), "horizon lies off the section"),
        (
            lambda: attributes.horizon_map(result, elsewhere),
            "off the section.*inline 70",
        ),
        (lambda: attributes.horizon_map(result, 0.1, window=(-5, 5)), "runs off"),
        (lambda: attributes.horizon_map(result, 0.1, base=0.05), "base lies above"),
        (lambda: attributes.detune(result, 25, layers), "horizon_map"),
        (lambda: attributes.detune(mapped(cube), -25, layers), "thickness"),
        (
            lambda: attributes.detune(mapped(cube, balancing="published"), 25, layers),
            "gain",
        ),
        (lambda: attributes.feasibility(layers, saturation=[0, 50, 90]), "saturation"),
        (lambda: attributes.feasibility(layers[:3]), "needs a reference"),
        (lambda: attributes.feasibility(layers[2:]), "FracturedLayer"),
    ]:
        with pytest.raises(sb.InputError, match=cause):
            run()
