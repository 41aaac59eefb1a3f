import numpy as np
import pytest
from lamb import ricker
from scipy import linalg, signal

import seisbridge as sb
from seisbridge import processing

DT = 0.002
TIME = DT * np.arange(500)
X = 5.0 * np.arange(1, 97)


def shot(data, **more):
    geometry = {"source_x": 0, "receiver_x": X[: len(data)], **more}
    return sb.Survey(data, DT, geometry)


def event(times, frequency=25):
    return ricker(TIME - np.asarray(times)[:, None], frequency)


def noise(traces):
    return np.random.default_rng(0).standard_normal((traces, len(TIME)))


def line_of(make):
    source, receiver = np.divmod(np.arange(20 * 40), 40)
    geometry = {"source_x": 20.0 * source + 5, "receiver_x": 10.0 * receiver}
    offset = np.abs(geometry["receiver_x"] - geometry["source_x"])
    return sb.Survey(make(source, receiver, offset), DT, geometry)


def test_editing_kills_dead_wild_weak_and_named_traces():
    data = noise(30)
    data[0] *= 100  # beside the source
    data[8], data[14], data[22] = 3.0, 100 * data[14], data[22] / 100
    edited = processing.edit(shot(data), kill=np.arange(30) == 27)
    killed = edited.geometry["killed"].to_numpy()
    assert np.flatnonzero(killed).tolist() == [8, 14, 22, 27]
    assert np.array_equal(edited.data, np.float32(data * ~killed[:, None]))


def test_divergence_counts_time_from_the_shot():
    survey = shot(np.ones((2, 500)), delay=[0, -0.1])
    time = np.maximum(TIME + [[0], [-0.1]], 0)
    plain = processing.spherical_divergence(survey, power=2)
    np.testing.assert_allclose(plain.data, time**2, atol=1e-6)
    newman = processing.spherical_divergence(survey, velocity=([0, 1], [1500, 3000]))
    np.testing.assert_allclose(newman.data, time * (1 + time) ** 2, atol=1e-6)
    assert plain.history[-1].startswith("spherical_divergence")


def test_mute_and_rms_use_each_traces_own_window():
    muted = processing.mute(shot(np.ones((2, 500))), before=[0.1, 0.2], taper=0)
    assert muted.data.argmax(axis=1).tolist() == [50, 100]
    found = processing.rms(muted, window=(0.1, 0.298))
    np.testing.assert_allclose(found, [1, 0.5**0.5])


def test_bandpass_is_butterworth_forward_and_back():
    data = event([0.5], 15)
    for corners, kind in ((10, None), "highpass"), ((None, 20), "lowpass"):
        sections = signal.butter(
            4, corners[0] or corners[1], kind, fs=1 / DT, output="sos"
        )
        found = processing.bandpass(shot(data), *corners).data
        np.testing.assert_allclose(found, signal.sosfiltfilt(sections, data), atol=4e-3)


def test_statics_shift_by_fractions_of_a_sample():
    shifts = np.array([-0.2103, 0.0, 0.0311])
    found = processing.apply_statics(shot(event([0.5] * 3)), shifts - 0.01, 0.01)
    np.testing.assert_allclose(found.data, event(0.5 + shifts), atol=2e-3)


def test_gap_deconvolution_is_the_wiener_filter():
    trace = np.float32(noise(1)[0]).astype(float)
    lags = np.correlate(trace, trace, "full")[499:]
    lags[0] *= 1.001
    taps = np.r_[1, np.zeros(9), -linalg.solve_toeplitz(lags[:40], lags[10:50])]
    found = processing.gap_deconvolution(shot(trace[None]), gap=0.02, length=0.08)
    np.testing.assert_allclose(found.data[0], np.convolve(trace, taps)[:500], atol=1e-4)


def test_gap_deconvolution_removes_ringing_and_spares_dead_traces():
    primary = event([0.1, 5], 40)
    ringing = signal.lfilter([1], np.r_[1, np.zeros(39), 0.6], primary)
    found = processing.gap_deconvolution(shot(ringing), gap=0.06)
    np.testing.assert_allclose(found.data, primary, atol=0.03)


@pytest.mark.parametrize("speed", [600, -600])
def test_a_plane_wave_peaks_on_its_line_in_the_fk_spectrum(speed):
    spectrum = processing.fk_spectrum(shot(event(0.5 + (X - 240) / speed)))
    peak = spectrum.isel(spectrum.argmax(...))
    assert float(peak.frequency / peak.wavenumber) == pytest.approx(speed, rel=0.03)
    assert len(sb.plot.fk_spectrum(spectrum, velocities=[600]).lines) == 1


