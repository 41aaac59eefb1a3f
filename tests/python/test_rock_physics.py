import json
from dataclasses import asdict

import numpy as np
import pytest
import rock_peers
import xarray as xr
from scipy.integrate import trapezoid
from scipy.signal import find_peaks

import seisbridge as sb
from seisbridge import rockphysics as rp
from seisbridge.rockphysics import HENGYUAN_AIR as AIR
from seisbridge.rockphysics import HENGYUAN_BRINE as BRINE
from seisbridge.rockphysics import HENGYUAN_SANDSTONE as ROCK

STIFFNESSES = ["c11", "c33", "c12", "c13", "c44"]
EMPTY = AIR.replace(bulk_modulus=0)


@pytest.fixture(scope="module")
def reference(data):
    return json.loads((data / "reference" / "chapman-reference.json").read_text())


def random_rocks(count):
    draw = np.random.default_rng(count).uniform
    bulk = draw(25e9, 60e9, count)
    rock = rp.Rock(
        bulk_modulus=bulk,
        shear_modulus=bulk * draw(0.6, 1.1, count),
        density=draw(2500, 2800, count),
        porosity=draw(0.01, 0.1, count),
        crack_density=draw(0, 0.05, count),
        fracture_density=draw(0, 0.05, count),
        fracture_size=draw(0.01, 2, count),
        aspect_ratio=10 ** draw(-4.5, -3, count),
        grain_size=draw(1e-4, 1e-3, count),
    )
    return rock, xr.DataArray(draw(0, 1, count), dims="sample")


def test_stiffnesses_match_the_reference(reference):
    for case in reference["stiffness"]:
        result = rp.chapman(ROCK, case["f"], case["Sw"])
        expected = np.array([complex(*case[name]) for name in STIFFNESSES])
        found = np.array([result[name].item() for name in STIFFNESSES])
        assert abs(found - expected).max() < 1e-9 * abs(expected).max()
        across = rp.velocities(result, 90)
        speeds = [result.vp, result.vs, result.vs_slow, across.vp, result.density]
        names = ["vp", "vs_fast", "vs_slow", "vp_normal", "rho"]
        np.testing.assert_allclose(speeds, [case[name] for name in names], rtol=1e-9)
        losses = [case["invQ"], case["invQ_normal"]]
        np.testing.assert_allclose(
            [result.inverse_q, across.inverse_q], losses, rtol=0, atol=1e-9
        )


@pytest.mark.parametrize("count", [1, 3, 8, 67, 4099, 110_001])
def test_a_batch_of_any_length_matches_numpy(count):
    rock, wet = random_rocks(count)
    result = rp.chapman(rock, 80, wet)
    expected = rock_peers.chapman(rock, 80, wet.values, BRINE, AIR)
    assert set(expected) == set(result.data_vars)
    for name, values in expected.items():
        np.testing.assert_allclose(result[name], values, rtol=1e-9)
    assert result.identical(rp.chapman(rock, 80, wet, threads=1))


@pytest.mark.parametrize("saturation", [0, 0.5, 0.99, 1])
def test_zero_frequency_is_brown_korringa(saturation):
    dry = rp.stiffness_matrix(rp.chapman(ROCK, 0, 0, gas=EMPTY))
    fluid = rp.wood(saturation, BRINE.bulk_modulus, AIR.bulk_modulus)
    expected = rp.brown_korringa(dry, ROCK.bulk_modulus, fluid, ROCK.porosity)
    found = rp.stiffness_matrix(rp.chapman(ROCK, 0, saturation)).values
    assert abs(found - expected).max() < 0.2 * ROCK.aspect_ratio * expected.max()


def test_without_fractures_the_rock_is_isotropic():
    c = rp.chapman(
        ROCK.replace(fracture_density=0), np.logspace(-2, 7, 30), [0, 0.6, 1]
    )
    for gap in (c.c11 - c.c33, c.c12 - c.c13, c.c11 - c.c12 - 2 * c.c44):
        assert abs(gap).values.max() < 1e-12 * abs(c.c11).max()


