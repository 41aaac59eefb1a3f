"""Dispersion under water, against answers that share no code with the solver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq

import seisbridge as sb
from seisbridge.dispersion import (
    ellipticity,
    group_velocity,
    phase_velocity,
    sensitivity,
)

FREQUENCY = np.geomspace(4, 80, 9)
SOFT = ([3.0, 6.0], [1550.0, 1700, 1900], [120.0, 260, 600], [1750.0, 1900, 2100])
HARD = ([20.0], [3600.0, 5200], [1900.0, 3000], [2400.0, 2700])
SOUND, BRINE = 1500.0, 1030.0


def flooded(model, depth):
    return [np.r_[top, rest] for top, rest in zip((depth, SOUND, 0, BRINE), model)]


def system(c, vp, vs, density, unit):
    """A of dy/d(kz) = Ay for y = (ux, uz, shear, normal), stresses over k × unit."""
    mu, modulus = density * vs**2 / unit, density * vp**2 / unit
    share, inertia = 1 - 2 * mu / modulus, density * c**2 / unit
    matrix = np.zeros((len(c), 4, 4))
    matrix[:, 0, 1], matrix[:, 0, 2] = 1, 1 / mu
    matrix[:, 1, 0], matrix[:, 1, 3] = -share, 1 / modulus
    matrix[:, 2, 0], matrix[:, 2, 3] = 2 * mu * (1 + share) - inertia, share
    matrix[:, 3, 1], matrix[:, 3, 2] = -inertia, -1
    return matrix


def seabed_motions(c, frequency, thickness, vp, vs, density):
    """The two solutions that decay downward, carried up in short orthonormal steps."""
    unit = density[-1] * vs[-1] ** 2
    r, s = np.sqrt(1 - (c / vp[-1]) ** 2), np.sqrt(1 - (c / vs[-1]) ** 2)
    bend, one = 1 + s**2, np.ones_like(c)
    y = np.array([[one, r, -2 * r, -bend], [s, one, -bend, -2 * s]]).T
    for layer in range(len(thickness) - 1, 0, -1):
        kh = 2 * np.pi * frequency / c * thickness[layer]
        steps = int(np.max(kh * np.maximum(1, c / vs[layer])) / 4) + 1
        step = system(c, vp[layer], vs[layer], density[layer], unit)
        step *= -kh[:, None, None] / steps / 64
        across = term = np.eye(4)
        for order in range(1, 10):
            term = term @ step / order
            across = across + term
        across = np.linalg.matrix_power(across, 64)
        for _ in range(steps):
            p, q = np.moveaxis(across @ y, 2, 0)
            p = p / np.linalg.norm(p, axis=1, keepdims=True)
            q = q - p * (p * q).sum(axis=1, keepdims=True)
            y = np.stack([p, q / np.linalg.norm(q, axis=1, keepdims=True)], axis=2)
    return y


def shear_free(c, frequency, *model):
    y = seabed_motions(np.atleast_1d(c), frequency, *model)
    return (y[..., 0] * y[:, 2:3, 1] - y[..., 1] * y[:, 2:3, 0]).T


def determinant(c, frequency, thickness, vp, vs, density):
    """Zero where the seabed's normal stress is that of the water which it moves."""
    _, uz, _, normal = shear_free(c, frequency, thickness, vp, vs, density)
    r = np.sqrt(1 - (c / vp[0]) ** 2 + 0j)
    phase = 2 * np.pi * frequency / c * thickness[0] * r
    echo, turn = np.exp(-2 * phase), np.exp(1j * phase.imag)
    inertia = density[0] * c**2 / (density[-1] * vs[-1] ** 2)
    return (turn * (normal * (1 + echo) + inertia * uz * (1 - echo) / r)).real


def scanned_roots(frequency, model, count):
    c = np.geomspace(0.5 * min(SOUND, *model[2][1:]), model[2][-1] * (1 - 1e-9), 3000)
    c = np.union1d(
        c, SOUND * (1 + np.geomspace(1e-6, 0.02, 300)).clip(0, c[-1] / SOUND)
    )
    crossings = np.flatnonzero(np.diff(determinant(c, frequency, *model) > 0))[:count]
    roots = [
        brentq(lambda v: determinant(v, frequency, *model)[0], c[i], c[i + 1])
        for i in crossings
    ]
    return np.r_[roots, np.full(count - len(roots), np.nan)]


def random_sea(seed):
    """Mud to rock, with reversals, under 0.3 to 200 m of water; and a frequency."""
    rng = np.random.default_rng(seed)
    layers = rng.integers(1, 5)
    vs = np.exp(rng.uniform(4.4, 7.7) + np.cumsum(rng.uniform(-0.3, 0.6, layers)))
    vs[-1] *= np.exp(rng.uniform(0, 1.5))
    vp = np.maximum(vs * rng.uniform(1.6, 3, layers), rng.uniform(1450, 1800, layers))
    thickness = vs[:-1] * rng.uniform(0.005, 0.03, layers - 1)
    ground = thickness, vp, vs, rng.uniform(1400, 2700, layers)
    return flooded(ground, np.exp(rng.uniform(-1.2, 5.3))), rng.uniform(3, 60)