def test_the_fan_filter_takes_ground_roll_and_leaves_reflections():
    roll, reflection = event(0.1 + X / 600, 15), event(np.hypot(0.4, X / 3000))
    order = np.random.default_rng(0).permutation(96)

    def left(data, *fan, **options):
        survey = processing.fk_filter(shot(data)[order], *fan, **options)
        return survey.data[np.argsort(order)][16:-16]

    size = np.linalg.norm
    assert size(left(roll, 900)) < 0.03 * size(roll[16:-16])
    assert size(left(reflection, 900) - reflection[16:-16]) < 0.03 * size(reflection)
    assert size(left(roll, (200, 350))) > 0.97 * size(roll[16:-16])
    assert size(left(roll, 900, below=5)) > 0.97 * size(roll[16:-16])


def test_nmo_flattens_a_hyperbola_and_mutes_the_stretch():
    survey = shot(event(np.hypot(0.2, X / 1500)))
    flat = processing.nmo(survey, ([0, 0.4], [1400, 1600]), stretch=0.3).data
    kept = np.hypot(0.2, X / 1500) <= 1.3 * 0.2
    np.testing.assert_allclose(flat[kept, 100], 1, atol=2e-3)
    assert not flat[~kept, 100].any()


def test_the_stack_keeps_amplitude_whatever_the_fold_and_mute():
    survey = line_of(lambda s, r, offset: event(np.hypot(0.15, offset / 2000)))
    stacked = processing.stack(processing.nmo(survey, 2000))
    np.testing.assert_allclose(stacked.data[:, 75], 1, atol=2e-3)
    np.testing.assert_allclose(np.diff(stacked.geometry["receiver_x"]), 5)
    assert stacked.geometry["fold"].sum() == len(survey)
    assert sb.plot.stack(stacked).yaxis_inverted()
    titles = [panel.get_title() for panel in sb.plot.band_panels(stacked)]
    assert titles == ["0–20 Hz", "20–40 Hz", "40–60 Hz", "60–80 Hz"]


def test_a_line_stacks_alike_in_any_direction():
    survey = line_of(lambda s, r, offset: noise(len(s)))
    turned = survey.geometry.copy()
    for end in "source", "receiver":
        x = survey.geometry[f"{end}_x"]
        turned[f"{end}_x"], turned[f"{end}_y"] = 5e5 + 0.6 * x, 2.4e6 + 0.8 * x
    found = processing.stack(sb.Survey(survey.data, DT, turned))
    assert np.array_equal(found.data, processing.stack(survey).data)


def test_scalars_recover_station_gains_and_keep_the_offset_trend():
    random = np.random.default_rng(1)
    down, up = (np.exp(random.normal(0, 0.5, count)) for count in (20, 40))

    def traces(source, receiver, offset):
        return np.outer(down[source] * up[receiver] / (20 + offset), noise(1))

    survey = line_of(traces)
    scalars = processing.surface_consistent_scalars(survey)
    assert scalars.misfit < 0.05
    assert np.std(np.log(scalars.receiver_scalar / up)) < 0.1
    assert np.std(np.log(scalars.source_scalar / down)) < 0.1
    level = processing.rms(processing.apply_scalars(survey, scalars))
    assert np.std(np.log(level * (20 + survey.offset))) < 0.15


@pytest.mark.parametrize(
    "step, arguments, message",
    [
        ("bandpass", {"low": 10, "high": 300}, "Nyquist"),
        ("bandpass", {}, "Give low, high or both"),
        ("apply_statics", {"source_static": -120}, "in s, not ms"),
        ("apply_statics", {"source_static": [0, 1]}, "each of the 8 traces"),
        ("apply_statics", {"source_static": np.nan}, "nan on trace 0"),
        ("gap_deconvolution", {"gap": 24}, "gap"),
        ("nmo", {"velocity": -2000}, "velocity"),
        ("nmo", {"velocity": ([1, 0], [2000, 2500])}, "must rise"),
        ("fk_filter", {"velocity": (900, 300)}, "velocity"),
        ("stack", {"bin_size": 0}, "bin_size"),
        ("rms", {"window": (3, 4)}, "holds no sample"),
        ("spherical_divergence", {"power": -1}, "power"),
        ("edit", {"threshold": 0}, "threshold"),
    ],
)
def test_bad_arguments_are_named(step, arguments, message):
    with pytest.raises(sb.InputError, match=message):
        getattr(processing, step)(shot(noise(8)), **arguments)


def test_uneven_receivers_are_refused_by_the_fk_transform():
    with pytest.raises(sb.InputError, match="evenly spaced"):
        processing.fk_spectrum(shot(noise(6), receiver_x=[0, 5, 10, 12.4, 20, 25]))