def test_the_dry_limit_is_hudson_and_eshelby():
    bulk, mu, density = ROCK.bulk_modulus, ROCK.shear_modulus, 0.05
    lam, p = bulk - 2 * mu / 3, bulk + 4 * mu / 3
    u1, u3 = 16 * p / (3 * (3 * lam + 4 * mu)), 4 * p / (3 * (lam + mu))
    pores = ROCK.porosity - 8 * np.pi / 3 * ROCK.aspect_ratio * density
    k = bulk - density * bulk**2 * u3 / mu - pores * bulk * (1 + 3 * bulk / (4 * mu))
    g = mu - density * 2 * mu * (3 * u1 + 2 * u3) / 15
    g -= pores * 5 * mu * (3 * bulk + 4 * mu) / (9 * bulk + 8 * mu)
    expected = np.array([k + 4 * g / 3] * 2 + [k - 2 * g / 3] * 2 + [g])
    opening = np.array([lam * lam, p * p, lam * lam, lam * p]) * u3 / mu
    expected -= density * np.append(opening, mu * u1)
    dry = rp.chapman(ROCK, 45, 0, gas=EMPTY)
    np.testing.assert_allclose([dry[c] for c in STIFFNESSES], expected, rtol=1e-9)


def test_no_wave_gains_energy():
    rock, wet = random_rocks(100)
    stiffness = rp.chapman(rock, np.logspace(-2, 7, 28), wet)
    waves = rp.velocities(stiffness, [0, 30, 60, 90])
    for name in ("inverse_q", "inverse_q_sv", "inverse_q_sh"):
        assert waves[name].values.min() > -1e-15


@pytest.mark.parametrize("name", STIFFNESSES)
def test_kramers_kronig(name):
    frequency = np.logspace(-9, 14, 600)
    c = rp.chapman(ROCK, frequency, 0.8)[name].values
    rise = 2 / np.pi * trapezoid(c.imag, np.log(frequency))
    assert rise == pytest.approx((c[-1] - c[0]).real, rel=1e-6)


def test_attenuation_has_two_peaks():
    loss = rp.chapman(ROCK, np.logspace(0, 6, 3000), 0.8).inverse_q
    peaks = loss[find_peaks(loss.values)[0]]
    np.testing.assert_allclose(peaks, [0.0133, 0.0457], rtol=0.02)
    np.testing.assert_allclose(peaks.frequency, [59, 2600], rtol=0.02)


@pytest.mark.parametrize("mean, power", [("geometric", 1e-7), ("harmonic", -1)])
def test_viscosity_mixing_places_the_relaxation_time(mean, power):
    mixed = (0.7 * BRINE.viscosity**power + 0.3 * AIR.viscosity**power) ** (
        1 / power
    )
    ends = [
        [getattr(f, n) for f in (AIR, BRINE)] for n in ("viscosity", "relaxation_time")
    ]
    tau = np.interp(mixed, *ends)
    fluids = {"water": BRINE.replace(relaxation_time=tau)}
    fluids["gas"] = AIR.replace(relaxation_time=tau)
    found = rp.chapman(ROCK, 45, 0.7, viscosity_mixing=mean).inverse_q
    np.testing.assert_allclose(
        found, rp.chapman(ROCK, 45, 0.7, **fluids).inverse_q, 1e-5
    )


def test_an_unphysical_corner_is_flagged():
    corner = ROCK.replace(
        porosity=[0.05, 0.15], crack_density=0.1, fracture_density=0.1
    )
    with pytest.warns(sb.DataWarning, match="1 of 2 .* not positive definite"):
        result = rp.chapman(corner, 0, 0)
    assert result.physical.values.tolist() == [True, False]
    assert result.c33.real[1] == pytest.approx(-5.7e9, rel=0.01)


