import numpy as np
import pytest
import refraction_cases as cases

import seisbridge as sb
from seisbridge.refraction import anisotropy, attenuation

WAYS = {name: rest for name, *rest in cases.anisotropy_cases()}
LAYERS = cases.section(lambda x, depth: np.where(depth < 10, 600, 1800), 122, 20)


@pytest.mark.parametrize("way", [way for way in WAYS if way != "layers, two holes"])
def test_a_known_ratio_is_recovered(way):
    picks, priors = WAYS[way]
    result = anisotropy(picks, **priors)
    assert result.resolved and result.chi2 < 1.1
    assert float(result.mean_anisotropy) == pytest.approx(1.15, abs=0.03)
    cells = result.where(~result.extrapolated)
    assert float(cells.anisotropy.median()) == pytest.approx(1.15, abs=0.03)
    assert cells.resolution.median() > 0.2
    time = sb.refraction.traveltimes(result, picks)
    assert time == pytest.approx(result.predicted.values, abs=1e-6)


@pytest.mark.parametrize(
    "kind, priors",
    [
        (
            "layers",
            {"log": {"x": 48, "depth": [0, 8, 8, 20], "vp": [500, 500, 2e3, 2e3]}},
        ),
        ("gradient", {"interfaces": {"x": 48, "depth": 12, "vp": 1.15 * 880}}),
    ],
    ids=["a blocky log", "a given contour"],
)
def test_other_forms_of_prior(kind, priors):
    result = anisotropy(cases.elliptical_survey(kind), **priors)
    assert float(result.mean_anisotropy) == pytest.approx(1.15, abs=0.03)


@pytest.mark.parametrize("prior", [1, 1.15])
def test_surface_picks_fit_any_ratio_and_say_so(prior):
    with pytest.warns(sb.DataWarning, match="unresolved"):
        result = anisotropy(cases.elliptical_survey("gradient"), prior=prior)
    assert not result.resolved and result.resolution.max() < 1e-9 and result.chi2 < 1.1
    assert result.anisotropy.values == pytest.approx(prior)
    vertical = float(result.vp.sel(x=48).interp(z=-5))
    assert vertical == pytest.approx(400 * 1.15 / prior + 40 * 5, rel=0.03)


@pytest.mark.parametrize(
    "priors, cause",
    [
        ({"interfaces": {"x": 48, "depth": 10}}, "no interface"),
        ({"log": {"x": 500, "depth": [0, 9], "vp": 500}}, "x of a log"),
        ({"log": {"x": 48, "depth": [200, 209], "vp": 500}}, "No ray"),
        ({"prior": 0}, "prior"),
    ],
)
def test_unusable_priors_are_refused(priors, cause):
    with pytest.raises(sb.InputError, match=cause):
        anisotropy(cases.elliptical_survey("gradient"), cell_width=2, **priors)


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
