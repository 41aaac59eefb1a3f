"""One profile from active and passive data, its commands, plots and editor."""

import functools
import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from command_line import run
from matplotlib.backend_bases import MouseEvent

import seisbridge as sb

# Soil that stiffens at 20 m, out of a short spread's sight, and rock at 70 m.
LAYERS = [4, 16, 50], [350, 480, 800, 2600], [170, 230, 380, 1400], 1900
VS30 = 30 / (4 / 170 + 16 / 230 + 10 / 380)
QUICK = dict(members=48)


def exact(low, high, wave="rayleigh", scale=1.0):
    frequency = np.geomspace(low, high, 16)
    velocity = scale * sb.dispersion.phase_velocity(frequency, *LAYERS, wave=wave)
    table = dict(frequency=frequency, velocity=velocity, uncertainty=0.02 * velocity)
    return sb.masw.read_curve(table).assign_attrs(wave=wave)


def ratio(*peaks):
    fields = dict(f0=list(peaks), f0_error=[0.05] * len(peaks))
    return xr.Dataset({name: ("station", values) for name, values in fields.items()})


@functools.cache
def noise():
    options = dict(duration=700, dt=0.04, distances=(2, 6), seed=5)
    return sb.synthetic.noise(aperture=70, layers=LAYERS, **options)[0]


def write(survey, path):
    sb.Survey(survey.data, survey.dt, survey.geometry.assign(source_x=0.0)).write(path)


@functools.cache
def passive():
    return sb.passive.curve(noise())


@pytest.mark.parametrize("wave", ["rayleigh", "love"])
def test_a_passive_curve_deepens_the_profile_in_either_order(wave):
    active, deep = exact(9, 50), exact(2.6, 12, wave)
    assert sb.masw.invert(active, **QUICK).vs30_extrapolated
    for curves in ([active, deep], [deep, active]):
        profile = sb.masw.invert(curves, **QUICK)
        assert profile.verdict == "good" and profile.depth_of_investigation > 35
        assert profile.vs30 == pytest.approx(VS30, rel=0.03)
        assert profile.vs30_low < VS30 < profile.vs30_high


def test_the_hv_peak_finds_the_rock_below_the_curves_reach():
    peak = sb.passive.hv(noise())[["f0", "f0_error"]]
    profile = sb.masw.invert([exact(3.5, 50), peak], members=100)
    assert profile.f0 == pytest.approx(float(peak.f0.median()), rel=0.01)
    assert profile.f0_predicted == pytest.approx(float(profile.f0), rel=0.15)
    assert profile.depth[-1] > 70 > profile.depth_of_investigation
    assert profile.vs[-1] > 1.3 * profile.vs.sel(depth=35, method="nearest")
    assert profile.vs30_low < VS30 < profile.vs30_high


@pytest.mark.parametrize(
    "peaks, told, verdict",
    [
        ([np.nan, np.nan, 1.5], "clear peak at 1 of 3 stations", "good"),
        ([0.1], "far below the longest wave", "good"),
        ([1.0, 1.5, 2.6], "f0 runs from 1 to 2.6 Hz", "doubtful"),
        ([25.0], "but H/V peaks at 25 Hz", "doubtful"),
    ],
)
def test_a_peak_that_cannot_be_used_is_named(peaks, told, verdict):
    with pytest.warns(sb.DataWarning) as caught:
        profile = sb.masw.invert([exact(3.5, 50), ratio(*peaks)], members=16)
    assert any(told in str(each.message) for each in caught)
    assert profile.verdict == verdict and ("f0" in profile) == (verdict != "good")


def test_a_peak_brings_the_doubts_of_most_of_its_stations():
    def fitted(*verdicts):
        texts = ["It is broad." * (each != "good") for each in verdicts]
        notes = dict(station_verdict=verdicts, station_doubts=texts)
        peak = ratio(1.4, 1.4, 1.4).assign({n: ("station", [*notes[n]]) for n in notes})
        return sb.masw.invert([exact(3.5, 50), peak], members=16)

    assert fitted("good", "doubtful", "good").verdict == "good"
    with pytest.warns(sb.DataWarning, match="It is broad"):
        assert fitted("doubtful", "good", "doubtful").verdict == "doubtful"


def test_a_peak_alone_is_refused():
    with pytest.raises(sb.InputError, match="alone"):
        sb.masw.invert(ratio(2.0))