def test_bond_rotation_is_tensor_rotation():
    matrix = np.random.default_rng(0).normal(size=(6, 6))
    matrix += matrix.T
    (cd, ca), (sd, sa) = np.cos(np.radians([35, 70])), np.sin(np.radians([35, 70]))
    tilt = np.array([[cd, 0, sd], [0, 1, 0], [-sd, 0, cd]])
    turn = np.array([[ca, -sa, 0], [sa, ca, 0], [0, 0, 1]]) @ tilt
    expected = np.einsum("ip,jq,kr,ls,pqrs", *[turn] * 4, rock_peers.tensor(matrix))
    found = rock_peers.tensor(rp.rotate(matrix, 35, 70))
    np.testing.assert_allclose(found, expected, atol=1e-13)


@pytest.mark.parametrize(
    "angle, azimuth, dip", [(0, 0, 90), (40, 25, 90), (70, 130, 55)]
)
def test_velocities_solve_christoffels_equation(angle, azimuth, dip):
    stiffness = rp.chapman(ROCK, 45, 0.8)
    c = rock_peers.tensor(rp.stiffness_matrix(stiffness, dip=dip))
    a, z = np.radians([angle, azimuth])
    n = [np.sin(a) * np.cos(z), np.sin(a) * np.sin(z), np.cos(a)]
    moduli = np.linalg.eigvals(np.einsum("ijkl,j,l", c, n, n))
    expected = np.sort(1 / np.sqrt(float(stiffness.density) / moduli).real)
    waves = rp.velocities(stiffness, angle, azimuth=azimuth, dip=dip)
    np.testing.assert_allclose(
        np.sort([waves.vp, waves.vsv, waves.vsh]), expected, 1e-12
    )


@pytest.mark.parametrize("dip, suffix", [(0, ""), (90, "_v")])
def test_thomsens_parameters_describe_the_velocities(dip, suffix):
    stiffness = rp.chapman(ROCK, 0, 0.5)
    waves = rp.velocities(stiffness, [0, 0.05, 90], dip=dip)
    vp, vsh = waves.vp.values, waves.vsh.values
    expected = {
        "epsilon": ((vp[2] / vp[0]) ** 2 - 1) / 2,
        "delta": (vp[1] / vp[0] - 1) / np.radians(0.05) ** 2,
        "gamma": ((vsh[2] / vsh[0]) ** 2 - 1) / 2,
    }
    for name, value in expected.items():
        assert rp.thomsen(stiffness)[name + suffix] == pytest.approx(value, rel=1e-4)


def test_the_published_minerals_give_the_published_matrix():
    bulk, shear = [37e9, 37.5e9, 21e9], [44e9, 15e9, 7e9]
    mix = rp.voigt_reuss_hill([0.601, 0.208, 0.191], bulk, shear, [2650, 2620, 2600])
    np.testing.assert_allclose(mix, [33.21e9, 24.57e9, 2634], rtol=3e-4)


def test_brown_korringa_of_an_isotropic_frame_is_gassmann():
    frame = rock_peers.isotropic(3000, 1800, 2200)
    wet = rp.brown_korringa(frame, 37e9, 2.2e9, 0.2)
    expected = rp.gassmann(frame[:3, :3].mean(), 37e9, 2.2e9, 0.2)
    assert wet[:3, :3].mean() == pytest.approx(expected, rel=1e-12)
    assert wet[3, 3] == frame[3, 3]
    assert rp.gassmann(0, 37e9, 2.2e9, 0.4) == pytest.approx(rp.wood(0.4, 2.2e9, 37e9))


@pytest.mark.parametrize(
    "temperature, salinity, speed, density",
    [(20, 0, 1482.3, 998.2), (60, 0, 1551.0, 983.2), (20, 0.035, 1521.5, 1024.8)],
)
def test_brine_is_like_measured_water(temperature, salinity, speed, density):
    water = rp.brine(temperature, 1e5, salinity)
    assert np.sqrt(water.bulk_modulus / water.density) == pytest.approx(speed, rel=3e-3)
    assert water.density == pytest.approx(density, rel=4e-3)


