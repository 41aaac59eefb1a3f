import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from dune_study import corrected, sand_response
from scipy.signal.windows import dpss

import seisbridge as sb
from seisbridge import amplification as dunes
from seisbridge.amplification import SandCurve


@pytest.fixture(scope="module")
def line():
    return sb.synthetic.dune_line(shots=20, receivers=60)


@pytest.fixture(scope="module")
def spectra(line):
    return dunes.station_spectra(line.survey, offsets=(200, 800))


def test_the_histogram_counts_each_trace_once(line):
    counts = dunes.offset_histogram(line.survey, *line.on_dune)
    assert counts.sel(kind="all").sum() == len(line.survey)
    assert np.array_equal(counts[1:].sum("kind"), counts.sel(kind="all"))
    assert counts.sel(kind="dune").sum() == np.logical_and(*line.on_dune).sum()
    heights = sb.plot.offset_histogram(counts).patches[1].get_data().values
    assert np.array_equal(heights, counts.sel(kind="sabkha"))


def test_reference_spectra_are_multitaper_means(line):
    windows = [(0, 300), (900, 2000)]
    found = dunes.reference_spectra(line.survey, *line.on_dune, windows=windows)
    near = line.survey.data[~np.logical_or(*line.on_dune) & (line.survey.offset <= 300)]
    power = np.abs(np.fft.rfft(near[:, None] * dpss(1000, 2, 3), 1024)) ** 2
    expected = np.sqrt(power.mean(axis=1)).mean(axis=0)
    np.testing.assert_allclose(found[0], expected, atol=1e-4 * expected.max())
    assert found[1].max() < found[0].max()
    assert sb.plot.reference_spectra(found).lines[1].get_label() == "900 to 2000 m"


def test_station_rms_shows_the_dunes_until_they_are_corrected(line):
    surveys = {"before": line.survey, "after": corrected(line, line.survey)}
    levels = {name: dunes.station_rms(survey) for name, survey in surveys.items()}
    bare = dunes.station_rms(line.bare).values
    assert (levels["before"] / bare)[levels["before"].z > 0].min() > 1.2
    np.testing.assert_allclose(levels["after"], bare, rtol=0.04)
    assert np.array_equal(
        sb.plot.station_rms(levels).lines[1].get_ydata(), levels["after"]
    )


def test_regression_matches_numpy_and_flattens_after_correction(line, spectra):
    statics = line.curve.static(spectra.z)
    before = dunes.regression(spectra, statics)
    mean = spectra.sel(frequency=slice(0, 60)).mean("frequency")
    assert before.slope[0] == pytest.approx(np.polyfit(statics, mean, 1)[0])
    assert before.r_squared[0] == pytest.approx(np.corrcoef(statics, mean)[0, 1] ** 2)
    flat = dunes.station_spectra(corrected(line, line.survey), offsets=(200, 800))
    assert abs(dunes.regression(flat, statics).slope[0]) < 0.15 * -before.slope[0]
    legend = sb.plot.static_regression(before, bands=[0]).get_legend()
    assert (
        legend.texts[0].get_text() == f"0–60 Hz, R² = {before.r_squared.values[0]:.2f}"
    )


def test_spectral_peaks_lie_at_the_quarter_wave_frequency(line):
    height = line.survey.geometry[["source_z", "receiver_z"]] / 4
    frequency = np.fft.rfftfreq(2000, 0.002)
    response = np.prod(
        [sand_response(frequency, height[end]) for end in height], axis=0
    )
    data = np.roll(np.fft.irfft(response), 500, axis=1)[:, :1000]
    survey = sb.Survey(data, 0.002, line.survey.geometry.assign(**height))
    found = dunes.resonance(dunes.estimate(survey, *line.on_dune), line.curve)
    sand = found.isel(station=found.thickness > 0)
    np.testing.assert_allclose(sand.predicted, 500 / (4 * sand.z))
    np.testing.assert_allclose(sand.observed, sand.predicted, rtol=0.03)
    assert found.predicted[found.thickness == 0].isnull().all()
    assert len(sb.plot.resonance(found).lines[1].get_xdata()) == sand.sizes["station"]


def test_layer_response_and_transmission_match_their_formulas():
    frequency = np.arange(0.5, 40)
    rigid = dunes.layer_response(frequency, 0.031)
    np.testing.assert_allclose(rigid, 1 / np.cos(2 * np.pi * frequency * 0.031))
    lossy = dunes.layer_response(frequency, 0.05, impedance_ratio=90 / 374, q=15)
    np.testing.assert_allclose(lossy, sand_response(frequency, [25])[0])
    assert dunes.transmission(2000, 1500, [2000, 1000], [1500, 1000]).tolist() == [
        1,
        1.5,
    ]


