import json
from dataclasses import replace

import numpy as np
import pytest
import rock_peers
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from lamb import ricker

import seisbridge as sb
from seisbridge.modelling import FracturedLayer, Layer, reflectivity, seismogram
from seisbridge.rockphysics import HENGYUAN_SANDSTONE as ROCK

SOFT, HARD = (3000, 1750, 2250), (4000, 2150, 2500)
TOP, BASE = Layer(150, *SOFT), Layer(0, *HARD)
ANGLES = np.arange(0, 90, 4.0)


def zoeppritz(upper, lower, angle):
    """Rpp and Rps in the closed form of Aki and Richards."""
    (a1, b1, r1), (a2, b2, r2) = upper, lower
    p = np.sin(np.radians(angle)) / a1
    i1, j1, i2, j2 = (
        np.conj(np.sqrt(v**-2.0 - p**2 + 0j)) for v in (a1, b1, a2, b2)
    )
    d = 2 * (r2 * b2**2 - r1 * b1**2)
    a, b, c = r2 - r1 - d * p**2, r2 - d * p**2, r1 + d * p**2
    e, f, g, h = b * i1 + c * i2, b * j1 + c * j2, a - d * i1 * j2, a - d * i2 * j1
    below = e * f + g * h * p**2
    rpp = ((b * i1 - c * i2) * f - (a + d * i1 * j2) * h * p**2) / below
    return rpp, -2 * i1 * (a * b + c * d * i2 * j2) * p * a1 / (b1 * below)


solids = st.builds(
    lambda vp, ratio, density: (vp, vp * ratio, density),
    st.floats(400, 6000),
    st.floats(0.1, 0.7),
    st.floats(1500, 3000),
)


@given(solids, solids)
def test_one_interface_is_zoeppritz(upper, lower):
    angle = ANGLES[1:] + 0.3
    result = reflectivity([Layer(10, *upper), Layer(0, *lower)], 30, angle)
    expected = zoeppritz(upper, lower, angle)
    np.testing.assert_allclose([result.rpp, result.rps], expected, rtol=0, atol=1e-10)


def test_rpp_matches_the_reference(data):
    table = json.loads((data / "reference" / "chapman-reference.json").read_text())[
        "rpp"
    ]
    for case in table["cases"]:
        layers = sb.synthetic.sandstone_layers(case["Sw"])
        azimuth = {"normal": 0, "strike": 90}[case["plane"]]
        found = reflectivity(
            layers, table["f"], table["angle_deg"], azimuth=azimuth
        ).rpp
        assert abs(found - np.array(case["rpp"]) @ [1, 1j]).values.max() < 1e-8


@pytest.mark.parametrize("angle", [5, 30, 50, 75])
@pytest.mark.parametrize(
    "dip, azimuth", [(90, 0), (90, 35), (90, 90), (90, -110), (0, 0)]
)
def test_any_azimuth_matches_a_matrix_exponential(angle, dip, azimuth):
    rock = sb.rockphysics.chapman(ROCK, 45, 0.8)
    matrix = sb.rockphysics.stiffness_matrix(rock, dip=dip, azimuth=azimuth)
    peer = (matrix, float(rock.density), 25)
    expected = rock_peers.reflection(SOFT, peer, HARD, 45, angle)
    fractures = "vertical" if dip else "horizontal"
    bed = FracturedLayer(25, ROCK, 0.8, fractures=fractures, azimuth=azimuth + 20)
    found = reflectivity([TOP, bed, BASE], 45, angle, azimuth=20)
    np.testing.assert_allclose([found.rpp, found.rps, found.rpsh], expected, atol=1e-10)


def test_a_bed_between_equal_half_spaces():
    frequency = np.arange(1.0, 200)
    rock = sb.rockphysics.chapman(ROCK, frequency, 0.8)
    impedance = np.sqrt(rock.density * rock.c11)
    single = (impedance - 3000 * 2250) / (impedance + 3000 * 2250)
    delay = np.exp(-4j * np.pi * frequency * 25 * rock.density / impedance)
    found = reflectivity([TOP, FracturedLayer(25, ROCK, 0.8), TOP], frequency).rpp
    assert (
        abs(found - single * (1 - delay) / (1 - single**2 * delay)).values.max()
        < 1e-10
    )


@pytest.mark.parametrize("thickness", [25, 5000])
@pytest.mark.parametrize(
    "bed",
    [
        Layer(0, *HARD),
        Layer(0, *HARD, epsilon=0.1, delta=0.3, gamma=0.1),
        FracturedLayer(0, ROCK, 0.8, azimuth=35, elastic_at=45),
    ],
)
def test_elastic_layers_conserve_energy(bed, thickness):
    # Past 33 degrees no wave can enter this half-space, so all energy must return.
    layers = [TOP, replace(bed, thickness=thickness), Layer(0, 10000, 5600, 3000)]
    r = reflectivity(layers, [5, 45, 200], np.arange(34, 89.0))
    p = np.sin(np.radians(r.angle)) / 3000
    ratio = 1750 * np.sqrt(1 - (1750 * p) ** 2) / (3000 * np.cos(np.radians(r.angle)))
    energy = abs(r.rpp) ** 2 + ratio * (abs(r.rps) ** 2 + abs(r.rpsh) ** 2)
    assert abs(energy - 1).max(skipna=False) < 1e-10