def test_thin_methane_is_an_ideal_gas():
    methane = rp.gas(20, 1e5)
    assert methane.density == pytest.approx(1e5 * 0.016 / (8.314 * 293.15), rel=0.02)
    assert methane.viscosity == pytest.approx(1.1e-5, rel=0.05)
    assert rp.gas(50, 2e7).bulk_modulus > 200 * methane.bulk_modulus


def test_sobol_indices_match_the_reference(reference):
    study = rp.sobol(frequency=[45, 1e5])
    for key, expected in reference["sobol"]["indices"].items():
        output = "vp" if key.startswith("vp") else "inverse_q"
        found = study.sel(output=output, frequency=45 if "45" in key else 1e5)
        np.testing.assert_allclose(found.first_order, expected["S1"], atol=0.02)
        np.testing.assert_allclose(found.total, expected["ST"], atol=0.02)
    assert study.identical(rp.sobol(frequency=[45, 1e5], threads=1))


def test_sobol_intervals_cover_the_converged_indices():
    truth = rp.sobol(samples=2**18, seed=99).total
    studies = [rp.sobol(samples=1024, seed=seed) for seed in range(20)]
    covered = [(s.total_low <= truth) & (truth <= s.total_high) for s in studies]
    assert 0.85 < np.mean(covered) < 1


def test_sobol_takes_every_parameter():
    values = {**asdict(ROCK), "saturation": 0.5, "frequency": 45}
    for name, fluid in (("water", BRINE), ("gas", AIR)):
        values |= {f"{name}_{key}": value for key, value in asdict(fluid).items()}
    study = rp.sobol(ranges={k: (0.99 * v, 1.01 * v) for k, v in values.items()})
    np.testing.assert_allclose(study.first_order.sum("parameter"), 1, atol=0.01)
    assert study.total.sel(parameter="density", output="inverse_q") == 0


@pytest.mark.parametrize(
    "run, cause",
    [
        (lambda: rp.chapman(ROCK, 45, 80), "saturation .* 0 and 1.*percentage"),
        (lambda: rp.chapman(ROCK, 45, [0.5, -0.1]), "saturation .* 0 and 1"),
        (lambda: rp.chapman(ROCK, 45, [0.5] * 20 + [np.nan]), "saturation"),
        (lambda: rp.chapman(ROCK, -1, 1), "frequency"),
        (lambda: rp.chapman(ROCK.replace(bulk_modulus=33.2), 45, 1), "GPa"),
        (lambda: rp.chapman(ROCK, 45, 1, water=BRINE.replace(bulk_modulus=2.2)), "GPa"),
        (lambda: rp.chapman(ROCK, 45, 1, gas=AIR.replace(bulk_modulus=0.03)), "GPa"),
        (lambda: rp.chapman(ROCK.replace(density=2.63), 45, 1), "g/cm³"),
        (lambda: rp.chapman(ROCK.replace(porosity=0), 45, 1), "porosity is less"),
        (lambda: rp.chapman(ROCK, np.ones(10**4), np.ones(10**4)), "limit"),
        (lambda: rp.chapman(ROCK, 45, 1, viscosity_mixing="x"), "viscosity_mixing"),
        (lambda: rp.voigt_reuss_hill([1], [37], [44], [2650]), "GPa"),
        (lambda: rp.voigt_reuss_hill([0.5], [37e9], [44e9], [2650]), "fractions"),
        (lambda: rp.gassmann(12, 37, 2.2, 0.2), "GPa"),
        (lambda: rp.brown_korringa(20 * np.eye(6), 37e9, 2e9, 0.2), "GPa"),
        (lambda: rp.wood(1.5, 2.2e9, 1e5), "saturation"),
        (lambda: rp.brine(20, 10), "pressure"),
        (lambda: rp.sobol(ranges={"saturation": (0, 100)}), "saturation"),
        (lambda: rp.sobol(saturation=80), "saturation"),
        (lambda: rp.sobol(ranges={"colour": (0, 1)}), "not a parameter"),
    ],
)
def test_bad_input_names_its_cause(run, cause):
    with pytest.raises(sb.InputError, match=cause):
        run()
