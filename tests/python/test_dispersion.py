import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq

import field_sites
import profiles
import seisbridge as sb
import wavefield
from seisbridge.dispersion import (
    ellipticity,
    group_velocity,
    phase_velocity,
    sensitivity,
)

PROPERTIES = ("thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3")
FREQUENCY = np.geomspace(4, 80, 17)
MODEL = ([3.0, 6.0], [400.0, 1500, 1900], [160.0, 260, 600], [1750.0, 1900, 2100])
WAVES = ("rayleigh", "love")
models = st.builds(
    profiles.random_model, st.sampled_from(profiles.KINDS), st.integers(0, 10**6)
)


@pytest.mark.parametrize("wave", WAVES)
def test_every_reference_entry_nulls_included(data, wave):
    reference = json.loads((data / "reference/dispersion_named.json").read_text())
    frequency = reference["frequency_hz"]
    for named in reference["models"]:
        model = [named[name] for name in PROPERTIES]
        for mode, expected in enumerate(named[wave]["phase_m_s"]):
            found = phase_velocity(frequency, *model, wave=wave, mode=mode)
            assert_allclose(found, np.array(expected, float), rtol=1e-5)
        expected = np.array(named[wave]["group_mode0_m_s"], float)
        assert_allclose(group_velocity(frequency, *model, wave=wave), expected, 1e-4)


@pytest.mark.parametrize("number", range(4))
def test_the_geopsy_curves(data, number):
    path = data / f"field/fe_synthetic/model{number}_dispersion.txt"
    geopsy = sb.formats.read_geopsy_curve(path)
    for mode, expected in enumerate([geopsy.velocity, *geopsy.higher_velocity]):
        expected = expected.dropna("frequency")
        model = field_sites.fe_model(data, number)
        found = phase_velocity(expected.frequency, *model, mode=mode)
        assert_allclose(found, expected, rtol=1e-5)


@pytest.mark.parametrize("wave", WAVES)
def test_disba_agrees(wave):
    disba = pytest.importorskip("disba")
    solver = disba.PhaseDispersion(
        np.r_[MODEL[0], 0] / 1e3, *(np.array(each) / 1e3 for each in MODEL[1:]), dc=1e-4
    )
    expected = solver(1 / FREQUENCY[::-1], wave=wave).velocity[::-1] * 1e3
    assert_allclose(phase_velocity(FREQUENCY, *MODEL, wave=wave), expected, rtol=1e-4)


def test_a_poisson_half_space():
    half_space = ([], [200 * 3**0.5], [200], [2000])
    rayleigh = 200 * (2 - 2 / 3**0.5) ** 0.5
    assert_allclose(phase_velocity(FREQUENCY, *half_space), rayleigh, rtol=1e-8)
    assert_allclose(group_velocity(FREQUENCY, *half_space), rayleigh, rtol=1e-5)
    assert_allclose(ellipticity(FREQUENCY, *half_space), 0.68125, rtol=1e-4)
    assert np.isnan(phase_velocity(FREQUENCY, *half_space, wave="love")).all()


@pytest.mark.parametrize("mode", range(4))
def test_love_waves_in_one_layer_solve_loves_equation(mode):
    omega, h, slow, fast, contrast = 2 * np.pi * 70, 6, 150, 400, 2100 / 1800

    def equation(c):
        inside, below = (slow**-2 - c**-2) ** 0.5, (c**-2 - fast**-2) ** 0.5
        ratio = contrast * fast**2 * below / (slow**2 * inside)
        return omega * h * inside - np.arctan(ratio) - mode * np.pi

    model = ([h], [300, 800], [slow, fast], [1800, 2100])
    found = phase_velocity(70, *model, wave="love", mode=mode)
    assert found == pytest.approx(brentq(equation, slow + 1e-6, fast), rel=1e-8)