def test_a_thick_lossy_bed_is_its_half_space():
    bed = FracturedLayer(1e5, ROCK, 0.8)
    thick, endless = (
        reflectivity(s, 90, 0).rpp for s in ([TOP, bed, BASE], [TOP, bed])
    )
    assert abs(thick - endless) < 1e-10
    stacks = [TOP, bed, BASE], [TOP, bed]
    thick, endless = (reflectivity(stack, 2000, ANGLES).rpp for stack in stacks)
    assert abs(thick - endless).max(skipna=False) < 1e-10


def test_slicing_a_bed_changes_nothing():
    whole = FracturedLayer(60, ROCK, 0.5, azimuth=40)
    stacks = [TOP, whole, BASE], [TOP, *[replace(whole, thickness=0.2)] * 300, BASE]
    one, many = (reflectivity(stack, 45, ANGLES) for stack in stacks)
    xr.testing.assert_allclose(one, many, rtol=0, atol=1e-10)


def test_the_critical_angle_is_finite():
    critical = np.degrees(np.arcsin(3000 / 4000))
    layers = [TOP, Layer(25, *HARD), TOP]
    rpp = reflectivity(layers, 45, critical + np.array([-1e-6, 0, 1e-6])).rpp.values
    assert abs(rpp - rpp[0]).max() < 1e-5


def test_constant_q_decays_as_it_should():
    frequency = np.array([20, 45, 80])
    lossy, floor = Layer(300, *SOFT, qp=50), Layer(0, *HARD, qp=50)
    rpp = reflectivity([lossy, lossy, floor], frequency).rpp
    expected = 0.194 * np.exp(-np.pi * frequency * 0.2 / 50)
    np.testing.assert_allclose(abs(rpp), expected, rtol=0.01)


def test_a_gather_is_the_wavelet_times_the_coefficient():
    angle = np.array([0, 15, 30])
    for wave, sizes in zip(("pp", "ps"), zoeppritz(SOFT, HARD, angle)):
        gather = seismogram([TOP, BASE], angle, wave=wave, wavelet=30)
        expected = np.outer(sizes.real, ricker(gather.time.values - 0.1, 30))
        np.testing.assert_allclose(gather, expected, atol=1e-6)


def test_the_users_wavelet_keeps_its_time_zero():
    samples = [0.0, 1, -0.6, -0.4, 0]
    centred = seismogram([TOP, BASE], wavelet=samples, dt=0.002)
    np.testing.assert_allclose(centred[48:53] / 0.19403, samples, atol=1e-4)
    causal = xr.DataArray(samples, {"time": 0.002 * np.arange(5)})
    trace = seismogram([TOP, BASE], wavelet=causal)
    np.testing.assert_allclose(trace[50:55] / 0.19403, samples, atol=1e-4)


def test_noise_has_the_stated_power_and_follows_its_seed():
    def trace(**noise):
        return seismogram([TOP, BASE], duration=10, **noise)

    clean, noisy = trace(), trace(snr=12)
    ratio = (clean**2).mean() / ((noisy - clean) ** 2).mean()
    assert 10 * np.log10(ratio) == pytest.approx(12, abs=0.2)
    assert noisy.equals(trace(snr=12)) and not noisy.equals(trace(snr=12, seed=1))


@pytest.mark.parametrize(
    "run, cause",
    [
        (lambda: reflectivity([TOP], 45), "number of layers"),
        (lambda: reflectivity([TOP, HARD], 45), r"layers\[1\] must be"),
        (lambda: reflectivity([TOP, Layer(0, 4, 2.1, 2500)], 45), "m/s"),
        (lambda: reflectivity([TOP, Layer(0, 2000, 4000, 2500)], 45), "swapped"),
        (lambda: reflectivity([TOP, Layer(0, *HARD, qp=0.02)], 45), "not 1/Q"),
        (lambda: reflectivity([TOP, FracturedLayer(9, ROCK, 80)], 45), "saturation"),
        (lambda: reflectivity([TOP, BASE], 45, 90), "angle"),
        (lambda: seismogram([TOP, BASE], dt=0.008), "Nyquist"),
        (lambda: seismogram([TOP, BASE], duration=1e6), "samples"),
        (lambda: seismogram([TOP, BASE], wavelet=np.zeros(9)), "wavelet"),
    ],
)
def test_bad_input_names_its_cause(run, cause):
    with pytest.raises(sb.InputError, match=cause):
        run()
