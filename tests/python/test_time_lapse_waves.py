"""Time-lapse imaging by waveform, on records by finite differences."""

import copy

import numpy as np
import pytest
from time_lapse_models import above_floor
from time_lapse_sites import SMALL, Change, as_recorded, box_scores

import seisbridge as sb
from seisbridge.interferometry import TimeLapse


@pytest.fixture(scope="module")
def still():
    return SMALL.records(Change())


@pytest.fixture(scope="module")
def started(still):
    return TimeLapse(as_recorded(still, 0))


@pytest.fixture
def series(started):
    return copy.deepcopy(started)


def test_a_wet_patch_has_both_signs_in_its_place(series):
    wet = Change(0.15, -0.3, (10, 20), (0, 2), density=0.08, quality=-0.3)
    image = series.update(as_recorded(SMALL.records(wet), 1))
    assert image.by_waveform and image.verdict == "good"
    vp, vs = (box_scores(image, field, SMALL, wet) for field in ("vp", "vs"))
    assert 0.05 < vp[0] < 0.15 and vp[1] > 0.5 and not len(vp[2])
    assert vs[0] == pytest.approx(-0.3, abs=0.04) and vs[1] > 0.9 and not len(vs[2])


def test_a_noisy_blow_and_a_gain_for_each_trace_are_no_change(series, still):
    survey, random = as_recorded(still, 2), np.random.default_rng(0)
    data = survey.data.copy()
    data[32:64] += random.normal(0, 0.002, data[32:64].shape)
    data *= random.uniform(0.3, 3, (len(data), 1))
    with pytest.warns(sb.DataWarning, match="shot 2"):
        image = series.update(survey.with_data(data, "spoilt"))
    assert image.by_waveform
    assert not above_floor(image, "vp").any() and not above_floor(image, "vs").any()


def test_ground_that_is_faster_by_cycles_is_found(series, still):
    """Records squeezed in time are exactly those of faster ground."""
    times = still.dt * np.arange(still.data.shape[1])
    data = [np.interp(times * 1.35, times, trace) for trace in still.data]
    image = series.update(as_recorded(still.with_data(data, "squeezed"), 3))
    faster = Change(0.35, 0.35)
    assert image.by_waveform
    for field in ("vp", "vs"):
        mean, over, _ = box_scores(image, field, SMALL, faster)
        assert mean == pytest.approx(0.35, abs=0.03) and over > 0.9


def test_waveforms_that_no_change_explains_fall_back_on_rays(series, still):
    """As if every other geophone had come loose, and rang."""
    data = still.data.copy()
    ringing = np.sin(0.15 * np.arange(200)) * np.exp(-np.arange(200) / 60)
    for trace in range(0, len(data), 2):
        data[trace] = np.convolve(data[trace], ringing)[: data.shape[1]] / 10
    with pytest.warns(sb.DataWarning) as caught:
        image = series.update(as_recorded(still.with_data(data, "ringing"), 4))
    assert any("images are by rays" in str(each.message) for each in caught)
    assert not image.by_waveform and image.verdict != "good"


def test_waveforms_are_refused_if_they_cannot_be_fitted(still):
    ends = as_recorded(still, 0)[np.r_[0:32, 96:128]]
    with pytest.raises(sb.InputError, match="three shots.*waveform=False"):
        TimeLapse(ends, waveform=True)
    with pytest.raises(sb.InputError, match="vs=False"):
        TimeLapse(ends, waveform=True, vs=False)
