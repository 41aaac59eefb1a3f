import numpy as np
import pytest
import refraction_cases as cases

import seisbridge as sb
from seisbridge.refraction import attenuation

LAYERS = cases.section(lambda x, depth: np.where(depth < 10, 600, 1800), 122, 20)


@pytest.fixture(scope="module")
def absorbed():
    return cases.absorbing_survey()


def test_two_layers_of_q_are_recovered_from_the_records_alone(absorbed):
    survey = absorbed[0]
    picks = sb.refraction.pick(survey)
    result = attenuation(survey, picks, sb.refraction.tomography(picks))
    assert cases.layer_means(result) == pytest.approx([0.05, 0.02], rel=0.2)
    assert result.explained > 0.9 and result.inverse_q.min() >= 0


def test_amplitudes_give_q_if_the_spreading_is_right():
    survey, picks = cases.absorbing_survey(frequency=100, slow_waves=False)
    right, wrong = (
        attenuation(survey, picks, LAYERS, method="amplitude", spreading=power)
        for power in (1, 0.5)
    )
    assert cases.layer_means(right, 10) == pytest.approx([0.05, 0.02], rel=0.2)
    assert cases.layer_means(wrong, 10)[0] > 0.065


def test_centroids_ignore_gain_and_clipped_traces_are_left_out(absorbed):
    survey, picks = absorbed
    samples = survey.data / abs(survey.data).max(axis=1, keepdims=True)
    samples[20] = samples[20].clip(-0.005, 0.005)
    result = attenuation(survey.with_data(samples), picks, LAYERS, smoothing=0.1)
    assert cases.layer_means(result, 10) == pytest.approx([0.05, 0.02], rel=0.1)
    assert np.isnan(result.t_star[20]) and np.isfinite(result.t_star[21])


def test_shots_with_pulses_of_their_own_are_not_distortion(absorbed):
    survey, picks = absorbed
    higher = cases.absorbing_survey(frequency=75)[0]
    at_the_ends = (abs(picks.source_x - 60) > 40).to_numpy()[:, None]
    mixed = survey.with_data(np.where(at_the_ends, higher.data, survey.data))
    result = attenuation(mixed, picks, LAYERS, smoothing=0.1)
    assert result.resolved
    assert cases.layer_means(result, 10) == pytest.approx([0.05, 0.02], rel=0.2)


def test_attenuation_refuses_picks_that_are_not_the_surveys(absorbed):
    survey, picks = absorbed
    with pytest.raises(sb.InputError, match="a row for each"):
        attenuation(survey, picks[::-1], LAYERS)
    with pytest.raises(sb.InputError, match="No trace holds an arrival"):
        attenuation(survey, picks.assign(time=np.nan), LAYERS)