def test_curves_that_disagree_in_their_overlap_are_doubted():
    fast = exact(3, 14, scale=1.2).assign_attrs(source="noise")
    with pytest.warns(sb.DataWarning) as caught:
        profile = sb.masw.invert([exact(9, 50), fast], members=16, reversals=False)
    told = "The passive curve and the given curve disagree from 9.28 to 14 Hz"
    assert told in profile.doubts and "20% faster" in profile.doubts
    assert profile.verdict != "good" and any(told in str(w.message) for w in caught)


def test_one_command_fits_shots_noise_and_the_peak(tmp_path):
    options = dict(qs=30, frequency=30, duration=0.5, dt=0.002, noise=0.02)
    shots = sb.modelling.layered(*LAYERS, [-4, 27], np.arange(16) * 1.5, **options)
    shots.write(tmp_path / "shots.sgy")
    write(noise(), tmp_path / "noise.sgy")
    noise().geometry[["channel", "component"]].to_csv(
        tmp_path / "parts.csv", index=False
    )
    printed = run(
        *("masw", tmp_path / "shots.sgy", "-o", tmp_path / "out"),
        *("--passive", tmp_path / "noise.sgy"),
        *("--passive-geometry", tmp_path / "parts.csv"),
    )
    profile = sb.load(tmp_path / "out/profile.nc")
    assert profile.method == "wavefield" and not profile.vs30_extrapolated
    assert profile.vs30 == pytest.approx(VS30, rel=0.05)
    assert profile.vs30_low < VS30 < profile.vs30_high
    assert set(profile.other_wave.values) == {"rayleigh", "love"}
    assert "Passive Love" in printed and f"H/V peaks at {profile.f0:.3g} Hz" in printed
    made = {path.name for path in (tmp_path / "out").iterdir()}
    assert {"joint.png", "passive_love.png", "passive_rayleigh.nc", "hv.nc"} <= made


def test_the_passive_command_writes_what_python_gives(tmp_path):
    write(noise()[:10], path := tmp_path / "noise.sgy")
    printed = run("passive", path, "--frequencies", 4, 8, "-o", tmp_path / "a")
    curve = sb.load(tmp_path / "a/passive_rayleigh.nc")
    assert f"{curve.velocity.count().item()} picks" in printed
    assert abs(curve.velocity / passive().velocity - 1).max() < 0.03
    table = sb.masw.read_curve(tmp_path / "a/passive_rayleigh.csv")
    assert table.velocity.dropna("frequency").values == pytest.approx(
        curve.velocity.dropna("frequency").values
    )
    settings = json.loads((tmp_path / "a/settings.json").read_text())
    assert settings["chosen"]["passive_rayleigh"]["frequencies"] == [4, 8]
    assert set(pd.read_csv(tmp_path / "a/passive_rayleigh.csv").verdict) == {"good"}


def test_the_plots_show_the_values_and_keep_names_as_text():
    renamed = passive().assign(sensor_name=passive().sensor_name.astype(object) + "$_$")
    ax = sb.plot.array_layout(renamed)
    ax.figure.canvas.draw()
    assert ax.lines[0].get_xdata() == pytest.approx(noise().geometry.receiver_x[:10])
    assert len(sb.plot.array_layout(noise()).texts) == 10
    picks = passive().velocity.dropna("frequency").values
    for ax in (sb.plot.passive_image(passive(), array=1), sb.plot.curves([passive()])):
        assert ax.containers[0][0].get_ydata().astype(float) == pytest.approx(picks)
    assert (
        "4 Hz: strongest from" in sb.plot.beam(sb.passive.beam(noise(), 4)).get_title()
    )
    observed, fit = (
        line.get_ydata() for line in sb.plot.coherence(passive()).lines[:2]
    )
    assert np.nanmedian(abs(observed - fit)) < 0.1
    with pytest.raises(sb.InputError, match="array must be from 1 to 1"):
        sb.plot.coherence(passive(), array=2)


def test_the_editor_works_on_a_passive_curves_own_image():
    editor = sb.edit.dispersion(passive(), ax=plt.subplots()[1])
    pick = passive().velocity.dropna("frequency")[5]
    canvas = editor.ax.figure.canvas
    canvas.draw()
    x, y = editor.ax.transData.transform([float(pick.frequency), float(pick)])

    def click(button):
        for name in ("button_press_event", "button_release_event"):
            canvas.callbacks.process(name, MouseEvent(name, canvas, x, y, button))
        return editor.result.sel(frequency=pick.frequency)

    assert click(3).reason == "removed by hand"
    assert click(1).velocity == pytest.approx(float(pick), rel=0.1)
    assert editor.result.labels == "edited" and "power" in editor.result
