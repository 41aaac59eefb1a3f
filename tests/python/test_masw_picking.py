import functools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import field_sites
import modal_site
import profiles
import seisbridge as sb
import wavefield

METHODS = ("phase-shift", "fk", "slant-stack", "beamformer")
site = functools.cache(modal_site.site)


def pick_errors(curve, truth):
    true = truth.velocity.interp(frequency=curve.frequency)
    return abs(curve.velocity / true - 1).dropna("frequency")


@pytest.mark.parametrize(
    "frequencies, velocities, cause",
    [
        (10**4, 10**4, "cells"),
        (1, 10**6, "999 traces"),
        (10**5, 1, "999 traces"),
    ],
)
def test_an_image_beyond_memory_is_refused(frequencies, velocities, cause):
    geometry = {"source_x": -1, "receiver_x": np.arange(999)}
    survey = sb.Survey(np.random.default_rng(0).random((999, 64)), 0.002, geometry)
    axes = np.linspace(5, 50, frequencies), np.linspace(90, 900, velocities)
    with pytest.raises(sb.InputError, match=cause):
        sb.masw.image(survey, frequency=axes[0], velocity=axes[1])


def test_phase_shift_is_its_definition():
    survey = site()[0].shots()[0]
    frequency, velocity = np.linspace(7.3, 61, 23), np.geomspace(90, 900, 37)
    samples = survey.data - survey.data.mean(axis=1, keepdims=True)
    spectra = samples @ np.exp(-2j * np.pi * np.outer(survey.time, frequency))
    turns = frequency[:, None, None] * survey.offset[:, None] / velocity
    beam = np.einsum("tf,ftv->fv", spectra / abs(spectra), np.exp(2j * np.pi * turns))
    image = sb.masw.image(survey, frequency=frequency, velocity=velocity)
    assert_allclose(image, abs(beam / len(survey)) ** 2, atol=2e-4)


@pytest.mark.parametrize("method", METHODS)
def test_each_image_peaks_on_the_true_curve_and_can_be_picked(method):
    survey, truth = site()
    image = sb.masw.image(survey, method=method)
    peaks = image.sel(frequency=slice(12, 30)).idxmax("velocity")
    assert_allclose(peaks, truth.velocity.interp(frequency=peaks.frequency), rtol=0.02)
    errors = pick_errors(sb.masw.pick(image), truth)
    assert errors.size > 30 and errors.median() < 0.01 and errors.max() < 0.1


def test_an_image_from_elsewhere_with_blanks_and_any_scale():
    survey, truth = site()
    image = sb.masw.image(survey, velocity=np.linspace(100, 700, 300))
    image = (1e6 * image.where(image.velocity < 60 * image.frequency)).T
    image.attrs = {}
    errors = pick_errors(sb.masw.pick(image), truth)
    assert errors.size > 30 and errors.median() < 0.01 and errors.max() < 0.1
    with pytest.raises(sb.InputError, match="not decibels"):
        sb.masw.pick(np.log10(image / 1e6))


def test_the_fundamental_is_followed_where_a_higher_mode_is_stronger():
    survey, truth = site()
    curve = sb.masw.pick(survey)
    errors = pick_errors(curve, truth)
    assert errors.frequency.max() > 45 and errors.max() < 0.03
    layers = ([2, 4, 7, 11], *(np.unique(truth[name]) for name in ("vp", "vs")), 1900)
    first = sb.dispersion.phase_velocity(curve.frequency, *layers, mode=1)
    assert abs(curve.higher_velocity.sel(mode=1) / first - 1).median() < 0.01
    assert ((curve.reason == "") == curve.velocity.notnull()).all()


@pytest.mark.parametrize("fault", ["uneven", "dead", "reverse", "one blow", "tiny"])
def test_awkward_spreads(fault):
    survey, truth = site()
    channel = survey.geometry["channel"].to_numpy()
    survey = {
        "uneven": survey[(channel < 12) | (channel % 3 == 0) | (channel % 7 == 0)],
        "dead": survey.with_data(survey.data * (channel % 5 > 0)[:, None]),
        "reverse": survey[survey.geometry["source_x"] > 0],
        "one blow": survey.shots()[4],
        "tiny": survey.with_data(survey.data * 1e-25),
    }[fault]
    errors = pick_errors(sb.masw.pick(survey), truth)
    assert errors.size > 40 and errors.median() < 0.01 and errors.max() < 0.1