def test_sand_curves_from_tables_and_upholes(tmp_path):
    (tmp_path / "sand.csv").write_text("depth (m),time (ms)\n40,80\n10,30\n")
    table = SandCurve.from_table(tmp_path / "sand.csv")
    np.testing.assert_allclose(table.time([0, 5, 25]), [0, 0.015, 0.055])
    with pytest.raises(sb.InputError, match="ends at 40 m"):
        table.time(41)
    upholes = {"thickness": np.arange(5.0, 100, 10)}
    upholes["time"] = 0.004 * upholes["thickness"] ** 0.8
    fitted = SandCurve.fit(upholes)
    assert (fitted.coefficient, fitted.exponent) == pytest.approx((0.004, 0.8))
    drawn = sb.plot.sand_curve(fitted, upholes=upholes).lines[0]
    assert drawn.get_ydata()[-1] == pytest.approx(1e3 * upholes["time"][-1])
    with pytest.raises(sb.InputError, match="Give times in s"):
        SandCurve.from_table({"thickness": [10, 40], "time": [30, 80]})
    with pytest.raises(sb.InputError, match="rise"):
        SandCurve.from_table({"thickness": [10, 40], "time": [0.03, 0.02]})


def test_a_sand_curve_from_head_waves(line):
    geometry = line.survey.geometry
    sand = geometry["source_z"] + geometry["receiver_z"]
    time = line.survey.offset / 1700 + sand * np.sqrt(1 / 500**2 - 1 / 1700**2)
    time += np.random.default_rng(0).normal(0, 0.001, len(time))
    curve = SandCurve.fit_first_breaks(geometry.assign(time=time), offsets=(100, 900))
    assert curve.time(30) == pytest.approx(0.06, rel=0.01)
    assert (curve.refractor, curve.misfit) == pytest.approx((1700, 0.001), rel=0.1)


def test_statics_take_the_sand_away_or_replace_it(line):
    height = line.survey.geometry[["source_z", "receiver_z"]].to_numpy().T
    removed = dunes.sand_statics(line.survey, line.curve)
    np.testing.assert_allclose(removed, -height / 500)
    replaced = dunes.sand_statics(line.survey, line.curve, replacement_velocity=2000)
    np.testing.assert_allclose(replaced, height / 2000 - height / 500)
    drawn = sb.plot.statics(line.survey, removed).lines[1]
    np.testing.assert_allclose(drawn.get_ydata(), 1e3 * removed[1][:60])


def test_diagnostics_survive_saving(line, spectra, tmp_path):
    for result in (
        spectra,
        dunes.offset_histogram(line.survey, *line.on_dune),
        dunes.reference_spectra(line.survey, *line.on_dune),
        dunes.station_rms(line.survey, end="source"),
        dunes.regression(spectra, line.curve.static(spectra.z)),
        dunes.resonance(spectra, line.curve),
    ):
        sb.save(result, tmp_path / "result.nc")
        assert sb.load(tmp_path / "result.nc").identical(result)


def test_spectra_and_factors_are_drawn_on_the_given_axes(line, spectra):
    left, right = plt.subplots(1, 2)[1]
    assert sb.plot.station_spectra(spectra, ax=left) is left
    assert len(left.collections[0].get_paths()) == 60
    factors = dunes.estimate(line.survey, *line.on_dune)
    assert sb.plot.station_image(factors, end="source", ax=right) is right
    assert 50 < right.get_ylim()[1] < 100
    left.figure.canvas.draw()


def test_wrong_arguments_are_named(line, spectra):
    two = spectra.assign_coords(line=("station", np.arange(60) // 30))
    for attempt, message in [
        (lambda: dunes.station_spectra(line.survey, offsets=(3e3, 4e3)), "is empty"),
        (lambda: dunes.station_rms(line.survey, end="shot"), "'source' or 'receiver'"),
        (lambda: dunes.regression(spectra, [0, 1]), "each of the 60 stations"),
        (lambda: dunes.regression(spectra, np.zeros(60)), "two different statics"),
        (lambda: dunes.resonance(spectra, 500), "SandCurve"),
        (lambda: SandCurve.fit_first_breaks(pd.DataFrame({"time": [1]})), "source_x"),
        (lambda: sb.plot.station_image(two), r"lines \[0, 1\]"),
        (lambda: sb.plot.station_rms(spectra), "station_rms returns"),
        (lambda: sb.plot.stack(line.survey), "one trace at each position"),
    ]:
        with pytest.raises(sb.InputError, match=message):
            attempt()