def test_roots_are_poles_of_an_independent_surface_response():
    for mode in range(3):
        k = 2 * np.pi * 60 / phase_velocity(60, *MODEL, mode=mode)
        around = k * np.array([0.999, 1, 1.001]) + 0j
        response = abs(wavefield.compliance(2 * np.pi * 60, around, *MODEL))
        assert response[1] > 1000 * response[[0, 2]].max()


def test_a_backward_branch_keeps_its_mode_numbers():
    model = (
        [1.41, 1.46, 1.71],
        [391.5, 552.7, 2163.2, 5053.4],
        [226.7, 270.6, 492.7, 2103],
        [1656, 1953, 2054, 2246],
    )
    found = [phase_velocity(39.4431, *model, mode=mode) for mode in (1, 2, 3)]
    assert_allclose(found, [515.99, 957.57, 1431.83], rtol=1e-3)
    assert group_velocity(39.4431, *model, mode=2) < 0


@given(models, st.floats(0.2, 5), st.floats(0.2, 5), st.sampled_from(WAVES))
def test_the_scale_property(model, a, b, wave):
    thickness, vp, vs, density = model
    scaled = (thickness * b, vp * a, vs * a, density * 3)
    expected = a * phase_velocity(FREQUENCY, *model, wave=wave)
    found = phase_velocity(FREQUENCY * a / b, *scaled, wave=wave)
    assert_allclose(found, expected, rtol=1e-6)


@given(models, st.integers(0, 2))
def test_splitting_a_layer_changes_nothing(model, mode):
    thickness, *rest = model
    split = [np.r_[np.array([0.3, 0.7]) * thickness[0], thickness[1:]]]
    split += [np.r_[each[0], each] for each in rest]
    expected = phase_velocity(FREQUENCY, *model, mode=mode)
    assert_allclose(phase_velocity(FREQUENCY, *split, mode=mode), expected, rtol=1e-6)


@pytest.mark.parametrize("wave", WAVES)
def test_sensitivities_match_finite_differences(wave):
    found = sensitivity(FREQUENCY, *MODEL, wave=wave)
    for index, name in enumerate(("thickness", "vp", "vs", "density")):
        for layer, value in enumerate(MODEL[index]):
            curves = []
            for factor in (1.001, 0.999):
                model = [list(each) for each in MODEL]
                model[index][layer] *= factor
                curves.append(phase_velocity(FREQUENCY, *model, wave=wave))
            expected = (curves[0] - curves[1]) / 0.002
            assert_allclose(found[name][:, layer] * value, expected, 1e-3, atol=0.02)


def test_a_batch_equals_its_models_on_any_number_of_threads():
    vs = np.array(MODEL[2]) * np.random.default_rng(0).uniform(0.8, 1.2, (37, 3))
    shuffled = FREQUENCY[np.random.default_rng(1).permutation(len(FREQUENCY))]
    batch = (shuffled, MODEL[0], MODEL[1], vs, MODEL[3])
    together = phase_velocity(*batch, threads=1)
    assert_array_equal(together, phase_velocity(*batch, threads=3))
    alone = [phase_velocity(shuffled, *MODEL[:2], row, MODEL[3]) for row in vs]
    assert_allclose(together, alone, rtol=1e-6)


@pytest.mark.parametrize(
    "index, value, cause",
    [
        (0, [-1.0], "frequency"),
        (1, [3, -6], "thickness is -6 in layer 1"),
        (1, [3], "thickness has 1 values"),
        (1, [3e6, 6], "wavelengths thick"),
        (2, [170, 1500, 1900], "bulk modulus negative"),
        (3, [160, 0, 600], "Fluid layers"),
        (3, [160, np.nan, 600], "vs is NaN"),
        (4, ["soft", 1, 1], "density"),
    ],
)
def test_unphysical_models_name_their_cause(index, value, cause):
    arguments = [FREQUENCY, *MODEL]
    arguments[index] = value
    with pytest.raises(sb.InputError, match=cause):
        phase_velocity(*arguments)