def test_a_split_spread_at_any_bearing():
    survey, truth = site()
    blows = survey[survey.geometry["shot"].isin([4, 5])]
    side = np.where(blows.geometry["shot"] == 4, 1, -1) * blows.offset
    place = {"receiver_x": 5e5 + 0.6 * side, "receiver_y": 4e6 - 0.8 * side}
    geometry = {"source_x": 5e5, "source_y": 4e6, "shot": 1, **place}
    errors = pick_errors(sb.masw.pick(sb.Survey(blows.data, blows.dt, geometry)), truth)
    assert errors.size > 40 and errors.median() < 0.01


@pytest.mark.parametrize("kind", profiles.KINDS)
def test_full_wavefields_lie_within_the_stated_uncertainty(kind):
    model = profiles.random_model(kind, 1)
    offsets = [near + 2.0 * np.arange(24) for near in (6, 20)]
    curve = sb.masw.pick(wavefield.survey(model, offsets))
    true = sb.dispersion.phase_velocity(curve.frequency, *model)
    deviations = (abs(curve.velocity - true) / curve.uncertainty).dropna("frequency")
    assert deviations.size > 30 and (deviations < 2).mean() > 0.9


def test_wghs_against_the_published_picks(data):
    curve = sb.masw.pick(field_sites.wghs(data))
    published = pd.read_csv(data / "field/wghs/published_picks.csv")
    median = published.groupby("frequency_hz")["velocity_m_s"].median()
    picked = curve.velocity.dropna("frequency")
    error = abs(picked.interp(frequency=median.index.values) / median.values - 1)
    assert error.median() < 0.03 and picked.max() < 250
    assert curve.velocity.sel(frequency=slice(9.5, 41)).notnull().all()


@pytest.mark.parametrize("seed", range(3))
def test_noise_gives_no_picks_but_reasons(seed):
    survey = site()[0][: 48 * (1 + 2 * seed)]
    noise = np.random.default_rng(seed).standard_normal(survey.data.shape)
    with pytest.warns(sb.DataWarning, match="nothing was picked"):
        curve = sb.masw.pick(survey.with_data(noise))
    assert curve.velocity.isnull().all() and (curve.reason != "").all()
    with pytest.raises(sb.InputError, match="picks at 0 frequencies"):
        sb.masw.invert(curve)


def test_a_whole_line_is_not_taken_for_one_spread():
    with pytest.warns(sb.DataWarning, match="pick_line"):
        sb.masw.pick(sb.synthetic.landstreamer()[0])


def test_limits_are_kept():
    curve = sb.masw.pick(site()[0], frequencies=(10, 35), wavelengths=(6, 20))
    picked = curve.velocity.dropna("frequency")
    assert 10 <= picked.frequency.min() < picked.frequency.max() <= 35
    assert (
        6 <= (picked / picked.frequency).min() < (picked / picked.frequency).max() <= 20
    )


@pytest.mark.parametrize(
    "job, cause",
    [
        (lambda s: sb.masw.pick(sb.Survey(s.data, s.dt)), "positions"),
        (lambda s: sb.masw.pick(s.data), "must be a Survey"),
        (lambda s: sb.masw.pick(s[:4]), "6 live traces"),
        (lambda s: sb.masw.pick(s.with_data(0 * s.data)), "not all zero"),
        (lambda s: sb.masw.pick(s, frequencies=(50, 5)), "frequencies must be"),
        (lambda s: sb.masw.pick(s, wave="shear"), "wave must be"),
        (lambda s: sb.masw.image(s, frequency=[10, 900]), "Nyquist"),
        (lambda s: sb.masw.image(s, velocity=[0, 100]), "velocity"),
        (lambda s: sb.masw.image(s, method="tau-p"), "phase-shift"),
    ],
)
def test_bad_input_names_its_cause(job, cause):
    with pytest.raises(sb.InputError, match=cause):
        job(site()[0][:48])