@pytest.mark.parametrize("vp, vs", [(1600, 100), (2600, 1400), (5200, 3000)])
def test_deep_water_solves_scholtes_equation(vp, vs):
    def equation(c):
        r, s, w = (np.sqrt(1 - (c / v) ** 2) for v in (vp, vs, SOUND))
        return (1 + s**2) ** 2 - 4 * r * s + BRINE / 2200 * (c / vs) ** 4 * r / w

    scholte = brentq(equation, 0.3 * min(vs, SOUND), min(vs, SOUND) - 1e-6)
    model = flooded(([], [vp], [vs], [2200]), 8000)
    assert_allclose(phase_velocity([20, 300], *model), scholte, rtol=1e-8)
    assert_allclose(group_velocity([20, 300], *model), scholte, rtol=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_every_mode_is_a_root_of_an_independent_determinant(seed):
    model, frequency = random_sea(seed)
    expected = scanned_roots(frequency, model, 6)
    found = [phase_velocity(frequency, *model, mode=mode) for mode in range(6)]
    assert_allclose(found, expected, rtol=1e-7)
    for mode in np.flatnonzero(np.isfinite(expected)):
        ux, uz, *_ = shear_free(expected[mode], frequency, *model)
        assert_allclose(ellipticity(frequency, *model, mode=mode), -ux / uz, 1e-4)


@pytest.mark.parametrize("frequency", [10, 100, 1000])
@pytest.mark.parametrize("mode", [1, 2, 5])
def test_the_crowded_modes_of_an_ocean_on_rock(frequency, mode):
    model = flooded(([], [5200], [3000], [2700]), 4000)

    def velocity(phase):
        return (SOUND**-2 - (phase / (2 * np.pi * frequency * 4000)) ** 2) ** -0.5

    limits = velocity((mode - 0.5) * np.pi), velocity((mode + 0.5) * np.pi)
    root = brentq(lambda c: determinant(c, frequency, *model)[0], *limits)
    ux, uz, *_ = shear_free(root, frequency, *model)
    assert_allclose(phase_velocity(frequency, *model, mode=mode), root, rtol=1e-6)
    assert_allclose(ellipticity(frequency, *model, mode=mode), -ux / uz, rtol=1e-5)
    found = group_velocity(frequency, *model, mode=mode)
    assert_allclose(found, SOUND**2 / root, rtol=1e-3)


@pytest.mark.parametrize("function", [phase_velocity, group_velocity, ellipticity])
@pytest.mark.parametrize("mode", range(3))
def test_a_film_of_water_leaves_the_dry_result(function, mode):
    found = function(FREQUENCY, *flooded(SOFT, 1e-8), mode=mode)
    assert_allclose(found, function(FREQUENCY, *SOFT, mode=mode), rtol=1e-5)


@pytest.mark.parametrize("function", [phase_velocity, group_velocity])
def test_love_waves_ignore_the_water(function):
    for ground in SOFT, HARD, ([], [1800], [400], [2000]):
        found = function(FREQUENCY, *flooded(ground, 12), wave="love")
        assert_array_equal(found, function(FREQUENCY, *ground, wave="love"))


@pytest.mark.parametrize("ground, depth", [(SOFT, 5), (HARD, 60)])
@pytest.mark.parametrize("wave, mode", [("rayleigh", 0), ("rayleigh", 2), ("love", 0)])
def test_derivatives_match_finite_differences(ground, depth, wave, mode):
    arguments, options = [FREQUENCY, *flooded(ground, depth)], dict(
        wave=wave, mode=mode
    )

    def log_derivative(index, where):
        curves = []
        for factor in (1.0001, 0.9999):
            changed = [each.copy() for each in arguments]
            changed[index][where] *= factor
            curves.append(phase_velocity(*changed, **options))
        return (curves[0] - curves[1]) / 0.0002

    found = sensitivity(*arguments, **options)
    assert found.velocity.count() >= 2
    for index, name in enumerate(("thickness", "vp", "vs", "density"), 1):
        for layer, value in enumerate(arguments[index]):
            expected = log_derivative(index, layer)
            assert_allclose(found[name][:, layer] * value, expected, 1e-3, atol=0.02)
    assert_array_equal(found.vs[:, 0], 0 * found.velocity)
    group = found.velocity / (1 - log_derivative(0, slice(None)) / found.velocity)
    assert_allclose(group_velocity(*arguments, **options), group, rtol=1e-4)


@pytest.mark.parametrize("function", [phase_velocity, group_velocity, ellipticity])
def test_a_batch_may_mix_wet_and_dry_models(function):
    thickness, vp, vs, density = flooded(SOFT, 1)
    thickness, vs = np.tile(thickness, (43, 1)), np.tile(vs, (43, 1))
    thickness[:, 0] = np.linspace(0.5, 9, 43)
    vs[[*range(8, 16), 25, 30, 42], 0] = 100
    together = function(FREQUENCY, thickness, vp, vs, density, mode=1, threads=1)
    alone = [
        function(FREQUENCY, h, vp, v, density, mode=1) for h, v in zip(thickness, vs)
    ]
    assert_allclose(together, alone, rtol=1e-5)


@pytest.mark.parametrize(
    "model, cause",
    [
        (([], [1500], [0], [1000]), "layer 0.* over solid ground"),
        (([5, 5], 1500, [0, 0, 300], 1000), "layer 1.* first layer"),
        (([5], 1500, [200, 0], 1000), "layer 1.* first layer"),
        (([5], 1500, [[0, 300], [0, 0]], 1000), "Model 1: vs is 0 in layer 1"),
        (([0], 1500, [0, 300], 1000), "thickness is 0 in layer 0"),
        (([5], [0, 1500], [0, 300], 1000), "vp is 0 in layer 0"),
        (([5], 1500, [0, 300], [np.nan, 1800]), "density is NaN in layer 0"),
        (([4000], [1.5, 1500], [0, 300], 1000), "wavelengths thick"),
    ],
)
def test_misplaced_or_unphysical_water_is_refused(model, cause):
    with pytest.raises(sb.InputError, match=cause):
        phase_velocity(FREQUENCY, *model)
